//! CSS selectors as a tree that stands for a set of elements, with its algebra.

use crate::compile::ir::limits::{MAX_NESTING, check_translation, too_deep};
use crate::diagnostic::Result;

/// A selector list: the elements that any of its selectors matches.
#[derive(Clone, Default)]
pub(super) struct List(pub Vec<Complex>);

/// Compounds from left to right, each after its combinator. The first combinator counts only inside `:has()`.
#[derive(Clone)]
pub(super) struct Complex {
    pub before: Vec<Compound>,
    pub subject: Compound,
}

#[derive(Clone, Default)]
pub(super) struct Compound {
    pub link: Relation,
    /// The element's name, not yet escaped.
    pub tag: Option<String>,
    pub no_namespace: bool,
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Relation {
    #[default]
    Descendant,
    Child,
    Next,
    Later,
}

#[derive(Clone)]
pub(super) enum Part {
    /// A simple selector, already escaped.
    Simple(String),
    Html,
    Nested(Nested),
}

#[derive(Clone)]
pub(super) struct Nested {
    pub function: Pseudo,
    pub list: List,
    measure: Measure,
}

#[derive(Clone, PartialEq)]
pub(super) enum Pseudo {
    Is,
    Not,
    Has,
    /// All up to the list, such as `:nth-child(2 of `.
    Nth(String),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Measure {
    pub size: usize,
    depth: usize,
    pub uses_has: bool,
}

impl Measure {
    fn plus(self, other: Self) -> Self {
        Self {
            size: self.size + other.size,
            depth: self.depth.max(other.depth),
            uses_has: self.uses_has || other.uses_has,
        }
    }
}

impl Relation {
    pub fn is_sideways(self) -> bool {
        matches!(self, Self::Next | Self::Later)
    }
}

impl Part {
    pub fn nested(function: Pseudo, list: List) -> Result<Self> {
        let inner = list.checked_measure()?;
        if inner.depth >= 2 * MAX_NESTING {
            return Err(too_deep());
        }
        let measure = Measure {
            size: inner.size + 5,
            depth: inner.depth + 1,
            uses_has: inner.uses_has || function == Pseudo::Has,
        };
        Ok(Self::Nested(Nested { function, list, measure }))
    }

    pub fn measure(&self) -> Measure {
        match self {
            Self::Simple(text) => Measure { size: text.len(), ..Measure::default() },
            Self::Html => Measure::default(),
            Self::Nested(nested) => nested.measure,
        }
    }
}

impl Compound {
    pub fn measure(&self) -> Measure {
        let of_tag = Measure { size: self.tag.as_ref().map_or(1, String::len), ..Measure::default() };
        self.parts.iter().map(Part::measure).fold(of_tag, Measure::plus)
    }

    fn is_universal(&self) -> bool {
        self.tag.is_none() && !self.no_namespace && self.parts.is_empty()
    }

    /// Both at once, with this one's link, or `None` if their names differ.
    pub fn and(mut self, other: Self) -> Option<Self> {
        if self.tag.as_ref().zip(other.tag.as_ref()).is_some_and(|(a, b)| a != b) {
            return None;
        }
        self.tag = self.tag.or(other.tag);
        self.no_namespace |= other.no_namespace;
        self.parts.extend(other.parts);
        Some(self)
    }
}

impl Complex {
    pub fn compounds(&self) -> impl Iterator<Item = &Compound> {
        self.before.iter().chain([&self.subject])
    }

    pub fn measure(&self) -> Measure {
        self.compounds().map(Compound::measure).fold(Measure::default(), Measure::plus)
    }

    /// This selector, then `link`, then `next`.
    pub fn then(mut self, link: Relation, mut next: Self) -> Self {
        next.before.first_mut().unwrap_or(&mut next.subject).link = link;
        self.before.push(self.subject);
        self.before.append(&mut next.before);
        Self { before: self.before, subject: next.subject }
    }

