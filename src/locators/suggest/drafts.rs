//! The ways to single an element out, each as a path with its cost.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::census::Census;
use super::marks::{self, Mark};
use super::path::{Condition, Path, Step, Way};
use super::weights::cost;
use crate::locators::page::Outline;

/// How many ancestors, descendants and marks of one element are tried.
const ANCESTORS: usize = 12;
const DESCENDANTS: usize = 40;
const MARKS: usize = 6;
/// How many levels may lie between an element and the descendant that it is known by, and between it and an ancestor that is known so.
const LEVELS_TO_CONTENT: usize = 6;
const LEVELS_TO_CONTAINER: usize = 4;
/// A mark that more elements have is not tried with a second one.
const MOST_SHARING: usize = 64;

#[derive(Clone)]
pub(super) struct Draft {
    /// What follows `//`.
    pub path: Path,
    pub cost: f64,
    /// What it goes by, such as `its id`.
    pub reason: String,
}

pub(super) struct Drafter<'d> {
    pub outline: Outline<'d>,
    census: Census,
    /// For each element that has been asked about, the cheapest mark that no other has.
    anchors: RefCell<FxHashMap<usize, Option<Draft>>>,
}

fn cheapest(drafts: impl IntoIterator<Item = Draft>) -> Option<Draft> {
    drafts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
}

impl<'d> Drafter<'d> {
    pub fn new(outline: Outline<'d>) -> Self {
        Self { census: Census::new(&outline), outline, anchors: RefCell::default() }
    }

    /// The cheapest first.
    pub fn drafts(&self, number: usize) -> Vec<Draft> {
        let entry = &self.outline[number];
        let mut all = self.by_marks(number, self.page());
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
        let steps: Vec<_> =
            self.marks(number).iter().map(|(mark, cost)| self.step(number, mark, *cost)).collect();
        let anchors = self
            .outline
            .ancestors(number)
            .take(ANCESTORS)
            .filter_map(|above| Some((self.anchor(above)?, self.outline[above].tag)));
        let inside: Vec<_> = anchors
            .take(3)
            .flat_map(|(anchor, tag)| {
                steps.iter().map(move |step| within(&anchor, tag, Way::Descendant, step))
            })
            .collect();
        [steps, inside].concat()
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
        let mut kept = 0;
        all.retain(|(mark, _)| {
            *mark == Mark::Tag || {
                kept += 1;
                kept <= MARKS
            }
        });
        all
    }

    fn step(&self, number: usize, mark: &Mark<'_>, cost: f64) -> Draft {
        let step = if mark.stands_alone() { Step::ANY } else { Step::to(&self.outline[number]) };
        Draft { path: step.with(mark.condition()).into(), cost, reason: format!("its {}", mark.described()) }
    }

