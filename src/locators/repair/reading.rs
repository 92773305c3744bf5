//! Reads a locator's IR as links, each with its hooks, claims and positions, and finds the element that each stood for.

use std::ops::Range;

use super::hooks::{Hook, hooks_in};
use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Step, Test};
use crate::compile::parse::Parsed;
use crate::locators::page::Outline;
use crate::{Element, Language, Query, Target};

/// How many elements are tried for the links of one locator.
const TRIES: usize = 2000;

#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Hook(Hook),
    /// It may hold hooks, as `[td[@class='name']='Assam']` does.
    Claim,
    /// One place, from 1, if it is no series.
    Position {
        place: Option<usize>,
        from_end: bool,
    },
}

/// One condition of a link.
pub(super) struct Atom {
    pub meaning: Meaning,
    pub expr: Expr,
    pub range: Range<usize>,
    /// The same with its brackets, unless it shares them.
    pub whole: Option<Range<usize>>,
}

/// One step, as it is written.
pub(super) struct Link {
    /// `None` for the conditions after a group, as in `(//a)[2]`.
    pub axis: Option<Axis>,
    /// From the end of the link before, so the combinator is in it.
    pub range: Range<usize>,
    pub tag: Option<String>,
    /// Empty where no tag is written.
    pub tag_range: Range<usize>,
    pub atoms: Vec<Atom>,
}

impl Link {
    pub fn has(&self, test: impl Fn(&Meaning) -> bool) -> bool {
        self.atoms.iter().any(|atom| test(&atom.meaning))
    }

    pub fn is_positional(&self) -> bool {
        self.has(|meaning| matches!(meaning, Meaning::Position { .. }))
    }

    pub fn goes_down(&self) -> bool {
        matches!(self.axis, Some(Axis::Child | Axis::Descendant))
    }
}

/// A locator in CSS or in XPath.
pub(super) struct Reading {
    pub query: Query,
    pub language: Target,
    /// None for a union, or another form that is no chain of steps.
    pub links: Vec<Link>,
}

impl Reading {
    pub fn new(query: Query) -> Self {
        let language = if query.language() == Language::Css { Target::Css } else { Target::XPath };
        let mut reading = Self { query: query.clone(), language, links: Vec::new() };
        let steps = match &query.parsed().kind {
            Kind::Selector { elements, then } if then.is_empty() => Some(&elements[..]),
            _ => query.parsed().steps(),
        };
        if steps.and_then(|steps| reading.read(steps)).is_none() {
            reading.links.clear();
        }
        reading
    }

    pub fn text(&self) -> &str {
        self.query.as_str()
    }

    fn read(&mut self, steps: &[Step]) -> Option<()> {
        let (mut is_anywhere, mut start) = (false, None);
        for step in steps {
            let from = self.links.last().map_or(step.span.range().start, |last| last.range.end);
            let (axis, tag) = match &step.motion {
                Motion::Root => {
                    start = Some(from);
                    continue;
                }
                _ if step.is_anywhere() => {
                    (is_anywhere, start) = (true, start.or(Some(from)));
                    continue;
                }
                Motion::Axis(Axis::Itself, NodeTest::Node) if step.predicates.is_empty() => continue,
                Motion::Axis(Axis::Child, NodeTest::Name(name)) if is_anywhere => {
                    (Some(Axis::Descendant), name.local.as_deref())
                }
                _ if is_anywhere => return None,
                Motion::Axis(axis, NodeTest::Name(name)) if axis.names_elements() => {
                    (Some(*axis), name.local.as_deref())
                }
                Motion::Axis(Axis::Parent, NodeTest::Node) => (Some(Axis::Parent), None),
                Motion::Group(inner) => {
                    self.read(inner.steps()?)?;
                    (None, None)
                }
                _ => return None,
            };
            let from = start.take().or(self.links.last().map(|last| last.range.end)).unwrap_or(from);
            let end = step.span.range().end;
            let written = self.text().get(..end)?;
            let spelled = tag.or(written.ends_with('*').then_some("*")).unwrap_or_default();
            let tag_range = end.checked_sub(spelled.len())?..end;
            written.get(tag_range.clone()).filter(|own| own.eq_ignore_ascii_case(spelled))?;
            let mut link =
                Link { axis, range: from..end, tag: tag.map(str::to_owned), tag_range, atoms: Vec::new() };
            for predicate in &step.predicates {
                let mut whole = predicate.span.range();
                if self.language == Target::XPath {
                    whole = self.text()[..whole.start].rfind('[')?
                        ..whole.end + self.text()[whole.end..].find(']')? + 1;
                }
                link.range.end = whole.end;
                match &predicate.kind {
                    Kind::And(all) if self.language == Target::XPath => {
                        link.atoms.extend(all.iter().map(|one| atom(one, None)));
                    }
                    _ => link.atoms.push(atom(predicate, Some(whole))),
                }
            }
            self.links.push(link);
            is_anywhere = false;
        }
        Some(())
    }

    /// Whether it is a path from the root element, as a browser's tools copy it.
    pub fn is_absolute(&self) -> bool {
        self.links.len() > 1 && self.links[0].tag.as_deref() == Some("html")
    }

    /// The query that gives the element that it starts at, if that meets the condition.
    pub fn test_of(&self, atom: &Atom) -> Option<Query> {
        let expr =
            Step::along(Axis::Itself, NodeTest::ANY, atom.expr.span).with(atom.expr.clone()).into_path();
        Query::new(self.text(), self.query.language(), &[], Ok(Parsed { expr, warnings: Vec::new() })).ok()
    }

