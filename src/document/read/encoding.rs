//! Finds the encoding of bytes as a browser does.

use std::borrow::Cow;
use std::cell::Cell;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, X_USER_DEFINED};
use html5ever::tokenizer::{
    BufferQueue, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};
use html5ever::{Attribute, local_name};

use super::{kind, position};
use crate::error::{Error, Result, Warning};
use crate::markup::Markup;

/// How much of a document is looked at for a declaration before parsing.
pub(super) const OPENING_BYTES: usize = 1024;
/// How much the detector reads from the first byte that is not ASCII.
const DETECTION_BYTES: usize = 256 * 1024;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub encoding: &'static Encoding,
    source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// A byte-order mark of this length, or the user.
    Certain(usize),
    Declared,
    /// An XML declaration in HTML, which a `<meta>` overrides.
    Hinted,
    Assumed,
    Guessed,
}

pub(super) fn certain(bytes: &[u8], given: Option<&'static Encoding>) -> Option<Choice> {
    let unmarked_utf16 = match bytes {
        [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    };
    let starts_as_markup =
        || bytes.iter().find(|byte| **byte != 0 && !byte.is_ascii_whitespace()) == Some(&b'<');
    let unmarked = given.or(unmarked_utf16.filter(|_| starts_as_markup()));
    let (encoding, mark) = Encoding::for_bom(bytes).or(unmarked.map(|encoding| (encoding, 0)))?;
    Some(Choice { encoding, source: Source::Certain(mark) })
}

/// The start of the document, good enough to find a declaration in.
pub(super) fn opening(bytes: &[u8], certain: Option<Choice>, length: usize) -> Cow<'_, str> {
    certain.map_or(WINDOWS_1252, |choice| choice.encoding).decode(&bytes[..bytes.len().min(length)]).0
}

pub(super) fn tentative(bytes: &[u8], markup: Markup) -> Choice {
    let opening = opening(bytes, None, OPENING_BYTES);
    if let Some(encoding) = (markup == Markup::Html).then(|| prescan(&opening)).flatten() {
        return Choice::declared(encoding);
    }
    if let Some(encoding) =
        kind::xml_declaration(&opening).and_then(|inside| value_after("encoding", inside)).and_then(for_label)
    {
        return Choice {
            encoding,
            source: if markup == Markup::Xml { Source::Declared } else { Source::Hinted },
        };
    }
    if is_mostly_utf8(bytes) {
        return Choice { encoding: UTF_8, source: Source::Assumed };
    }
    let sample = &bytes[..bytes.len().min(Encoding::ascii_valid_up_to(bytes) + DETECTION_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    Choice { encoding: detector.guess(None, Utf8Detection::Deny), source: Source::Guessed }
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
        Self { encoding, source: Source::Declared }
    }

    pub fn may_change(self) -> bool {
        !matches!(self.source, Source::Certain(_) | Source::Declared)
    }

    pub fn decode(self, bytes: &[u8]) -> Result<(Cow<'_, str>, Vec<Warning>)> {
        if self.encoding == REPLACEMENT {
            return Err(Error::document("the document declares an encoding that browsers refuse to read")
                .with_help("convert it to UTF-8 first"));
        }
        let bytes = if let Source::Certain(mark) = self.source { &bytes[mark..] } else { bytes };
        let (text, had_errors) = self.encoding.decode_without_bom_handling(bytes);
        let name = self.encoding.name();
        let mut warnings = Vec::new();
        if self.source == Source::Guessed {
            warnings.push(format!("no encoding is declared and the bytes are not UTF-8: read as {name}, a guess that `--encoding` overrides"));
        }
        if text.is_empty() {
            warnings.push("the input is empty".to_owned());
        }
        if had_errors {
            let (line, _) = position(&text, text.find('\u{FFFD}').unwrap_or_default());
            warnings.push(format!("some bytes, first on line {line}, are not valid {name} and were read as U+FFFD: if the encoding is another, pass `--encoding`"));
        }
        let is_declared = matches!(self.source, Source::Declared | Source::Hinted);
        if is_declared
            && self.encoding != UTF_8
            && !bytes.is_ascii()
            && Encoding::utf8_valid_up_to(bytes) == bytes.len()
        {
            warnings.push(format!("read as {name}, as declared, but the bytes look like UTF-8: if the text is garbled, pass `--encoding utf-8`"));
        }
        Ok((text, warnings.into_iter().map(Warning::new).collect()))
    }
}

/// A declaration that could be read byte by byte is not in UTF-16, whatever it says.
fn for_label(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label(label.as_bytes()).map(|encoding| match encoding {
        _ if encoding == UTF_16LE || encoding == UTF_16BE => UTF_8,
        _ if encoding == X_USER_DEFINED => WINDOWS_1252,
        _ => encoding,
    })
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
            if let Token::TagToken(tag) = token
                && (tag.kind, &tag.name, self.0.get()) == (TagKind::StartTag, &local_name!("meta"), None)
            {
                self.0.set(of_meta(&tag.attrs));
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
