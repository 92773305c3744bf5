//! Rewrites the usual slips into well-formed XML. Lines keep their numbers.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::entities::{character, code_of, of_html};
use crate::diagnostic::Warning;
use crate::engine::document::read::tokens::{self, Kind};
use crate::markup::{is_ncname, is_xml_char};

/// No reference is looked for that is longer than this.
const LONGEST_REFERENCE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    Ampersand,
    Bracket,
    HtmlEntity,
    Control,
    SurrogatePair,
    CutOff,
}

impl Slip {
    fn described(self) -> &'static str {
        match self {
            Self::Ampersand => "a `&` that starts no reference was read as text",
            Self::Bracket => "a `<` or a `]]>` that is no markup was read as text",
            Self::HtmlEntity => "an entity that is not declared was read as HTML's",
            Self::Control => "a character that XML does not allow was left out",
            Self::SurrogatePair => "a pair of references to surrogates was read as one character",
            Self::CutOff => "the end is cut off, so the open elements were closed and may lack content",
        }
    }
}

#[derive(Default)]
pub(super) struct Mender {
    /// The entities that the doctype declares, and whether it goes on in another file.
    declared: FxHashSet<String>,
    is_partial: bool,
    /// The names of the open elements, each after a space.
    open: String,
    lines: usize,
    /// For each kind, the line of the first and how many there were.
    slips: BTreeMap<Slip, (usize, usize)>,
}

impl Mender {
    /// Appends the mended form of all the whole tokens in `text`, and gives their length.
    pub fn feed(&mut self, text: &str, out: &mut String) -> usize {
        tokens::all(text).map(|(kind, token)| self.token(kind, token, out)).sum()
    }

    /// Takes what `feed` left over at the end of the input.
    pub fn finish(mut self, rest: &str, out: &mut String) -> Vec<Warning> {
        match rest.strip_prefix("<![CDATA[") {
            _ if self.open.is_empty() => self.copy(rest, out),
            Some(_) => self.copy(&format!("{rest}]]>"), out),
            None if rest.starts_with('<') => {}
            None => {
                let is_begun = |name: &str| name.chars().all(|c| c == '#' || c.is_ascii_alphanumeric());
                let whole = rest.rsplit_once('&').filter(|(_, name)| is_begun(name));
                self.characters(whole.map_or(rest, |(whole, _)| whole), out);
            }
        }
        if !self.open.is_empty() {
            self.note(Slip::CutOff);
            out.extend(self.open.split_whitespace().rev().flat_map(|name| ["</", name, ">"]));
        }
        let warning = |(slip, (line, count)): (Slip, (usize, usize))| {
            let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
            Warning::new("recovered", format!("{} (line {line}{more})", slip.described()))
        };
        self.slips.into_iter().map(warning).collect()
    }

    fn note(&mut self, slip: Slip) {
        self.slips.entry(slip).or_insert((self.lines + 1, 0)).1 += 1;
    }

    fn token(&mut self, kind: Kind, token: &str, out: &mut String) -> usize {
        match kind {
            Kind::Start => self.open.extend([" ", tokens::name(token)]),
            Kind::End => self.open.truncate(self.open.rfind(' ').unwrap_or_default()),
            Kind::Doctype => {
                let names = token.split("<!ENTITY").skip(1).filter_map(|rest| rest.split_whitespace().next());
                self.declared.extend(names.map(str::to_owned));
                self.is_partial = token.contains("SYSTEM") || token.contains("PUBLIC");
            }
            _ => {}
        }
        match kind {
            Kind::Text => self.characters(token, out),
            Kind::Start | Kind::Empty => {
                out.push('<');
                self.characters(&token[1..], out);
            }
            _ => self.copy(token, out),
        }
        token.len()
    }

    fn copy(&mut self, text: &str, out: &mut String) {
        for c in text.chars() {
            self.lines += usize::from(c == '\n');
            if is_xml_char(c) { out.push(c) } else { self.note(Slip::Control) }
        }
    }

    /// Text, or the inside of a tag.
    fn characters(&mut self, mut rest: &str, out: &mut String) {
        while let Some(place) = rest.find(['&', '<', ']']) {
            self.copy(&rest[..place], out);
            rest = &rest[place..];
            rest = if let Some(after) = rest.strip_prefix("]]>") {
                self.note(Slip::Bracket);
                out.push_str("]]&gt;");
                after
            } else if let Some(after) = rest.strip_prefix('<') {
                self.note(Slip::Bracket);
                out.push_str("&lt;");
                after
            } else if let Some(after) = rest.strip_prefix(']') {
                out.push(']');
                after
            } else {
                self.reference(rest, out)
            };
        }
        self.copy(rest, out);
    }

    /// Gives what follows the reference that `text` starts with.
    fn reference<'t>(&mut self, text: &'t str, out: &mut String) -> &'t str {
        let (name, after) = split_reference(text).unwrap_or_default();
        let digits = name.strip_prefix('#');
        let is_known = quick_xml::escape::resolve_xml_entity(name).is_some()
            || digits.is_some_and(|digits| character(digits).is_ok())
            || self.declared.contains(name)
            || self.is_partial && is_ncname(name) && of_html(name).is_none();
        if is_known {
            out.extend(["&", name, ";"]);
        } else if let Some(code) = digits.and_then(code_of) {
            if let Some((joined, after)) = with_low_surrogate(code, after) {
                self.note(Slip::SurrogatePair);
                out.push(joined);
                return after;
            }
            self.note(Slip::Control);
        } else if let Some(characters) = of_html(name) {
            self.note(Slip::HtmlEntity);
            characters.for_each(|c| _ = write!(out, "&#{};", u32::from(c)));
        } else {
            self.note(Slip::Ampersand);
            out.push_str("&amp;");
            return &text[1..];
        }
        after
    }
}

/// The name in `&name;`, and what follows.
fn split_reference(text: &str) -> Option<(&str, &str)> {
    let rest = text.strip_prefix('&')?;
    let end = rest.bytes().take(LONGEST_REFERENCE).position(|byte| matches!(byte, b';' | b'&'))?;
    Some((&rest[..end], rest[end..].strip_prefix(';')?))
}

fn with_low_surrogate(high: u32, text: &str) -> Option<(char, &str)> {
    let (name, after) = split_reference(text)?;
    let units = [u16::try_from(high).ok()?, u16::try_from(code_of(name.strip_prefix('#')?)?).ok()?];
    let joined = char::decode_utf16(units).next()?.ok().filter(|c| c.len_utf16() == 2)?;
    Some((joined, after))
}
