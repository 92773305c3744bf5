//! Gives html5ever's tree builder the tokens that html5ever's tokenizer would, but by searching and
//! slicing the whole input. Doctypes and other rare markup still go through that tokenizer.

use std::ops::Range;

use html5ever::tendril::StrTendril;
use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};
use html5ever::{Attribute, LocalName, QualName, ns};
use memchr::{memchr, memchr_iter, memchr2, memmem};

use super::needs::{Needs, has_telling_attributes};
use super::{raw, references};
use crate::engine::document::read::{KeepAttribute, MAX_ATTRIBUTES};

const CACHED_NAMES: usize = 256;

/// A tendril's length has 32 bits.
pub(super) fn can_scan(text: &str) -> bool {
    text.len() < 1 << 30
}

/// `text` has no carriage return. It stops early once `goes_on` is false.
pub(super) fn scan(text: &str, sink: &impl TokenSink, needs: &Needs<'_>, goes_on: impl Fn() -> bool) {
    let names = vec![("", LocalName::default()); CACHED_NAMES];
    let mut scanner = Scanner {
        text,
        bytes: text.as_bytes(),
        whole: needs.is_whole().then(|| text.into()),
        place: 0,
        names,
        sink,
        needs,
        has_nul: memchr(0, text.as_bytes()).is_some(),
    };
    while scanner.place < text.len() && goes_on() {
        scanner.text_run();
        scanner.markup();
    }
    scanner.emit(Token::EOFToken);
    sink.end();
}

struct Scanner<'a, S> {
    text: &'a str,
    bytes: &'a [u8],
    /// A copy that slices can share, if most of it is needed.
    whole: Option<StrTendril>,
    place: usize,
    /// html5ever takes a lock for each name that HTML does not define.
    names: Vec<(&'a str, LocalName)>,
    sink: &'a S,
    needs: &'a Needs<'a>,
    has_nul: bool,
}

/// An attribute's value, before its references are decoded.
struct WrittenValue {
    place: Range<usize>,
    has_references: bool,
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\t' | 0x0C)
}

/// Without a branch: each space becomes a byte of zeros, and those at the start are counted.
fn leading_spaces(bytes: &[u8; 8]) -> usize {
    let differences = u64::from_le_bytes(*bytes) ^ u64::from_le_bytes([b' '; 8]);
    (differences.trailing_zeros() / u8::BITS) as usize
}

fn ends_name(byte: u8) -> bool {
    byte <= b'>' && (is_space(byte) || byte == b'/' || byte == b'>')
}

