//! The names of encodings, as people write them.

use encoding_rs::Encoding;

/// The encoding for one of the web's labels, or for another usual spelling of one, such as `latin-1` or `cp932`.
pub(super) fn encoding_named(label: &str) -> Option<&'static Encoding> {
    const FAMILIES: [(&str, &str); 10] = [
        ("iso8859", "iso-8859-"),
        ("windows", "windows-"),
        ("win", "windows-"),
        ("cp", "windows-"),
        ("ms", "windows-"),
        ("euc", "euc-"),
        ("koi8", "koi8-"),
        ("utf", "utf-"),
        ("iso2022", "iso-2022-"),
        ("tis", "tis-"),
    ];
    let known = |label: &str| Encoding::for_label(label.as_bytes());
    known(label).or_else(|| {
        let bare: String =
            label.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
        known(match &*bare {
            "shiftjis" | "cp932" | "windows932" => "shift_jis",
            "cp936" | "ms936" | "windows936" => "gbk",
            "cp950" | "ms950" => "big5",
            "usascii" | "ansi" => "windows-1252",
            "latin9" => "iso-8859-15",
            "macroman" => "macintosh",
            "utf8sig" | "cp65001" => "utf-8",
            other => other,
        })
        .or_else(|| {
            FAMILIES.iter().find_map(|(start, full)| known(&format!("{full}{}", bare.strip_prefix(start)?)))
        })
    })
}
