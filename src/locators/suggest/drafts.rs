//! The ways to single an element out, each as a path with its cost.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::census::Census;
use super::marks::{self, Mark};
use super::weights::cost;
use crate::Markup;
use crate::compile::ir::{Axis, Expr, Name, Step};
use crate::locators::page::{Outline, steps};

/// How many ancestors, descendants and marks of one element are tried.
const ANCESTORS: usize = 12;
const DESCENDANTS: usize = 40;
const MARKS: usize = 7;
/// How many levels may lie between an element and the descendant that it is known by, and between it and an ancestor that is known so.
const LEVELS_TO_CONTENT: usize = 6;
const LEVELS_TO_CONTAINER: usize = 4;
/// A mark that more elements have is not tried with a second one.
const MOST_SHARING: usize = 64;

#[derive(Clone)]
pub(super) struct Draft {
    /// What follows `//`.
    pub path: Vec<Step>,
    pub cost: f64,
    /// What it goes by, such as `its id`.
    pub reason: String,
}

impl Draft {
    pub fn in_page(&self) -> Expr {
        steps::in_page(Axis::Descendant, self.path.clone())
    }

    /// Its path, and then those steps along the axis.
    fn then(&self, axis: Axis, more: Vec<Step>) -> Vec<Step> {
        [self.path.clone(), steps::along(axis, more)].concat()
    }
}

/// One of an element's marks or two, by their places among them.
type Choice = (usize, Option<usize>);

pub(super) struct Drafter<'d> {
    pub outline: Rc<Outline<'d>>,
    census: Census,
    /// For each element that has been asked about, the cheapest mark that no other has.
    anchors: RefCell<FxHashMap<usize, Option<Draft>>>,
}

fn cheapest(drafts: impl IntoIterator<Item = Draft>) -> Option<Draft> {
    drafts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
}

impl<'d> Drafter<'d> {
    pub fn new(outline: Rc<Outline<'d>>) -> Self {
        Self { census: Census::new(&outline), outline, anchors: RefCell::default() }
    }

    /// The cheapest first.
    pub fn drafts(&self, number: usize) -> Vec<Draft> {
        let entry = &self.outline[number];
        let mut all = self.by_marks(number, self.page(), &[]);
        all.extend(
            marks::partial(entry).filter_map(|mark| Some(self.step(number, &mark, mark.cost(entry)?))),
        );
        all.extend(self.by_label(number));
        all.extend(self.by_content(number));
        all.extend(self.by_sibling(number));
        all.extend(self.by_ancestor(number));
        // CSS cannot say a guard that is a text.
        all.extend([true, false].into_iter().filter_map(|is_guarded| self.by_position(number, is_guarded)));
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        all
    }

    /// The ways to say what the element has in common with others, anywhere or within an ancestor.
    pub fn shared(&self, number: usize) -> Vec<Draft> {
        let marked: Vec<_> =
            self.marks(number).iter().map(|(mark, cost)| self.step(number, mark, *cost)).collect();
        let anchors = self
            .outline
            .ancestors(number)
            .take(ANCESTORS)
            .filter_map(|above| Some((self.anchor(above)?, self.outline[above].tag)));
        let inside: Vec<_> = anchors
            .take(3)
            .flat_map(|(anchor, tag)| {
                marked.iter().map(move |step| within(&anchor, tag, Axis::Descendant, step))
            })
            .collect();
        [marked, inside].concat()
    }

    fn page(&self) -> Range<usize> {
        0..self.outline.len()
    }

    /// The usable marks, the cheapest first, and the tag among them.
    fn marks(&self, number: usize) -> Vec<(Mark<'_>, f64)> {
        let entry = &self.outline[number];
        let mut all: Vec<_> = marks::counted(entry)
            .filter_map(|mark| Some((mark.cost(entry)?, mark)))
            .map(|(cost, mark)| (mark, cost))
            .collect();
        all.sort_by(|a, b| a.1.total_cmp(&b.1));
        let left_over = all.split_off(all.len().min(MARKS));
        all.extend(left_over.into_iter().filter(|(mark, _)| *mark == Mark::Tag));
        all
    }

    fn markup(&self) -> Markup {
        self.outline[0].element.document().markup()
    }

    /// A step to children with the element's tag.
    fn tagged(&self, number: usize, conditions: impl IntoIterator<Item = Expr>) -> Step {
        steps::child(steps::name_of(&self.outline[number]), conditions)
    }

    fn step(&self, number: usize, mark: &Mark<'_>, cost: f64) -> Draft {
        let condition = mark.condition(self.markup());
        let step = if mark.stands_alone() {
            steps::child(Name::ANY, condition)
        } else {
            self.tagged(number, condition)
        };
        Draft { path: vec![step], cost, reason: format!("its {}", mark.described()) }
    }

