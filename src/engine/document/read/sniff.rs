//! Refuses files that are neither HTML nor XML, by name where they have a signature.

use encoding_rs::Encoding;

use crate::diagnostic::{Control, Error, Result, Warning, advice};

pub(super) fn refuse_binary(bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<()> {
    const SIGNATURES: &[(&[u8], &str, &str)] = &[
        (b"\x1F\x8B", "compressed with gzip twice", "decompress it once first, with `gzip -dc`"),
        (b"\x28\xB5\x2F\xFD", "compressed with zstd", "decompress it first, with `zstd -dc`"),
        (b"\xFD7zXZ\0", "compressed with xz", "decompress it first, with `xz -dc`"),
        (b"PK\x03\x04", "a compressed zip archive", "unpack it, and read the HTML or XML inside"),
        (b"%PDF-", "a binary PDF file", "convert it to HTML or XML first"),
        (b"\x89PNG", "a binary PNG image", "give an HTML or XML file"),
        (b"\xFF\xD8\xFF", "a binary JPEG image", "give an HTML or XML file"),
        (b"GIF8", "a binary GIF image", "give an HTML or XML file"),
    ];
    let signature =
        SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start)).map(|(_, what, help)| (*what, *help));
    let is_bzip2 = bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY");
    let start = &bytes[..bytes.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 0x0E..=0x1A | 0x1C..=0x1F)).count();
    // A page may have a stray control character; one byte in ten of random data is one.
    let is_binary = encoding.is_none_or(|encoding| encoding.output_encoding() == encoding)
        && controls * 20 > start.len()
        && (controls > 16 || !start.trim_ascii_start().starts_with(b"<"));
    let (what, help) = match signature {
        Some((what, help)) => (what, help.into()),
        None if is_bzip2 => ("compressed with bzip2", "decompress it first, with `bzip2 -dc`".into()),
        None if is_binary => (
            "binary data, not HTML or XML",
            advice![
                "if it is compressed, decompress it; if it is UTF-16, pass ",
                Control::Encoding(Some("utf-16le"))
            ],
        ),
        None => return Ok(()),
    };
    Err(Error::document(format!("the input is {what}")).with_help(help))
}

/// Any text is valid HTML, but some is hardly what was meant.
pub(super) fn doubtful_text(text: &str) -> Option<Warning> {
    const LONGEST_NAME: usize = 2048;
    if ["\u{EF}\u{BB}\u{BF}", "\u{FF}\u{FE}<"].iter().any(|mark| text.starts_with(mark)) {
        let message = "the text starts with a byte-order mark that was decoded as Latin-1, so its other letters may be garbled too";
        return Some(
            Warning::new("misdecoded-mark", message).with_help("pass the bytes, and let elkweri decode them"),
        );
    }
    let name = Some(text.trim()).filter(|name| name.len() < LONGEST_NAME && !name.contains(['<', '\n']))?;
    if ["http://", "https://", "file://"].iter().any(|scheme| name.starts_with(scheme)) && !name.contains(' ')
    {
        return Some(
            Warning::new("not-markup", "this is an address, and not the page's markup")
                .with_help("fetch the page first: elkweri never does"),
        );
    }
    super::kind::of_path(name.as_ref()).map(|_| {
        Warning::new("not-markup", "this is a file's name, and not its markup")
            .with_help(advice!["to read the file, use ", Control::Open])
    })
}
