//! Conditions, each tested on a whole set of candidates at once.

use memchr::memmem::Finder;
use rustc_hash::{FxHashMap, FxHashSet};

use super::executor::Executor;
use super::plan::{Condition, Nodes, TextMatch};
use super::residual::Focus;
use super::sequences::{Sequences, in_parts};
use super::sets::sieve;
use crate::compile::ir::{AttributeTest, Match, Series, Test};
use crate::diagnostic::Result;
use crate::engine::aria::Page;
use crate::engine::document::index::{Id, Label};
use crate::markup::{collapse, is_space, words};

impl Executor<'_, '_> {
    pub(super) fn keep_all(&self, conditions: &[Condition], candidates: Vec<Id>) -> Result<Vec<Id>> {
        conditions.iter().try_fold(candidates, |candidates, condition| self.keep(condition, candidates))
    }

    /// Those of `candidates` that meet the condition.
    pub(super) fn keep(&self, condition: &Condition, mut candidates: Vec<Id>) -> Result<Vec<Id>> {
        let index = self.index;
        match condition {
            _ if candidates.is_empty() => {}
            Condition::Constant(truth) => candidates.retain(|_| *truth),
            Condition::All(all) => return self.keep_all(all, candidates),
            Condition::Not(inner) => {
                return Ok(sieve(candidates.clone(), &self.keep(inner, candidates)?, false));
            }
            Condition::Any(all) => {
                let failing = all.iter().try_fold(candidates.clone(), |rest, one| {
                    self.keep(one, rest.clone()).map(|met| sieve(rest, &met, false))
                })?;
                return Ok(sieve(candidates, &failing, false));
            }
            Condition::Exists(nodes) => return self.having(nodes, candidates),
            Condition::Member(nodes) => {
                return Ok(sieve(candidates.clone(), &self.select(nodes, &candidates, false)?, true));
            }
            Condition::Attribute(test) => self.keep_by_attribute(test, &mut candidates),
            Condition::Text(nodes, test) => {
                let holds = test.matcher();
                match nodes {
                    None => candidates.retain(|id| holds(index.text(*id))),
                    Some(nodes) => {
                        let firsts = self.firsts(nodes, &candidates)?;
                        retain_by(
                            &mut candidates,
                            firsts.into_iter().map(|first| holds(first.map_or("", |id| index.text(id)))),
                        );
                    }
                }
            }
            Condition::SameText(nodes) => {
                let texts = self.texts(nodes, &candidates)?;
                candidates.retain(|id| texts.contains(index.text(*id)));
            }
            Condition::AmongTexts(residual, nodes) => {
                let texts = self.texts(nodes, &candidates)?;
                let verdicts = self.compute(residual, &Focus::each(&candidates), |value| {
                    texts.contains(&*value.into_string())
                })?;
                retain_by(&mut candidates, verdicts);
            }
            Condition::SharedText(left, right) => {
                let mut verdicts = Vec::with_capacity(candidates.len());
                in_parts(&candidates, &mut |part| {
                    let (left, right) = (self.lists(left, part)?, self.lists(right, part)?);
                    verdicts.extend(self.share_text(&left, &right));
                    Ok(())
                })?;
                retain_by(&mut candidates, verdicts);
            }
            Condition::NthElement(series) => {
                candidates.retain(|id| series.has(index.element_position(*id, series.from_end)))
            }
            Condition::NthOfType(series) => {
                let types = self.types();
                let wanted: FxHashSet<usize> = candidates.iter().map(|id| types[index.label(*id)]).collect();
                let is_wanted: Vec<bool> = types.iter().map(|label| wanted.contains(label)).collect();
                let siblings = self.siblings(&candidates, |id| is_wanted[index.label(id)]);
                return Ok(sieve(
                    candidates,
                    &self.at_positions(*series, &siblings, |id| types[index.label(id)]),
                    true,
                ));
            }
            Condition::NthMatching(series, among) => {
                let siblings = self.keep(among, self.set(self.siblings(&candidates, |_| true)))?;
                return Ok(sieve(candidates, &self.at_positions(*series, &siblings, |_| 0), true));
            }
            Condition::Root => candidates.retain(|id| {
                !index
                    .parent(*id)
                    .is_some_and(|parent| index.is_element(parent) || index.is_shadow_root(parent))
            }),
            Condition::ShadowRoot => candidates.retain(|id| index.is_shadow_root(*id)),
            Condition::Empty => candidates.retain(|id| {
                !index.children(*id).any(|child| index.is_element(child) || index.is_text(child))
            }),
            Condition::Native(Test::Aria(test)) => {
                let page = Page { index, markup: self.engine.markup };
                let each = candidates.iter().map(|id| {
                    super::patience::check()
                        .and_then(|()| page.passes(test, *id, &self.engine.states, &self.engine.budget))
                });
                let verdicts = each.collect::<Result<Vec<_>>>()?;
                retain_by(&mut candidates, verdicts);
            }
            Condition::Native(test) => candidates.retain(|id| self.engine.test(test, index.node(*id))),
            Condition::Computed(residual) => {
                let verdicts = self.compute(residual, &Focus::each(&candidates), |value| value.boolean())?;
                retain_by(&mut candidates, verdicts);
            }
        }
        Ok(candidates)
    }