impl<'a, S: TokenSink> Scanner<'a, S> {
    fn emit(&self, token: Token) {
        let _ = self.sink.process_token(token, 1);
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.place).copied()
    }

    fn skip_while(&mut self, goes_on: impl Fn(u8) -> bool) {
        let rest = &self.bytes[self.place..];
        self.place += rest.iter().position(|byte| !goes_on(*byte)).unwrap_or(rest.len());
    }

    /// White space between tags, most of which is long runs of spaces. It takes up to eight of those at a time.
    fn skip_indentation(&mut self) {
        while self.peek().is_some_and(is_space) {
            let spaces = self.bytes[self.place..].first_chunk().map_or(0, leading_spaces);
            self.place += spaces.max(1);
        }
    }

    fn slice(&self, place: Range<usize>) -> StrTendril {
        // A tendril holds a few bytes in itself, sooner than it checks the ends of a slice.
        match &self.whole {
            Some(whole) if place.len() > 8 => whole.subtendril(place.start as u32, place.len() as u32),
            _ => self.text[place].into(),
        }
    }

    /// Anywhere but in a page's running text, a NUL is read as U+FFFD.
    #[inline]
    fn without_nul(&self, text: StrTendril) -> StrTendril {
        if self.has_nul { text.replace('\0', "\u{FFFD}").into() } else { text }
    }

    fn characters(&self, start: usize, has_references: bool) {
        let text = &self.text[start..self.place];
        if has_references && references::starts_unended(text) {
            // After an error, the tree builder keeps a line feed that follows `<pre>`.
            self.emit(Token::ParseError("".into()));
        }
        if !text.is_empty() {
            self.emit(Token::CharacterTokens(self.without_nul(if has_references {
                references::decoded(text, false)
            } else {
                self.slice(start..self.place)
            })));
        }
    }

    /// Or at the end.
    fn is_at_markup(&self) -> bool {
        matches!(self.bytes[self.place..], [] | [b'<', b'a'..=b'z' | b'A'..=b'Z' | b'!' | b'?', ..] | [b'<', b'/', _, ..])
    }

    /// Up to a `<` that starts markup.
    fn text_run(&mut self) {
        let (start, mut has_references) = (self.place, false);
        if !self.needs.is_text_needed() {
            self.skip_indentation();
            if self.is_at_markup() {
                return;
            }
        }
        while !self.is_at_markup() {
            let rest = &self.bytes[self.place + 1..];
            has_references |= self.bytes[self.place] == b'&';
            self.place += 1 + memchr2(b'<', b'&', rest).unwrap_or(rest.len());
        }
        let end = self.place;
        let mut start = start;
        while let Some(nul) = self.has_nul.then(|| memchr(0, &self.bytes[start..end])).flatten() {
            self.place = start + nul;
            self.characters(start, has_references);
            self.emit(Token::ParseError("".into()));
            self.emit(Token::NullCharacterToken);
            start = self.place + 1;
        }
        self.place = end;
        self.characters(start, has_references);
    }

    fn markup(&mut self) {
        let rest = &self.bytes[self.place..];
        let through = |end: &[u8]| memmem::find(rest, end).map(|place| place + end.len());
        match rest {
            [] => {}
            [b'<', letter, ..] if letter.is_ascii_alphabetic() => self.element(TagKind::StartTag, 1),
            [b'<', b'/', letter, ..] if letter.is_ascii_alphabetic() => self.element(TagKind::EndTag, 2),
            [b'<', b'!', b'-', b'-', ..] => {
                let is_end = |end: &usize| {
                    rest[..*end].ends_with(b"--") || *end >= 7 && rest[..*end].ends_with(b"--!")
                };
                match memchr_iter(b'>', rest).find(is_end) {
                    Some(end @ 6..) if rest[end - 1] == b'-' => {
                        if self.needs.is_text_needed() {
                            let text = self.slice(self.place + 4..self.place + end - 2);
                            self.emit(Token::CommentToken(self.without_nul(text)));
                        }
                        self.place += end + 1;
                    }
                    end => self.delegate(end.map(|end| end + 1)),
                }
            }
            _ if rest.starts_with(b"<![CDATA[")
                && self.sink.adjusted_current_node_present_but_not_in_html_namespace() =>
            {
                self.delegate(through(b"]]>"));
            }
            _ => self.delegate(through(b">")),
        }
    }

    /// Hands html5ever's tokenizer this many bytes, which hold no tag, or all the rest.
    fn delegate(&mut self, length: Option<usize>) {
        let start = self.place;
        self.place = length.map_or(self.bytes.len(), |length| start + length);
        let (tokenizer, input) =
            (Tokenizer::new(Borrowed(self.sink), TokenizerOpts::default()), BufferQueue::default());
        input.push_back(self.slice(start..self.place));
        let _ = tokenizer.feed(&input);
        tokenizer.end();
    }

    /// A tag, and the text after it if that is raw.
    fn element(&mut self, kind: TagKind, opening: usize) {
        self.place += opening;
        let written = self.written_name(|byte| !ends_name(byte));
        let name = self.name(written);
        let Some(tag) = self.tag(kind, name.clone()) else { return self.place = self.bytes.len() };
        let (start, rest) = (self.place, &self.bytes[self.place..]);
        let (length, has_references) = match self.sink.process_token(Token::TagToken(tag), 1) {
            TokenSinkResult::RawData(RawKind::Rcdata) => (raw::text_length(rest, &name), true),
            TokenSinkResult::RawData(RawKind::Rawtext) => (raw::text_length(rest, &name), false),
            TokenSinkResult::RawData(_) => (raw::script_length(rest), false),
            TokenSinkResult::Plaintext => (rest.len(), false),
            _ => return,
        };
        self.place += length;
        if self.needs.is_text_needed() {
            self.characters(start, has_references);
        }
    }

    /// The first byte is a part of the name, whatever it is.
    fn written_name(&mut self, goes_on: impl Fn(u8) -> bool) -> &'a str {
        let start = self.place;
        self.place += 1;
        self.skip_while(goes_on);
        &self.text[start..self.place]
    }

    fn name(&mut self, written: &'a str) -> LocalName {
        let bytes = written.as_bytes();
        let mixed = usize::from(bytes[0]) * 31
            + usize::from(bytes[bytes.len() - 1]) * 7
            + usize::from(bytes[bytes.len() / 2]) * 3;
        let cached = &mut self.names[(mixed + bytes.len() * 17) % CACHED_NAMES];
        if cached.0 != written {
            *cached = (written, written.to_ascii_lowercase().replace('\0', "\u{FFFD}").into());
        }
        cached.1.clone()
    }

    /// `None` if the input ends first.
    fn tag(&mut self, kind: TagKind, name: LocalName) -> Option<Tag> {
        let needs_all = has_telling_attributes(&name);
        let mut tag =
            Tag { kind, name, self_closing: false, attrs: Vec::new(), had_duplicate_attributes: false };
        loop {
            let before = self.place;
            self.skip_while(|byte| is_space(byte) || byte == b'/');
            if self.peek()? == b'>' {
                tag.self_closing = self.place > before && self.bytes[self.place - 1] == b'/';
                self.place += 1;
                return Some(tag);
            }
            let written = self.written_name(|byte| !ends_name(byte) && byte != b'=');
            let value = self.value()?;
            // A name with a NUL is not read as it is written.
            let keep = if needs_all || self.has_nul {
                KeepAttribute::Value
            } else {
                self.needs.of_attribute(written)
            };
            if keep == KeepAttribute::Nothing {
                continue;
            }
            let name = self.name(written);
            // One more than the limit is enough to be refused.
            if tag.attrs.len() <= MAX_ATTRIBUTES && tag.attrs.iter().all(|known| known.name.local != name) {
                let value =
                    if keep == KeepAttribute::Value { self.decoded(value) } else { StrTendril::new() };
                tag.attrs.push(Attribute { name: QualName::new(None, ns!(), name), value });
            }
        }
    }

    #[inline(always)]
    fn value(&mut self) -> Option<WrittenValue> {
        self.skip_while(is_space);
        if self.peek()? != b'=' {
            return Some(WrittenValue { place: 0..0, has_references: false });
        }
        self.place += 1;
        self.skip_while(is_space);
        let quote = Some(self.peek()?).filter(|byte| matches!(byte, b'"' | b'\''));
        let start = self.place + usize::from(quote.is_some());
        let has_references = match quote {
            Some(quote) => {
                self.place = start + memchr2(quote, b'&', &self.bytes[start..])?;
                let has_references = self.bytes[self.place] == b'&';
                self.place += if has_references { memchr(quote, &self.bytes[self.place..])? } else { 0 };
                has_references
            }
            None => {
                self.skip_while(|byte| !is_space(byte) && byte != b'>');
                self.bytes[start..self.place].contains(&b'&')
            }
        };
        let place = start..self.place;
        self.place += usize::from(quote.is_some());
        Some(WrittenValue { place, has_references })
    }

    fn decoded(&self, WrittenValue { place, has_references }: WrittenValue) -> StrTendril {
        self.without_nul(if has_references {
            references::decoded(&self.text[place], true)
        } else {
            self.slice(place)
        })
    }
}

/// Passes on all but the end of the input.
struct Borrowed<'a, S>(&'a S);

impl<S: TokenSink> TokenSink for Borrowed<'_, S> {
    type Handle = S::Handle;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<S::Handle> {
        if matches!(token, Token::EOFToken) {
            TokenSinkResult::Continue
        } else {
            self.0.process_token(token, line)
        }
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.0.adjusted_current_node_present_but_not_in_html_namespace()
    }
}
