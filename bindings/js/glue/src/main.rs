//! Usage: `elkweri-js-glue MODULE.wasm FOLDER`
//!
//! The generator must have the very version of the `wasm-bindgen` crate. As a member of the workspace it gets
//! that from the lock file, and nobody has to install it.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("give the module and the folder to write to".into());
    };
    Ok(Bindgen::new()
        .input_path(module)
        .out_name("core")
        .no_modules(true)?
        .remove_name_section(true)
        .generate(folder)?)
}