    fn texts(&self, nodes: &Nodes, contexts: &[Id]) -> Result<FxHashSet<&str>> {
        Ok(self.select(nodes, contexts, false)?.into_iter().map(|id| self.index.text(id)).collect())
    }

    /// For each context, whether its two lists have a text in common. Only the shorter list is gone through.
    fn share_text(&self, left: &Sequences, right: &Sequences) -> Vec<bool> {
        let sides = [left, right].map(|lists| {
            let mut places = FxHashMap::<&str, Vec<usize>>::default();
            lists
                .pool
                .iter()
                .enumerate()
                .for_each(|(place, id)| places.entry(self.index.text(*id)).or_default().push(place));
            (lists, places)
        });
        let shares = |context: usize| {
            let longer = usize::from(left.ranges[context].len() < right.ranges[context].len());
            let ((many, places), (few, _)) = (&sides[longer], &sides[1 - longer]);
            let range = &many.ranges[context];
            few.get(context).iter().filter_map(|id| places.get(self.index.text(*id))).any(|places| {
                places
                    .get(places.partition_point(|place| *place < range.start))
                    .is_some_and(|place| *place < range.end)
            })
        };
        (0..left.ranges.len()).map(shares).collect()
    }

    fn keep_by_attribute(&self, test: &AttributeTest, candidates: &mut Vec<Id>) {
        let named = self.attributes_named(&test.name);
        let holds = |id: Id| {
            test.value.as_ref().is_none_or(|value| {
                let on_html = matches!(self.index.labels()[self.index.label(id)], Label::Attribute(name) if name.on_html);
                value.matches(self.index.text(id), on_html)
            })
        };
        candidates.retain(|id| {
            self.index.attributes(*id).any(|attribute| self.passes(&named, attribute) && holds(attribute))
        });
    }

    /// For each label, the first label of the same element type. Labels differ by prefix too.
    fn types(&self) -> Vec<usize> {
        let mut first = FxHashMap::default();
        let type_of = |(place, label): (usize, &Label<'_>)| match *label {
            Label::Element(name) => {
                *first.entry((name.namespace.map(str::as_ptr), name.local.as_ptr())).or_insert(place)
            }
            _ => place,
        };
        self.index.labels().iter().enumerate().map(type_of).collect()
    }

    /// The candidates' sibling elements, themselves included, in no order.
    fn siblings(&self, candidates: &[Id], wanted: impl Fn(Id) -> bool) -> Vec<Id> {
        let parents = self.set(candidates.iter().filter_map(|id| self.index.parent(*id)).collect());
        let top = candidates.first().copied().filter(|id| self.index.parent(*id).is_none());
        top.into_iter()
            .chain(parents.into_iter().flat_map(|parent| self.index.children(parent)))
            .filter(|id| self.index.is_element(*id) && wanted(*id))
            .collect()
    }

    /// Those of `members` whose position, among the members of the same parent and kind, is in the series.
    fn at_positions(&self, series: Series, members: &[Id], kind: impl Fn(Id) -> usize) -> Vec<Id> {
        let mut keyed: Vec<_> =
            members.iter().map(|id| ((self.index.parent(*id), kind(*id) as u32), *id)).collect();
        keyed.sort();
        let groups = keyed.chunk_by(|a, b| a.0 == b.0);
        self.set(
            groups
                .flat_map(|group| {
                    (1..)
                        .zip(group)
                        .filter(move |(position, _)| series.contains(*position, group.len()))
                        .map(|(_, (_, id))| *id)
                })
                .collect(),
        )
    }
}

fn retain_by(candidates: &mut Vec<Id>, verdicts: impl IntoIterator<Item = bool>) {
    let mut verdicts = verdicts.into_iter();
    candidates.retain(|_| verdicts.next() == Some(true));
}

impl TextMatch {
    fn matcher(&self) -> impl Fn(&str) -> bool {
        let finder = Finder::new(&self.text);
        // Collapsing white space neither makes nor breaks a word.
        let collapsed = self.collapsed && (self.how != Match::Contains || self.text.contains(is_space));
        move |value| match (self.how, collapsed) {
            (Match::Contains, false) => finder.find(value.as_bytes()).is_some(),
            (Match::Equals | Match::Differs, true) => {
                collapses_to(value, &self.text) == (self.how == Match::Equals)
            }
            (how, true) => how.holds(&collapse(value), &self.text),
            (how, false) => how.holds(value, &self.text),
        }
    }
}

/// Whether `collapse(value)` is `text`, without reading on after the first difference.
fn collapses_to(value: &str, text: &str) -> bool {
    let value = value.trim_start_matches(is_space);
    value.bytes().next() == text.bytes().next() && (text.is_empty() || words(value).eq(text.split(' ')))
}