    /// The element that each link stood for, when the last found `target`.
    /// A stored page may lack what a claim reads, so claims only choose among the elements that fit otherwise.
    pub fn bind(&self, page: &Outline<'_>, target: usize) -> Option<Vec<usize>> {
        [true, false].into_iter().find_map(|is_strict| {
            let tests = self.links.iter().map(|link| {
                let is_tested = |atom: &&Atom| {
                    is_strict && !atom.expr.is_positional() && !matches!(atom.meaning, Meaning::Hook(_))
                };
                link.atoms.iter().filter(is_tested).filter_map(|atom| self.test_of(atom)).collect()
            });
            let mut binder = Binder { reading: self, page, tests: tests.collect(), is_strict, tries: TRIES };
            binder.chain(self.links.len().checked_sub(1)?, target)
        })
    }

    /// The text with each hook that `renamed` knows a successor of replaced by that.
    pub fn with_hooks(
        &self,
        expr: &Expr,
        range: Range<usize>,
        renamed: impl Fn(&Hook) -> Option<Hook>,
    ) -> String {
        let edits = hooks_in(expr).into_iter().filter_map(|(hook, own)| {
            let new = hook.respelled(self.text().get(own.clone())?, &renamed(&hook)?, self.language);
            Some((own, new))
        });
        spliced(self.text(), range, edits.collect())
    }
}

/// That part of the text, with the edits made. One that overlaps an earlier one is left out.
pub(super) fn spliced(text: &str, range: Range<usize>, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(own, _)| (own.start, own.end));
    let (mut out, mut done) = (String::new(), range.start);
    for (own, new) in edits {
        if own.start >= done && own.end <= range.end {
            out.extend([&text[done..own.start], &new]);
            done = own.end;
        }
    }
    out + &text[done..range.end]
}

fn atom(expr: &Expr, whole: Option<Range<usize>>) -> Atom {
    let position = |place, from_end| Meaning::Position { place, from_end };
    let meaning = match &expr.kind {
        Kind::Test(Test::Sibling(series, _)) => {
            position(series.single().map(|place| place as usize), series.from_end)
        }
        Kind::Number(place) => position(Some(*place as usize), false),
        Kind::Call(crate::compile::ir::Function::Last, _) => position(Some(1), true),
        _ if expr.is_positional() => position(None, false),
        _ => Hook::of(expr).map_or(Meaning::Claim, Meaning::Hook),
    };
    Atom { meaning, expr: expr.clone(), range: expr.span.range(), whole }
}

/// Whether the axis leads from one element to the other.
pub(super) fn leads(page: &Outline<'_>, from: usize, axis: Option<Axis>, to: usize) -> bool {
    let are_siblings = page[from].parent == page[to].parent;
    match axis {
        None | Some(Axis::Itself) => from == to,
        Some(Axis::Child) => page[to].parent == Some(from),
        Some(Axis::Descendant) => from != to && page.contains(from, to),
        Some(Axis::DescendantOrSelf) => page.contains(from, to),
        Some(Axis::Next) => are_siblings && page[from].position + 1 == page[to].position,
        Some(Axis::FollowingSibling) => are_siblings && from < to,
        Some(Axis::Following) => page[from].end <= to,
        Some(Axis::Attribute | Axis::Namespace) => false,
        Some(back) => leads(page, to, Some(back.inverse()), from),
    }
}

/// The elements from which the axis leads to this one, the nearest first.
pub(super) fn sources(page: &Outline<'_>, axis: Option<Axis>, to: usize) -> Vec<usize> {
    if matches!(axis, Some(Axis::Child | Axis::Descendant)) {
        return page.ancestors(to).filter(|from| leads(page, *from, axis, to)).collect();
    }
    let mut all: Vec<_> = (0..page.len()).filter(|from| leads(page, *from, axis, to)).collect();
    all.sort_by_key(|from| from.abs_diff(to));
    all
}

struct Binder<'a, 'd> {
    reading: &'a Reading,
    page: &'a Outline<'d>,
    tests: Vec<Vec<Query>>,
    is_strict: bool,
    tries: usize,
}

impl Binder<'_, '_> {
    fn chain(&mut self, place: usize, number: usize) -> Option<Vec<usize>> {
        self.tries = self.tries.checked_sub(1)?;
        let link = &self.reading.links[place];
        let is_target = place + 1 == self.reading.links.len();
        if !is_target && !self.fits(place, self.page[number].element) {
            return None;
        }
        let mut chain = match place {
            0 => Vec::new(),
            _ => sources(self.page, link.axis, number)
                .into_iter()
                .find_map(|from| self.chain(place - 1, from))?,
        };
        chain.push(number);
        Some(chain)
    }

    fn fits(&self, place: usize, element: Element<'_>) -> bool {
        let link = &self.reading.links[place];
        let is_blanked = |hook: &Hook| {
            !self.is_strict && element.get(&hook.attribute).is_some_and(|own| own.contains(super::BLANK))
        };
        link.tag.as_ref().is_none_or(|tag| tag.eq_ignore_ascii_case(element.local_name()))
            && !link
                .has(|own| matches!(own, Meaning::Hook(hook) if !hook.holds(element) && !is_blanked(hook)))
            && self.tests[place].iter().all(|test| element.exists(test).unwrap_or(false))
    }
}
