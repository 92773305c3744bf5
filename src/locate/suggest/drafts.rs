//! The ways to single an element out, each as an XPath with its cost.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::census::Census;
use super::marks::{self, Mark, literal, node_test};
use crate::locate::outline::Outline;

/// How many ancestors, descendants and marks of one element are tried.
const ANCESTORS: usize = 12;
const DESCENDANTS: usize = 40;
const MARKS: usize = 6;
/// The cost of a position, which is above that of any other way.
const POSITION: f64 = 14.0;

#[derive(Clone)]
pub(super) struct Draft {
    /// What follows `//`.
    pub path: String,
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
            .flat_map(|(anchor, tag)| steps.iter().map(move |step| within(&anchor, tag, "//", step)))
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
        let test = if mark.stands_alone() { "*".to_owned() } else { node_test(&self.outline[number]) };
        Draft { path: test + mark.predicate().as_str(), cost, reason: format!("its {}", mark.described()) }
    }

    /// One mark, or two, that no other element in `range` has.
    fn by_marks(&self, number: usize, range: Range<usize>) -> Vec<Draft> {
        let (tag, is_page) = (self.outline[number].tag, range == self.page());
        let having = |mark| self.census.having(tag, mark, range.clone());
        let marks = self.marks(number);
        let (unique, common): (Vec<_>, Vec<_>) = marks.iter().partition(|(mark, _)| having(mark).len() == 1);
        // Within a near anchor, a bare tag says enough.
        let cost =
            |mark: &Mark<'_>, cost: f64| if *mark == Mark::Tag && !is_page { cost.min(3.4) } else { cost };
        let mut all: Vec<_> =
            unique.iter().map(|(mark, own)| self.step(number, mark, cost(mark, *own))).collect();
        for (place, (first, first_cost)) in common.iter().enumerate() {
            for (second, second_cost) in &common[place + 1..] {
                let has_both = |other: &usize| self.census.having(tag, second, *other..other + 1).len() == 1;
                if having(first).len() <= 64 && having(first).filter(has_both).count() == 1 {
                    let Draft { path, reason, .. } = self.step(number, first, 0.0);
                    let reason = format!("{reason} and {}", second.described());
                    all.push(Draft {
                        path: path + second.predicate().as_str(),
                        cost: first_cost + second_cost * 0.7,
                        reason,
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
        let path = format!("{}[@id=//label[normalize-space()={}]/@for]", node_test(entry), literal(text));
        Some(Draft { path, cost: Mark::Text(text).cost(label)?, reason: "its label".to_owned() })
    }

    /// `tr[th[normalize-space()='Assam']]`. A wrapper that is put in later must not take the element's place.
    fn by_content(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        let own = self
            .marks(number)
            .into_iter()
            .find(|(mark, cost)| *cost < 5.0 && !matches!(mark, Mark::Tag | Mark::Text(_)));
        let is_alone = self.outline.ancestors(number).all(|above| self.outline[above].tag != entry.tag);
        let drafts = (number + 1..entry.end).take(DESCENDANTS).filter_map(|inner| {
            let between: Vec<_> =
                self.outline.ancestors(inner).take_while(|above| *above != number).take(6).collect();
            let anchor = self.anchor(inner).filter(|_| between.len() < 6)?;
            let is_only = is_alone && between.iter().all(|above| self.outline[*above].tag != entry.tag);
            let (way, cost): (String, _) = match is_only && !between.is_empty() {
                true => (".//".to_owned(), 0.3),
                false => (
                    between.iter().rev().map(|above| node_test(&self.outline[*above]) + "/").collect(),
                    0.6 * between.len() as f64,
                ),
            };
            let guard =
                own.as_ref().filter(|_| !is_only).map(|(mark, _)| mark.predicate()).unwrap_or_default();
            Some(Draft {
                path: format!("{}{guard}[{way}{}]", node_test(entry), anchor.path),
                cost: anchor.cost + cost + 2.0,
                reason: format!("the `{}` in it, by {}", self.outline[inner].tag, anchor.reason),
            })
        });
        cheapest(drafts)
    }

    /// `dt[normalize-space()='Price']/following-sibling::*[1][self::dd]`
    fn by_sibling(&self, number: usize) -> Option<Draft> {
        let entry = &self.outline[number];
        cheapest([(-1, "following", "after"), (1, "preceding", "before")].into_iter().filter_map(
            |(offset, axis, word)| {
                let other = self.outline.sibling(number, offset)?;
                let (anchor, tag) = (self.anchor(other)?, self.outline[other].tag);
                // Among its like, the neighbour is just a position. After a caption, it is what the caption is for.
                let cost = match tag {
                    "label" | "dt" | "th" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6"
                        if offset < 0 && tag != entry.tag =>
                    {
                        2.0
                    }
                    _ if tag != entry.tag => 6.0,
                    _ => 9.0,
                };
                Some(Draft {
                    path: format!("{}/{axis}-sibling::*[1]/self::{}", anchor.path, self.guarded(number)),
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
            let (tag, siblings) = (self.outline[number].tag, &self.outline[above].children);
            let mut steps = self.by_marks(number, above + 1..self.outline[above].end);
            steps.retain(|step| needs_none.iter().all(|alone| alone.path != step.path));
            let inside = cheapest(steps).map(|step| ("//", step));
            let is_only_child = level == 0
                && siblings.iter().filter(|other| self.outline[**other].tag == tag).take(2).count() == 1;
            let child = is_only_child.then(|| ("/", self.step(number, &Mark::Tag, 4.0)));
            let Some((way, step)) =
                inside.into_iter().chain(child).min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
            else {
                break;
            };
            let anchor =
                cheapest(self.anchor(above).into_iter().chain(self.by_content(above).filter(|_| level < 4)));
            all.extend(anchor.map(|anchor| within(&anchor, self.outline[above].tag, way, &step)));
        }
        all
    }

    /// The element's name with its best mark, so that a stale position finds nothing.
    fn guarded(&self, number: usize) -> String {
        let best = self.marks(number).into_iter().find(|(mark, cost)| *mark != Mark::Tag && *cost < 9.0);
        node_test(&self.outline[number]) + best.map(|(mark, _)| mark.predicate()).unwrap_or_default().as_str()
    }

    /// `*[@id='teas']/tbody/tr[2]/td`, from the nearest anchor.
    fn by_position(&self, number: usize, is_guarded: bool) -> Option<Draft> {
        let mut path = String::new();
        for (level, inner) in std::iter::once(number).chain(self.outline.ancestors(number)).enumerate() {
            let (entry, parent) = (&self.outline[inner], self.outline[inner].parent?);
            let alike = |others: &[usize]| {
                others.iter().filter(|other| self.outline[**other].tag == entry.tag).count()
            };
            let siblings = &self.outline[parent].children;
            let position = if alike(siblings) > 1 {
                format!("[{}]", alike(&siblings[..=entry.index]))
            } else {
                String::new()
            };
            let (test, guarded) = (node_test(entry), self.guarded(inner));
            path = format!(
                "/{test}{position}{}{path}",
                if level == 0 && is_guarded { &guarded[test.len()..] } else { "" }
            );
            if let Some(anchor) = self.anchor(parent).filter(|anchor| anchor.cost < 6.0) {
                let reason = format!(
                    "its position within the `{}` that is known by {}",
                    self.outline[parent].tag, anchor.reason
                );
                return Some(Draft {
                    path: anchor.path + path.as_str(),
                    cost: POSITION + anchor.cost + f64::from(!is_guarded),
                    reason,
                });
            }
        }
        None
    }
}

fn within(anchor: &Draft, tag: &str, way: &str, step: &Draft) -> Draft {
    Draft {
        path: [&anchor.path, way, &step.path].concat(),
        cost: anchor.cost * 0.7 + step.cost + 0.5,
        reason: format!("{}, within the `{tag}` that is known by {}", step.reason, anchor.reason),
    }
}
