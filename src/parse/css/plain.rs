//! A shortcut for the commonest selectors: ASCII names, classes, ids, plain attributes and combinators.
//! It gives what the grammar would, or nothing.

use super::value_test;
use crate::error::Span;
use crate::ir::{Axis, Case, Expr, Kind, Match, Name, NodeTest, Space, Step, Test, ValueCase};

pub(super) fn selectors(text: &str) -> Option<Vec<Expr>> {
    // Most that are not plain end in a pseudo-class, and would be read twice.
    if text.contains(':') {
        return None;
    }
    let mut reader = Reader { text, place: 0 };
    let mut all = vec![reader.selector()?];
    while reader.eat(b',') {
        all.push(reader.selector()?);
    }
    (reader.place == text.len()).then_some(all)
}

struct Reader<'a> {
    text: &'a str,
    place: usize,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.place).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.place += usize::from(is_next);
        is_next
    }

    fn skip_spaces(&mut self) {
        while self.eat(b' ') {}
    }

    fn name(&mut self) -> Option<&'a str> {
        self.peek().filter(u8::is_ascii_alphabetic)?;
        let rest = &self.text[self.place..];
        let length =
            rest.bytes().position(|byte| !(byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'));
        self.place += length.unwrap_or(rest.len());
        Some(&rest[..length.unwrap_or(rest.len())])
    }

    fn selector(&mut self) -> Option<Expr> {
        self.skip_spaces();
        let (first, mut elements) = (self.place, Vec::with_capacity(4));
        let (mut start, mut axis) = (first, Axis::Descendant);
        loop {
            elements.push(self.compound(axis, start)?);
            let end = self.place;
            self.skip_spaces();
            start = self.place;
            axis = match self.peek() {
                None | Some(b',') => {
                    return Some(Kind::Selector { elements, then: Vec::new() }.at(Span::new(first, end)));
                }
                Some(b'>') => Axis::Child,
                Some(b'+') => Axis::Next,
                Some(b'~') => Axis::FollowingSibling,
                Some(_) => (start > end).then_some(Axis::Descendant)?,
            };
            self.place += usize::from(axis != Axis::Descendant);
            self.skip_spaces();
        }
    }

    #[inline(always)]
    fn compound(&mut self, axis: Axis, start: usize) -> Option<Step> {
        let before = self.place;
        let name = if self.eat(b'*') { None } else { self.name() }
            .map_or(Name::ANY, |tag| Name::new(Space::Any, tag, Case::Any));
        let mut step = Step::along(axis, NodeTest::Name(name), Span::new(start, self.place));
        while let Some(sign @ (b'.' | b'#' | b'[')) = self.peek() {
            let start = self.place;
            self.place += 1;
            let word = self.name()?;
            let kind = match sign {
                b'.' => Kind::Test(Test::attribute(
                    Name::attribute("class"),
                    Match::Word,
                    word,
                    ValueCase::AnyInQuirks,
                )),
                b'#' => value_test(Name::attribute("id"), Match::Equals, word, ValueCase::AnyInQuirks),
                _ => self.attribute(Name::new(Space::None, word, Case::Any))?,
            };
            step.predicates.push(kind.at(Span::new(start, self.place)));
        }
        (self.place > before).then_some(step)
    }

    /// The rest of `[a]`, `[a=b]` or `[a="b"]`.
    fn attribute(&mut self, name: Name) -> Option<Kind> {
        if !self.eat(b'=') {
            return self.eat(b']').then(|| Kind::Test(Test::has_attribute(name)));
        }
        let (is_quoted, value) = (self.eat(b'"'), self.name()?);
        ((!is_quoted || self.eat(b'"')) && self.eat(b']'))
            .then(|| value_test(name, Match::Equals, value, ValueCase::AnyOnHtml))
    }
}
