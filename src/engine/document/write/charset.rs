//! Makes markup fit an encoding that lacks some of its characters, and makes its declaration say so.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Error, Result};
use crate::engine::document::read::tokens::{self, Kind};
use crate::engine::document::read::xml_label;
use crate::markup::is_space;

/// An encoding, as the caller knows it.
#[derive(Clone, Copy)]
pub(super) struct Charset<'a> {
    pub label: &'a str,
    /// Whether it has a character beyond ASCII.
    pub holds: &'a dyn Fn(char) -> bool,
}

impl Charset<'_> {
    pub fn is_ascii(self) -> bool {
        ["us-ascii", "ascii"].into_iter().any(|label| is_same_label(label, self.label))
    }

    /// ElementTree declares any encoding but these two, in just these spellings.
    pub fn needs_declaration(self) -> bool {
        !["utf-8", "us-ascii"].into_iter().any(|label| label.eq_ignore_ascii_case(self.label))
    }

    /// The characters of `text` that it lacks.
    pub fn lacking(self, text: &str) -> FxHashSet<char> {
        let mut lacking: FxHashSet<char> = text.chars().filter(|c| !c.is_ascii()).collect();
        lacking.retain(|c| !(self.holds)(*c));
        lacking
    }

    pub fn refusal(self, c: char, place: &str) -> Error {
        Error::document(format!("{} has no `{c}`, and no reference can stand for it in {place}", self.label))
            .with_help("write it in UTF-8")
    }

    /// XML with a reference for each character that is lacking. In a comment that is no longer the character, so it must be allowed.
    pub fn fit_xml(self, xml: String, may_change_comments: bool) -> Result<String> {
        let lacking = self.lacking(&xml);
        if lacking.is_empty() {
            return Ok(xml);
        }
        let (mut out, mut rest) = (String::with_capacity(xml.len()), xml.as_str());
        while !rest.is_empty() {
            let (kind, token) = tokens::first(rest).unwrap_or((Kind::Text, rest));
            rest = &rest[token.len()..];
            let (mut quote, mut is_in_reference) = (None, false);
            for c in token.chars() {
                match c {
                    '"' | '\'' if quote.is_none() => quote = Some(c),
                    _ if quote == Some(c) => quote = None,
                    '&' | ';' => is_in_reference = c == '&',
                    _ => {}
                }
                match kind {
                    _ if !lacking.contains(&c) => out.push(c),
                    Kind::CData => _ = write!(out, "]]>&#{};<![CDATA[", u32::from(c)),
                    Kind::Comment | Kind::Instruction if may_change_comments => push_reference(c, &mut out),
                    Kind::Comment => return Err(self.refusal(c, "a comment")),
                    Kind::Instruction => return Err(self.refusal(c, "a processing instruction")),
                    Kind::Doctype => return Err(self.refusal(c, "the doctype")),
                    _ if is_in_reference || kind != Kind::Text && quote.is_none() => {
                        return Err(self.refusal(c, "a name"));
                    }
                    _ => push_reference(c, &mut out),
                }
            }
        }
        Ok(out)
    }

    /// HTML with a reference for each character that is lacking. Its writer has refused those in names and scripts.
    pub fn fit_html(self, html: &str) -> String {
        let (lacking, mut out) = (self.lacking(html), String::with_capacity(html.len()));
        for c in html.chars() {
            if lacking.contains(&c) { push_reference(c, &mut out) } else { out.push(c) }
        }
        out
    }
}

fn push_reference(c: char, out: &mut String) {
    _ = write!(out, "&#{};", u32::from(c));
}

/// Whether two labels differ at most as `utf8` and `UTF-8` do.
pub(super) fn is_same_label(a: &str, b: &str) -> bool {
    let letters = |label: &str| label.replace(['-', '_'], "").to_ascii_lowercase();
    letters(a) == letters(b)
}

/// The XML declaration that a file starts with, and what follows it.
pub(super) fn split_declaration(xml: &str) -> Option<(&str, &str)> {
    let xml = xml.trim_start_matches(is_space);
    let is_declared = xml.strip_prefix("<?xml")?.starts_with(is_space);
    if is_declared { Some(xml.split_at(xml.find("?>")? + 2)) } else { None }
}

/// A file's declaration, changed as little as it can be to name this encoding.
pub(super) fn relabelled(declaration: &str, charset: Charset<'_>) -> String {
    let mut changed = declaration.to_owned();
    match xml_label(declaration) {
        Some(label) if is_same_label(label, charset.label) => {}
        Some(label) => {
            let start = label.as_ptr().addr() - declaration.as_ptr().addr();
            changed.replace_range(start..start + label.len(), charset.label);
        }
        None if charset.needs_declaration() => {
            // The encoding must come directly after the version.
            let after_version = declaration.match_indices(['"', '\'']).nth(1);
            let (place, quote) =
                after_version.map_or((declaration.len() - 2, "'"), |(place, quote)| (place + 1, quote));
            changed.insert_str(place, &format!(" encoding={quote}{}{quote}", charset.label));
        }
        None => {}
    }
    changed
}