    /// One mark, or two, that no other element in `range` has.
    fn by_marks(&self, number: usize, range: Range<usize>) -> Vec<Draft> {
        let (tag, is_page) = (self.outline[number].tag, range == self.page());
        let having = |mark| self.census.having(tag, mark, range.clone());
        let marks = self.marks(number);
        let (unique, common): (Vec<_>, Vec<_>) = marks.iter().partition(|(mark, _)| having(mark).len() == 1);
        // Within a near anchor, a bare tag says enough.
        let cost = |mark: &Mark<'_>, cost: f64| {
            if *mark == Mark::Tag && !is_page { cost.min(cost::TAG_NEAR_ANCHOR) } else { cost }
        };
        let mut all: Vec<_> =
            unique.iter().map(|(mark, own)| self.step(number, mark, cost(mark, *own))).collect();
        for (place, (first, first_cost)) in common.iter().enumerate() {
            for (second, second_cost) in &common[place + 1..] {
                let has_both = |other: &usize| self.census.having(tag, second, *other..other + 1).len() == 1;
                if having(first).len() <= MOST_SHARING && having(first).filter(has_both).count() == 1 {
                    let step = if first.stands_alone() { Step::ANY } else { Step::to(&self.outline[number]) };
                    all.push(Draft {
                        path: step.with(first.condition()).with(second.condition()).into(),
                        cost: first_cost + second_cost * cost::SHARE_OF_SECOND,
                        reason: format!("its {} and {}", first.described(), second.described()),
                    });
                }
            }
        }
        all
    }

    fn anchor(&self, number: usize) -> Option<Draft> {
        let find = || cheapest(self.by_marks(number, self.page()));
        self.anchors.borrow_mut().entry(number).or_insert_with(find).clone()
    }

    /// `input[@id=//label[normalize-space()='Email']/@for]`
    fn by_label(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        let names_it = Mark::Attribute("for".into(), entry.element.get("id")?);
        let label = &self.outline[self.census.having("label", &names_it, self.page()).next()?];
        let text = label.text.as_deref().filter(|text| !text.is_empty())?;
        let path = Step::to(entry).with([Condition::Label(text.to_owned())]).into();
        Some(Draft { path, cost: Mark::Text(text).cost(label)?, reason: "its label".to_owned() })
    }

    /// `tr[th[normalize-space()='Assam']]`. A wrapper that is put in later must not take the element's place.
    fn by_content(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        let own = self.marks(number).into_iter().find(|(mark, cost)| {
            *cost < cost::MOST_FOR_CONTAINER_GUARD && !matches!(mark, Mark::Tag | Mark::Text(_))
        });
        let is_alone = self.outline.ancestors(number).all(|above| self.outline[above].tag != entry.tag);
        let drafts = (number + 1..entry.end).take(DESCENDANTS).filter_map(|inner| {
            let between: Vec<_> = self
                .outline
                .ancestors(inner)
                .take_while(|above| *above != number)
                .take(LEVELS_TO_CONTENT)
                .collect();
            let anchor = self.anchor(inner).filter(|_| between.len() < LEVELS_TO_CONTENT)?;
            let is_only = is_alone && between.iter().all(|above| self.outline[*above].tag != entry.tag);
            let (has, distance) = if is_only && !between.is_empty() {
                (Condition::Has(Way::Descendant, anchor.path), cost::ANY_DEPTH)
            } else {
                let down =
                    |path, above: &usize| Path::from(Step::to(&self.outline[*above])).then(Way::Child, path);
                (
                    Condition::Has(Way::Child, between.iter().fold(anchor.path, down)),
                    cost::EACH_LEVEL * between.len() as f64,
                )
            };
            let guard = own.as_ref().filter(|_| !is_only).and_then(|(mark, _)| mark.condition());
            Some(Draft {
                path: Step::to(entry).with(guard).with([has]).into(),
                cost: anchor.cost + distance + cost::BY_CONTENT,
                reason: format!("the `{}` in it, by {}", self.outline[inner].tag, anchor.reason),
            })
        });
        cheapest(drafts)
    }

    /// `dt[normalize-space()='Price']/following-sibling::*[1][self::dd]`
    fn by_sibling(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        cheapest([(-1, Way::Next, "after"), (1, Way::Previous, "before")].into_iter().filter_map(
            |(offset, way, word)| {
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
                    path: anchor.path.then(way, Step::to(entry).with(self.guard(number))),
                    cost: anchor.cost + cost,
                    reason: format!("its place {word} a `{tag}`, which is known by {}", anchor.reason),
                })
            },
        ))
    }

    /// `*[@id='order']//button`
    fn by_ancestor(&self, number: usize) -> Vec<Draft> {
        let mut all = Vec::new();
        let needs_none = self.by_marks(number, self.page());
        for (level, above) in self.outline.ancestors(number).take(ANCESTORS).enumerate() {
            let mut steps = self.by_marks(number, above + 1..self.outline[above].end);
            steps.retain(|step| needs_none.iter().all(|alone| alone.path != step.path));
            let inside = cheapest(steps).map(|step| (Way::Descendant, step));
            let is_only_child = level == 0 && self.outline[number].of_type.1 == 1;
            let child = is_only_child.then(|| (Way::Child, self.step(number, &Mark::Tag, cost::ONLY_CHILD)));
            let Some((way, step)) =
                inside.into_iter().chain(child).min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
            else {
                break;
            };
            let anchor = cheapest(
                self.anchor(above)
                    .into_iter()
                    .chain(self.by_content(above).filter(|_| level < LEVELS_TO_CONTAINER)),
            );
            all.extend(anchor.map(|anchor| within(&anchor, self.outline[above].tag, way, &step)));
        }
        all
    }

    /// The element's best mark, so that a stale position finds nothing.
    fn guard(&self, number: usize) -> Option<Condition> {
        let best = self
            .marks(number)
            .into_iter()
            .find(|(mark, own)| *mark != Mark::Tag && *own < cost::MOST_FOR_POSITION_GUARD);
        best?.0.condition()
    }

    /// `tbody/tr[2]/td`, from a child of `ancestor` down to the element.
    fn positions(&self, number: usize, ancestor: usize, guard: Option<Condition>) -> Path {
        let step = |inner: usize| {
            let (position, count) = self.outline[inner].of_type;
            Step::to(&self.outline[inner]).with((count > 1).then_some(Condition::Position(position)))
        };
        let between = self.outline.ancestors(number).take_while(|above| *above != ancestor);
        between.fold(step(number).with(guard).into(), |path, above| {
            Path::from(step(above)).then(Way::Child, path)
        })
    }

    /// `*[@id='teas']/tbody/tr[2]/td`, from the nearest anchor.
    fn by_position(&self, number: usize, is_guarded: bool) -> Option<Draft> {
        let firm = |above| {
            Some((above, self.anchor(above).filter(|anchor| anchor.cost < cost::MOST_FOR_POSITION_ANCHOR)?))
        };
        let (above, anchor) = self.outline.ancestors(number).find_map(firm)?;
        let (guard, risk) =
            if is_guarded { (self.guard(number), 0.0) } else { (None, cost::UNGUARDED_POSITION) };
        Some(Draft {
            reason: format!(
                "its position within the `{}` that is known by {}",
                self.outline[above].tag, anchor.reason
            ),
            path: anchor.path.then(Way::Child, self.positions(number, above, guard)),
            cost: cost::POSITION + anchor.cost + risk,
        })
    }

    /// The ways to reach the element from an ancestor that the search starts at, the cheapest first.
    pub fn inside(&self, number: usize, scope: usize) -> Vec<(Way, Draft)> {
        let marked = self.by_marks(number, scope + 1..self.outline[scope].end);
        let mut all: Vec<_> =
            marked.into_iter().chain(self.shared(number)).map(|draft| (Way::Descendant, draft)).collect();
        all.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        let path = self.positions(number, scope, None);
        all.push((Way::Child, Draft { path, cost: cost::POSITION, reason: "its position".to_owned() }));
        all
    }
}

fn within(anchor: &Draft, tag: &str, way: Way, step: &Draft) -> Draft {
    Draft {
        path: anchor.path.clone().then(way, step.path.clone()),
        cost: anchor.cost * cost::SHARE_OF_SECOND + step.cost + cost::WITHIN_ANCHOR,
        reason: format!("{}, within the `{tag}` that is known by {}", step.reason, anchor.reason),
    }
}
