//! Finds the encoding of bytes as a browser does.

use std::borrow::Cow;
use std::cell::Cell;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, X_USER_DEFINED};
use html5ever::Attribute;
use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};

use super::labels::encoding_named;
use super::{kind, position};
use crate::diagnostic::{Control, Error, Result, Warning, advice};
use crate::markup::Markup;

/// How much of a document is looked at for a declaration before parsing.
pub(super) const OPENING_BYTES: usize = 1024;
/// How much the detector reads from the first byte that is not ASCII.
const DETECTION_BYTES: usize = 256 * 1024;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub encoding: &'static Encoding,
    evidence: Evidence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// A byte-order mark of this length, or the user.
    Certain(usize),
    Declared,
    /// An XML declaration in HTML, which a `<meta>` overrides.
    Hinted,
    Assumed,
    /// Nothing is declared, or nothing that a browser knows.
    Guessed {
        despite_label: bool,
    },
}

/// The encoding's name and the text, if the bytes are UTF-32, which encoding_rs leaves out as browsers do.
pub(super) fn from_utf32(bytes: &[u8]) -> Result<Option<(&'static str, String)>> {
    let (name, code): (_, fn([u8; 4]) -> u32) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [b'<', 0, 0, 0, ..] => ("UTF-32LE", u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, b'<', ..] => ("UTF-32BE", u32::from_be_bytes),
        _ => return Ok(None),
    };
    let text: Option<String> =
        bytes.chunks(4).map(|unit| char::from_u32(code(unit.try_into().ok()?))).collect();
    let text =
        text.ok_or_else(|| Error::document(format!("the input starts as {name}, but is not valid in it")))?;
    Ok(Some((name, text)))
}

/// The label in the XML declaration.
pub(in crate::engine::document) fn xml_label(text: &str) -> Option<&str> {
    value_after("encoding", kind::xml_declaration(text)?)
}

pub(super) fn certain(bytes: &[u8], given: Option<&'static Encoding>) -> Option<Choice> {
    let unmarked_utf16 = match bytes {
        [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    };
    let starts_as_markup =
        || bytes.iter().find(|byte| **byte != 0 && !byte.is_ascii_whitespace()) == Some(&b'<');
    let unmarked = if given.is_none() && starts_as_markup() { unmarked_utf16 } else { given };
    let (encoding, mark) = Encoding::for_bom(bytes).or(unmarked.map(|encoding| (encoding, 0)))?;
    Some(Choice { encoding, evidence: Evidence::Certain(mark) })
}

/// The start of the document, good enough to find a declaration in.
pub(super) fn opening(bytes: &[u8], certain: Option<Choice>, length: usize) -> Cow<'_, str> {
    certain.map_or(WINDOWS_1252, |choice| choice.encoding).decode(&bytes[..bytes.len().min(length)]).0
}

pub(super) fn tentative(bytes: &[u8], markup: Markup) -> Result<Choice> {
    let opening = opening(bytes, None, OPENING_BYTES);
    if let Some(encoding) = (markup == Markup::Html).then(|| prescan(&opening)).flatten() {
        return Ok(Choice::declared(encoding));
    }
    let label = xml_label(&opening).filter(|label| !label.is_empty());
    match (label, label.and_then(encoding_named).map(as_declared), markup) {
        (_, Some(encoding), Markup::Xml) => return Ok(Choice::declared(encoding)),
        (_, Some(encoding), Markup::Html) => return Ok(Choice { encoding, evidence: Evidence::Hinted }),
        _ if is_mostly_utf8(bytes) => return Ok(Choice { encoding: UTF_8, evidence: Evidence::Assumed }),
        (Some(label), None, Markup::Xml) => {
            return Err(Error::document(format!("the declared encoding {label:.40} is not supported"))
                .with_help(advice![
                    "convert the file to UTF-8, as `iconv` does, or name a supported encoding with ",
                    Control::Encoding(None)
                ]));
        }
        _ => {}
    }
    let sample = &bytes[..bytes.len().min(Encoding::ascii_valid_up_to(bytes) + DETECTION_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    let despite_label =
        label.is_some() || opening.split('<').any(|tag| tag.starts_with("meta") && tag.contains("charset="));
    Ok(Choice {
        encoding: detector.guess(None, Utf8Detection::Deny),
        evidence: Evidence::Guessed { despite_label },
    })
}

/// UTF-8 with a rare bad byte, as in a file that was cut short, loses less as UTF-8 than as anything else.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return true;
    }
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (
            good + chunk.valid().bytes().filter(|byte| *byte >= 0xC0).count(),
            bad + usize::from(!chunk.invalid().is_empty()),
        )
    });
    good >= 10 * bad
}

impl Choice {
    pub fn declared(encoding: &'static Encoding) -> Self {
        Self { encoding, evidence: Evidence::Declared }
    }

    pub fn may_change(self) -> bool {
        !matches!(self.evidence, Evidence::Certain(_) | Evidence::Declared)
    }

