//! Prints a selector: the one place for CSS's escapes.

use super::tree::{Compound, List, Nested, Part, Pseudo, Relation};
use crate::markup::Vocabulary;

/// In Chromium each HTML element, and no other, is one of the two. In Firefox every element is, but there
/// a name in upper case matches only on HTML elements. So this test always stands beside such a name.
const IS_HTML: &str = ":is(:read-only, :read-write)";

impl List {
    pub fn print(&self) -> String {
        let mut out = String::new();
        self.write(false, &mut out);
        out
    }

    fn write(&self, relative: bool, out: &mut String) {
        if self.is_nothing() {
            out.push_str(":not(*)");
        }
        for (place, complex) in self.0.iter().enumerate() {
            out.push_str(if place > 0 { ", " } else { "" });
            for (place, compound) in complex.compounds().enumerate() {
                let link = match compound.link {
                    Relation::Descendant => " ",
                    Relation::Child => " > ",
                    Relation::Next => " + ",
                    Relation::Later => " ~ ",
                };
                if place > 0 || relative {
                    out.push_str(&link[usize::from(place == 0)..]);
                }
                compound.write(out);
            }
        }
    }
}

pub(super) fn identifier(name: &str) -> String {
    let mut out = String::new();
    cssparser::serialize_identifier(name, &mut out).expect("writing to a string cannot fail");
    out
}

pub(super) fn string(text: &str) -> String {
    let mut out = String::new();
    cssparser::serialize_string(text, &mut out).expect("writing to a string cannot fail");
    out
}

impl Compound {
    fn write(&self, out: &mut String) {
        let start = out.len();
        if self.no_namespace {
            out.push_str(if self.tag.is_some() { "|" } else { "|*" });
        }
        let mut is_html = self.tag.as_deref().is_some_and(|tag| Vocabulary::of(tag) == Vocabulary::Html);
        match &self.tag {
            Some(tag) if !is_html && self.parts.iter().any(|part| matches!(part, Part::Html)) => {
                out.push_str(&identifier(&tag.to_ascii_uppercase()));
            }
            tag => out.extend(tag.as_deref().map(identifier)),
        }
        for part in &self.parts {
            match part {
                Part::Simple(text) => out.push_str(text),
                Part::Html if std::mem::replace(&mut is_html, true) => {}
                Part::Html => out.push_str(IS_HTML),
                Part::Nested(Nested { function, list, .. }) => {
                    out.push_str(match function {
                        Pseudo::Is => ":is(",
                        Pseudo::Not => ":not(",
                        Pseudo::Has => ":has(",
                        Pseudo::Nth(opening) => opening,
                    });
                    list.write(*function == Pseudo::Has, out);
                    out.push(')');
                }
            }
        }
        if out.len() == start {
            out.push('*');
        }
    }
}
