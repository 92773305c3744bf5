//! On macOS, leaves Python's symbols for the interpreter to supply. maturin does so too, but a release is built without it.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