    /// One mark, or two, that no other element in `range` has.
    fn choices(&self, number: usize, marks: &[(Mark<'_>, f64)], range: Range<usize>) -> Vec<Choice> {
        let tag = self.outline[number].tag;
        let having = |place: usize, range: Range<usize>| self.census.having(tag, &marks[place].0, range);
        let (unique, common): (Vec<_>, Vec<_>) =
            (0..marks.len()).partition(|place| having(*place, range.clone()).len() == 1);
        let mut all: Vec<_> = unique.into_iter().map(|place| (place, None)).collect();
        for (place, &first) in common.iter().enumerate() {
            for &second in &common[place + 1..] {
                let has_both = |other: &usize| having(second, *other..other + 1).len() == 1;
                let sharing = having(first, range.clone());
                if sharing.len() <= MOST_SHARING && sharing.filter(has_both).count() == 1 {
                    all.push((first, Some(second)));
                }
            }
        }
        all
    }

    /// A draft for each of the [`choices`](Self::choices), but for those that are `known`.
    fn by_marks(&self, number: usize, range: Range<usize>, known: &[Choice]) -> Vec<Draft> {
        let (marks, is_page) = (self.marks(number), range == self.page());
        let draft = |(first, second): Choice| {
            let (mark, cost) = &marks[first];
            let mut draft = self.step(number, mark, *cost);
            if let Some((other, other_cost)) = second.map(|second| &marks[second]) {
                draft.path[0].predicates.extend(other.condition(self.markup()));
                draft.cost += other_cost * cost::SHARE_OF_SECOND;
                draft.reason += &format!(" and {}", other.described());
            } else if *mark == Mark::Tag && !is_page {
                // Within a near anchor, a bare tag says enough.
                draft.cost = cost.min(cost::TAG_NEAR_ANCHOR);
            }
            draft
        };
        let choices = self.choices(number, &marks, range).into_iter();
        choices.filter(|choice| !known.contains(choice)).map(draft).collect()
    }

    fn anchor(&self, number: usize) -> Option<Draft> {
        if self.outline.is_made_up(number) {
            return None;
        }
        let find = || cheapest(self.by_marks(number, self.page(), &[]));
        self.anchors.borrow_mut().entry(number).or_insert_with(find).clone()
    }

    /// `input[@id=//label[normalize-space()='Email']/@for]`
    fn by_label(&self, number: usize) -> Option<Draft> {
        let names_it = Mark::Attribute("for".into(), self.outline[number].element.get("id")?);
        let label = &self.outline[self.census.having("label", &names_it, self.page()).next()?];
        let text = label.text.as_deref().filter(|text| !text.is_empty())?;
        let path = vec![self.tagged(number, [steps::labelled(label, text)])];
        Some(Draft { path, cost: Mark::Text(text).cost(label)?, reason: "its label".to_owned() })
    }

    /// `tr[th[normalize-space()='Assam']]`. A wrapper that is put in later must not take the element's place.
    fn by_content(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        if self.outline.is_made_up(number) {
            return None;
        }
        let guard = self.marks(number).into_iter().find(|(mark, cost)| {
            *cost < cost::MOST_FOR_CONTAINER_GUARD && !matches!(mark, Mark::Tag | Mark::Text(_))
        });
        let guard = guard.and_then(|(mark, _)| mark.condition(self.markup()));
        let is_alone = self.outline.ancestors(number).all(|above| self.outline[above].tag != entry.tag);
        let drafts = (number + 1..entry.end).take(DESCENDANTS).filter_map(|inner| {
            let between: Vec<_> =
                self.outline.ancestors(inner).take_while(|above| *above != number).collect();
            if between.len() >= LEVELS_TO_CONTENT {
                return None;
            }
            let anchor = self.anchor(inner)?;
            let is_only = is_alone && between.iter().all(|above| self.outline[*above].tag != entry.tag);
            let (down, distance) = if is_only && !between.is_empty() {
                (steps::along(Axis::Descendant, anchor.path), cost::ANY_DEPTH)
            } else {
                let down = between.iter().rev().map(|above| self.tagged(*above, [])).chain(anchor.path);
                (down.collect(), cost::EACH_LEVEL * between.len() as f64)
            };
            let guard = if is_only { None } else { guard.clone() };
            Some(Draft {
                path: vec![self.tagged(number, guard).with(steps::path(down))],
                cost: anchor.cost + distance + cost::BY_CONTENT,
                reason: format!("the `{}` in it, by {}", self.outline[inner].tag, anchor.reason),
            })
        });
        cheapest(drafts)
    }

    /// `dt[normalize-space()='Price']/following-sibling::*[1][self::dd]`
    fn by_sibling(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        cheapest([(-1, Axis::Next, "after"), (1, Axis::Previous, "before")].into_iter().filter_map(
            |(offset, axis, word)| {
                let other = self.outline.sibling(number, offset)?;
                let (anchor, tag) = (self.anchor(other)?, self.outline[other].tag);
                // Among its like, the neighbour is just a position. After a caption, it is what the caption is for.
                let cost = match tag {
                    "label" | "dt" | "th" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6"
                        if offset < 0 && tag != entry.tag =>
                    {
                        cost::AFTER_CAPTION
                    }
                    _ if tag != entry.tag => cost::BESIDE_OTHER_TAG,
                    _ => cost::BESIDE_SAME_TAG,
                };
                Some(Draft {
                    path: anchor.then(axis, vec![self.tagged(number, self.guard(number))]),
                    cost: anchor.cost + cost,
                    reason: format!("its place {word} a `{tag}`, which is known by {}", anchor.reason),
                })
            },
        ))
    }

    /// `*[@id='order']//button`
    fn by_ancestor(&self, number: usize) -> Vec<Draft> {
        let mut all = Vec::new();
        let needing_none = self.choices(number, &self.marks(number), self.page());
        for (level, above) in self.outline.ancestors(number).take(ANCESTORS).enumerate() {
            let marked = self.by_marks(number, above + 1..self.outline[above].end, &needing_none);
            let inside = cheapest(marked).map(|step| (Axis::Descendant, step));
            let is_only_child = level == 0 && self.outline[number].of_type.1 == 1;
            let child = is_only_child.then(|| (Axis::Child, self.step(number, &Mark::Tag, cost::ONLY_CHILD)));
            let Some((axis, step)) =
                inside.into_iter().chain(child).min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
            else {
                break;
            };
            let by_content = if level < LEVELS_TO_CONTAINER { self.by_content(above) } else { None };
            let anchor = cheapest(self.anchor(above).into_iter().chain(by_content));
            all.extend(anchor.map(|anchor| within(&anchor, self.outline[above].tag, axis, &step)));
        }
        all
    }

    /// The element's best mark, so that a stale position finds nothing.
    fn guard(&self, number: usize) -> Option<Expr> {
        let mut marks = self.marks(number).into_iter();
        let (best, _) =
            marks.find(|(mark, cost)| *mark != Mark::Tag && *cost < cost::MOST_FOR_POSITION_GUARD)?;
        best.condition(self.markup())
    }

    /// `tbody/tr[2]/td`, from a child of `ancestor` down to the element.
    pub fn positions(&self, number: usize, ancestor: usize, guard: Option<Expr>) -> Vec<Step> {
        let step = |inner: usize| {
            let (position, count) = self.outline[inner].of_type;
            self.tagged(inner, (count > 1).then(|| steps::position(position)))
        };
        let between = self.outline.ancestors_or_self(number).take_while(|above| *above != ancestor);
        let mut path: Vec<_> = between.map(step).collect();
        path[0].predicates.extend(guard);
        path.reverse();
        path
    }

    /// `*[@id='teas']/tbody/tr[2]/td`, from the nearest anchor. A part of a page may have none, and there
    /// a container's content serves.
    fn by_position(&self, number: usize, is_guarded: bool) -> Option<Draft> {
        let ancestors = || self.outline.ancestors(number);
        let firm = |above| {
            Some((above, self.anchor(above).filter(|anchor| anchor.cost < cost::MOST_FOR_POSITION_ANCHOR)?))
        };
        let by_content = || ancestors().find_map(|above| Some((above, self.by_content(above)?)));
        let (above, anchor) = ancestors().find_map(firm).or_else(by_content)?;
        let (guard, risk) =
            if is_guarded { (self.guard(number), 0.0) } else { (None, cost::UNGUARDED_POSITION) };
        Some(Draft {
            reason: format!(
                "its position within the `{}` that is known by {}",
                self.outline[above].tag, anchor.reason
            ),
            path: anchor.then(Axis::Child, self.positions(number, above, guard)),
            cost: cost::POSITION + anchor.cost + risk,
        })
    }

    /// The paths to the element from an ancestor that the search starts at, the cheapest first.
    pub fn inside(&self, number: usize, scope: usize) -> Vec<Expr> {
        let mut drafts = self.by_marks(number, scope + 1..self.outline[scope].end, &[]);
        drafts.extend(self.shared(number));
        drafts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let marked = drafts.into_iter().map(|draft| steps::along(Axis::Descendant, draft.path));
        marked.chain([self.positions(number, scope, None)]).map(steps::path).collect()
    }
}

fn within(anchor: &Draft, tag: &str, axis: Axis, step: &Draft) -> Draft {
    Draft {
        path: anchor.then(axis, step.path.clone()),
        cost: anchor.cost * cost::SHARE_OF_SECOND + step.cost + cost::WITHIN_ANCHOR,
        reason: format!("{}, within the `{tag}` that is known by {}", step.reason, anchor.reason),
    }
}
