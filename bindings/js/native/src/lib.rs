//! The one function that JavaScript calls.

use elkweri::{Interface, bridge};
use wasm_bindgen::prelude::wasm_bindgen;

/// See [`bridge::call`].
#[wasm_bindgen]
pub fn call(request: &str, source: &[u8], is_playground: bool) -> String {
    bridge::call(request, source, if is_playground { Interface::Playground } else { Interface::JavaScript })
}