    /// The same elements as one compound.
    pub fn into_compound(self) -> Result<Compound> {
        if self.before.is_empty() {
            return Ok(self.subject);
        }
        let context = Self {
            before: self.before,
            subject: Compound { link: self.subject.link, ..Compound::default() },
        };
        let mut subject = self.subject;
        subject.parts.push(Part::nested(Pseudo::Is, context.into())?);
        Ok(subject)
    }
}

impl From<Compound> for Complex {
    fn from(subject: Compound) -> Self {
        Self { before: Vec::new(), subject }
    }
}

impl From<Complex> for List {
    fn from(complex: Complex) -> Self {
        Self(vec![complex])
    }
}

impl From<Compound> for List {
    fn from(compound: Compound) -> Self {
        Complex::from(compound).into()
    }
}

impl From<Part> for List {
    fn from(part: Part) -> Self {
        Compound { parts: vec![part], ..Compound::default() }.into()
    }
}

impl List {
    pub const NOTHING: Self = Self(Vec::new());

    pub fn everything() -> Self {
        Compound::default().into()
    }

    pub fn constant(truth: bool) -> Self {
        if truth { Self::everything() } else { Self::NOTHING }
    }

    pub fn simple(text: impl Into<String>) -> Self {
        Part::Simple(text.into()).into()
    }

    /// `:is()`, `:has()` or `:nth-child(… of )` around the list. None of them matches if it does not.
    pub fn inside(self, function: Pseudo) -> Result<Self> {
        Ok(if self.is_nothing() { self } else { Part::nested(function, self)?.into() })
    }

    pub fn is_nothing(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_everything(&self) -> bool {
        matches!(&self.0[..], [only] if only.before.is_empty() && only.subject.is_universal())
    }

    pub fn checked_measure(&self) -> Result<Measure> {
        let measure = self.0.iter().map(Complex::measure).fold(Measure::default(), Measure::plus);
        check_translation(measure.size)?;
        Ok(measure)
    }

    /// The list inside, if this is just `function` around it.
    fn argument_of(&mut self, function: &Pseudo) -> Option<&mut Self> {
        let [Complex { before, subject: Compound { tag: None, no_namespace: false, parts, .. } }] =
            &mut self.0[..]
        else {
            return None;
        };
        match &mut parts[..] {
            [Part::Nested(nested)] if before.is_empty() && nested.function == *function => {
                Some(&mut nested.list)
            }
            _ => None,
        }
    }

    pub fn not(mut self) -> Result<Self> {
        if self.is_nothing() || self.is_everything() {
            return Ok(Self::constant(self.is_nothing()));
        }
        match self.argument_of(&Pseudo::Not) {
            Some(inner) => Ok(std::mem::take(inner)),
            None => self.inside(Pseudo::Not),
        }
    }

    pub fn any(lists: impl IntoIterator<Item = Self>) -> Result<Self> {
        let (mut all, mut within_has) = (Self::NOTHING, Self::NOTHING);
        for mut list in lists {
            if list.is_everything() {
                return Ok(list);
            }
            match list.argument_of(&Pseudo::Has) {
                Some(relative) => within_has.0.append(&mut relative.0),
                None => all.0.append(&mut list.0),
            }
        }
        all.0.append(&mut within_has.inside(Pseudo::Has)?.0);
        all.checked_measure()?;
        Ok(all)
    }

    pub fn and(self, other: Self) -> Result<Self> {
        if self.is_everything() || other.is_everything() {
            return Ok(if self.is_everything() { other } else { self });
        }
        let (Some(left), Some(right)) = (self.into_complex()?, other.into_complex()?) else {
            return Ok(Self::NOTHING);
        };
        // Only one of them can keep its combinators outside `:is()`.
        let (before, link, right) = if left.before.is_empty() {
            (right.before, right.subject.link, right.subject)
        } else {
            (left.before, left.subject.link, right.into_compound()?)
        };
        Ok(match left.subject.and(right) {
            Some(subject) => Complex { before, subject: Compound { link, ..subject } }.into(),
            None => Self::NOTHING,
        })
    }

    fn into_complex(self) -> Result<Option<Complex>> {
        Ok(if self.0.len() > 1 { self.inside(Pseudo::Is)? } else { self }.0.pop())
    }

    /// Any element that follows one of these by `link`.
    pub fn then(self, link: Relation) -> Result<Self> {
        Ok(Self(
            self.into_complex()?
                .map(|complex| complex.then(link, Compound::default().into()))
                .into_iter()
                .collect(),
        ))
    }
}
