#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| elkweri_fuzz::document(bytes));