    pub fn decode(self, bytes: &[u8]) -> Result<(Cow<'_, str>, Vec<Warning>)> {
        if self.encoding == REPLACEMENT {
            return Err(Error::document("the document declares an encoding that browsers refuse to read")
                .with_help("convert it to UTF-8 first"));
        }
        let bytes = if let Evidence::Certain(mark) = self.evidence { &bytes[mark..] } else { bytes };
        let (text, had_errors) = self.encoding.decode_without_bom_handling(bytes);
        let name = self.encoding.name();
        let mut warnings = Vec::new();
        if let Evidence::Guessed { despite_label } = self.evidence {
            let cause = if despite_label {
                "no declaration of the encoding counts in a browser"
            } else {
                "no encoding is declared"
            };
            let message = format!("{cause} and the bytes are not UTF-8, so they were read as {name}");
            warnings.push(Warning::new("guessed-encoding", message).with_help(advice![
                "this is a guess that ",
                Control::Encoding(None),
                " overrides"
            ]));
        }
        if text.is_empty() {
            warnings.push(Warning::new("empty-input", "the input is empty"));
        }
        if had_errors {
            let (line, _) = position(&text, text.find('\u{FFFD}').unwrap_or_default());
            warnings.push(bad_bytes(format!("some bytes, first on line {line}, are not valid {name}")));
        }
        let is_declared = matches!(self.evidence, Evidence::Declared | Evidence::Hinted);
        if is_declared
            && self.encoding != UTF_8
            && !bytes.is_ascii()
            && Encoding::utf8_valid_up_to(bytes) == bytes.len()
        {
            let message = format!("read as {name}, as declared, but the bytes look like UTF-8");
            warnings.push(
                Warning::new("misdeclared-encoding", message)
                    .with_help(advice!["if the text is garbled, pass ", Control::Encoding(Some("utf-8"))]),
            );
        }
        Ok((text, warnings))
    }
}

pub(in crate::engine::document) const BAD_BYTES: &str = "undecodable-bytes";

pub(super) fn bad_bytes(which: String) -> Warning {
    Warning::new(BAD_BYTES, which + " and were read as U+FFFD")
        .with_help(advice!["if the encoding is another, pass ", Control::Encoding(None)])
}

/// A `<meta>` counts only with a label that browsers know.
fn for_label(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label(label.as_bytes()).map(as_declared)
}

/// A declaration that could be read byte by byte is not in UTF-16, whatever it says.
fn as_declared(encoding: &'static Encoding) -> &'static Encoding {
    match encoding {
        _ if encoding == UTF_16LE || encoding == UTF_16BE => UTF_8,
        _ if encoding == X_USER_DEFINED => WINDOWS_1252,
        _ => encoding,
    }
}

/// The value in `key=value` or `key="value"`: HTML's algorithm for extracting a character encoding.
fn value_after<'a>(key: &str, text: &'a str) -> Option<&'a str> {
    let lower = text.to_ascii_lowercase();
    let value = lower
        .match_indices(key)
        .find_map(|(start, _)| text[start + key.len()..].trim_ascii_start().strip_prefix('='))?
        .trim_ascii_start();
    match value.chars().next()? {
        quote @ ('"' | '\'') => value[1..].split_once(quote).map(|(inside, _)| inside),
        _ => value.split(|c: char| c == ';' || c.is_ascii_whitespace()).next(),
    }
}

/// The encoding that a `<meta>` with these attributes declares.
pub(super) fn of_meta(attributes: &[Attribute]) -> Option<&'static Encoding> {
    let get = |name: &str| {
        attributes.iter().find(|attribute| &*attribute.name.local == name).map(|attribute| &*attribute.value)
    };
    get("charset").and_then(for_label).or_else(|| {
        get("http-equiv").filter(|name| name.eq_ignore_ascii_case("content-type"))?;
        for_label(value_after("charset", get("content")?)?)
    })
}

pub(super) fn prescan(opening: &str) -> Option<&'static Encoding> {
    struct FirstMeta(Cell<Option<&'static Encoding>>);
    impl TokenSink for FirstMeta {
        type Handle = ();
        fn process_token(&self, token: Token, _: u64) -> TokenSinkResult<()> {
            let Token::TagToken(Tag { kind: TagKind::StartTag, name, attrs, .. }) = token else {
                return TokenSinkResult::Continue;
            };
            match &*name {
                "meta" if self.0.get().is_none() => self.0.set(of_meta(&attrs)),
                "script" => return TokenSinkResult::RawData(RawKind::ScriptData),
                "style" | "title" | "textarea" | "xmp" | "iframe" | "noembed" | "noframes" => {
                    return TokenSinkResult::RawData(RawKind::Rawtext);
                }
                "plaintext" => return TokenSinkResult::Plaintext,
                _ => {}
            }
            TokenSinkResult::Continue
        }
    }
    let tokenizer = Tokenizer::new(FirstMeta(Cell::new(None)), TokenizerOpts::default());
    let input = BufferQueue::default();
    input.push_back(opening.into());
    let _ = tokenizer.feed(&input);
    tokenizer.sink.0.get()
}
