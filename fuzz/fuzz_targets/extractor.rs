#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| elkweri_fuzz::extractor(text));
