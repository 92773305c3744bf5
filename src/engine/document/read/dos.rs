//! The DOS code pages, which the web does not have.

use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use crate::diagnostic::{Error, Result};

const NAMES: [&str; 12] = [
    "IBM437", "IBM737", "IBM775", "IBM850", "IBM852", "IBM855", "IBM857", "IBM858", "IBM860", "IBM861",
    "IBM863", "IBM865",
];

/// The name of the code page that a label such as `cp850` or `IBM-850` stands for.
pub(super) fn named(label: &str) -> Option<&'static str> {
    let bare = label.to_ascii_lowercase().replace(['-', '_'], "");
    let number = ["ibm", "cp", "dos", "oem"].into_iter().find_map(|family| bare.strip_prefix(family))?;
    NAMES.into_iter().find(|name| name[3..] == *number.trim_start_matches('0'))
}

pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let table = name[3..].parse().ok().and_then(|number: u16| DECODING_TABLE_CP_MAP.get(&number));
    table
        .and_then(|table| table.decode_string_checked(bytes))
        .ok_or_else(|| Error::document(format!("the input is not valid {name}")))
}
