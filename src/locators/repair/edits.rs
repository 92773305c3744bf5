//! The edits of a locator that may find its element again, the smallest first. Each keeps every claim.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Case;
use super::claims::{Pair, is_item, quoted};
use super::hooks::{Hook, Rename, attribute_test, hooks_in};
use super::matching::weights::edit;
use super::names::{Control, Name, button_value};
use super::pairing::Pairing;
use super::reading::{Atom, Link, Meaning, Reading, leads, sources, spliced};
use super::signs::is_unmarked;
use crate::compile::ir::{Axis, TextTest};
use crate::markup::{XHTML, collapse, is_spellable, write_xpath_literal};
use crate::{Element, Query, Target};

/// How many edited locators are run on the page.
const TRIED: usize = 300;
/// How many other hooks of an element are tried in the place of one.
const OTHER_HOOKS: usize = 3;
/// How many new wrappers may stand between an element and the sibling that it followed.
const WRAPPERS: usize = 2;

/// One way to write a part of the locator.
#[derive(Clone, Default)]
pub(super) struct Variant {
    cost: u32,
    edits: Vec<(Range<usize>, String)>,
    renames: Vec<Rename>,
}

impl Variant {
    pub fn new(cost: u32, range: Range<usize>, text: String) -> Self {
        Self { cost, edits: vec![(range, text)], renames: Vec::new() }
    }
}

pub(super) struct Edited {
    pub text: String,
    pub renames: Vec<Rename>,
}

/// What is known of a locator once its claims are seen to hold.
#[derive(Default)]
pub(super) struct Edits {
    /// The variants of each part, the cheapest first.
    parts: Vec<Vec<Variant>>,
    /// Whether it has a claim or an item's position, which a locator that is written anew would lose.
    pub has_claims: bool,
    /// Whether a claim can be kept only in XPath.
    pub needs_xpath: bool,
}

pub(super) struct Editor<'a, 'd> {
    pub pairing: &'a Pairing<'d>,
    pub case: &'a Case<'a, 'd>,
    pub reading: &'a Reading,
    /// Whether the locator may be made to find less.
    pub may_narrow: bool,
}

impl<'d> Editor<'_, 'd> {
    /// The error is the claim that no longer holds.
    pub fn edits(&self, target: Pair) -> Result<Edits, String> {
        let mut edits = Edits::default();
        let (links, whole) = (&self.reading.links, self.reading.query.parsed());
        let Some(olds) = self.reading.bind(&self.pairing.old, target.0) else {
            edits.has_claims = true;
            edits.parts.push(vec![self.with_renames(whole, 0..self.reading.text().len(), target)?]);
            return Ok(edits);
        };
        let news = self.counterparts(&olds, target.1);
        let mut above: Option<(usize, usize)> = None;
        for (place, link) in links.iter().enumerate() {
            let is_counted = link.is_positional() && self.counted(link, olds[place]).is_some();
            edits.has_claims |= is_counted || link.has(|meaning| *meaning == Meaning::Claim);
            let Some(new) = news[place] else {
                self.check_dropped(link, olds[place], target)?;
                continue;
            };
            edits.parts.push(self.routes(above, place, new));
            self.link(link, (olds[place], new), place + 1 == links.len(), &mut edits)?;
            above = Some((place, new));
        }
        Ok(edits)
    }

    /// The new element for each link, from the last one back. `None` is a container that has gone.
    fn counterparts(&self, olds: &[usize], target: usize) -> Vec<Option<usize>> {
        let (links, after) = (&self.reading.links, self.pairing.later());
        let mut news = vec![None; links.len()];
        let (mut below, mut way) = (target, links[links.len() - 1].axis);
        news[links.len() - 1] = Some(target);
        for place in (0..links.len() - 1).rev() {
            let (link, paired) = (&links[place], self.pairing.matching.pair(olds[place]));
            let goes_down = matches!(way, Some(Axis::Child | Axis::Descendant));
            let mut possible = sources(after, if goes_down { Some(Axis::Descendant) } else { way }, below);
            if matches!(way, Some(Axis::Next | Axis::FollowingSibling)) {
                let wrappers = after.ancestors(below).take(WRAPPERS);
                possible.extend(
                    wrappers.flat_map(|own| sources(after, way, own)).filter(|own| Some(*own) == paired),
                );
            }
            let scope = self.case.scopes[1].and_then(|scope| after.number(scope));
            possible.retain(|own| {
                !goes_down
                    || !link.goes_down()
                    || self.leaves_scope()
                    || scope.is_none_or(|scope| *own > scope)
            });
            let is_tagged =
                |own: &usize| link.tag.as_ref().is_none_or(|tag| tag.eq_ignore_ascii_case(after[*own].tag));
            let is_named = link.has(|meaning| !matches!(meaning, Meaning::Position { .. }));
            let fits = |own: &&usize| {
                is_tagged(own)
                    && link.atoms.iter().all(|atom| {
                        matches!(atom.meaning, Meaning::Position { .. }) || self.holds(atom, **own)
                    })
            };
            let paired = paired.filter(|own| possible.contains(own));
            let is_item_too = |own: &&usize| is_item(&self.pairing.old, olds[place]) && is_item(after, **own);
            let parent = possible.first().filter(|own| way == Some(Axis::Child) && fits(own));
            let found = paired
                .filter(|own| fits(&own))
                .or_else(|| {
                    possible
                        .iter()
                        .filter(|_| is_named || link.axis == Some(Axis::Descendant))
                        .find(fits)
                        .copied()
                })
                .or(paired)
                .or_else(|| possible.iter().find(is_item_too).or(parent).copied())
                .or_else(|| possible.first().copied().filter(|_| !goes_down));
            if let Some(found) = found {
                (news[place], below, way) = (Some(found), found, link.axis);
            }
        }
        news
    }

    fn leaves_scope(&self) -> bool {
        self.reading.language == Target::Css || self.reading.query.parsed().searches_page()
    }

    fn holds(&self, atom: &Atom, other: usize) -> bool {
        let element = self.pairing.later()[other].element;
        let found = self.reading.test_of(atom).and_then(|test| (self.case.run)(&test, Some(element)));
        found.is_some_and(|found| !found.is_empty())
    }

    fn check_dropped(&self, link: &Link, one: usize, target: Pair) -> Result<(), String> {
        let spelled = self.reading.text()[link.tag_range.start..link.range.end].trim();
        let is_claimed = link.has(|meaning| match meaning {
            Meaning::Hook(hook) => !hook.states().is_empty(),
            Meaning::Claim => true,
            Meaning::Position { .. } => {
                self.counted(link, one).is_some() && self.pairing.old[one].of_type.1 > 1
            }
        });
        if is_claimed || !link.goes_down() {
            return Err(format!("it is no longer found by way of `{spelled}`"));
        }
        if link.has(|meaning| matches!(meaning, Meaning::Hook(_))) {
            // A control is known by its name. Anything else is known by where it is, as an item in the cart.
            let is_still_there = self
                .pairing
                .matching
                .pair(one)
                .is_some_and(|same| link.atoms.iter().all(|atom| self.holds(atom, same)));
            if is_still_there && Control::of(self.pairing.old[target.0].element).is_none() {
                return Err(format!("it is no longer within `{spelled}`"));
            }
            self.pairing.check_rehooked(target)?;
        }
        Ok(())
    }

    /// The ways from the last link that has an element, or from the start, to this link's element.
    fn routes(&self, above: Option<(usize, usize)>, place: usize, to: usize) -> Vec<Variant> {
        let (links, after) = (&self.reading.links, self.pairing.later());
        let (link, is_css) = (&links[place], self.reading.language == Target::Css);
        let scope =
            self.case.scopes[1].and_then(|scope| after.number(scope)).filter(|_| !self.leaves_scope());
        let from = above.map(|(_, from)| from).or(scope);
        let is_next = above.map_or(0, |(place, _)| place + 1) == place;
        let is_direct =
            from.map_or(link.axis != Some(Axis::Child) || to == 0, |from| leads(after, from, link.axis, to));
        let mut all = Vec::from_iter((is_next && (is_direct || !link.goes_down())).then(Variant::default));
        if !link.goes_down() {
            // A field that followed its label may now be within a wrapper that does.
            let mut wrappers = after.ancestors(to).take(WRAPPERS).filter(|_| is_next && !is_direct);
            let wrapper = wrappers.find(|own| from.is_some_and(|from| leads(after, from, link.axis, *own)));
            if let Some(tag) = wrapper.and_then(|own| self.tag_of(own)) {
                let text = if is_css { format!("{tag} ") } else { format!("{tag}[1]//") };
                all.push(Variant::new(edit::WIDER_STEP, link.tag_range.start..link.tag_range.start, text));
            }
            return all;
        }
        let range =
            above.map_or(links[0].range.start, |(place, _)| links[place].range.end)..link.tag_range.start;
        let dot = if range.start == 0 && !is_css && !self.reading.text().starts_with('/') { "." } else { "" };
        let [child, descendant] = match (is_css, above) {
            (true, None) => ["", ""],
            (true, _) => [" > ", " "],
            (false, _) => ["/", "//"],
        };
        let is_parent = from.is_some() && from == after[to].parent && link.axis == Some(Axis::Child);
        let joint = if is_parent { child } else { descendant };
        all.push(Variant::new(edit::WIDER_STEP, range.clone(), format!("{dot}{joint}")));
        if self.is_positional() && (from.is_some() || self.reading.is_absolute()) {
            let mut between: Vec<_> = after.ancestors(to).take_while(|own| Some(*own) != from).collect();
            between.reverse();
            let path: String =
                between.iter().map(|own| self.exact_step(*own) + if is_css { " > " } else { "/" }).collect();
            all.push(Variant::new(edit::NEW_PATH, range, format!("{dot}{child}{path}")));
        }
        all
    }

    fn is_positional(&self) -> bool {
        self.reading.is_absolute() || self.reading.links.iter().any(Link::is_positional)
    }

    fn tag_of(&self, other: usize) -> Option<&'d str> {
        let entry = &self.pairing.later()[other];
        let is_plain =
            self.reading.language == Target::Css || entry.element.namespace().is_none_or(|own| own == XHTML);
        Some(entry.tag).filter(|tag| is_plain && is_spellable(tag) && !tag.contains('.'))
    }

    fn exact_step(&self, other: usize) -> String {
        let tag = self.tag_of(other);
        tag.unwrap_or("*").to_owned() + self.position_of(other, tag.is_some()).unwrap_or_default().as_str()
    }

    /// `None` where it has no like sibling.
    fn position_of(&self, other: usize, has_tag: bool) -> Option<String> {
        let entry = &self.pairing.later()[other];
        (entry.of_type.1 > 1 || !has_tag).then(|| match self.reading.language {
            Target::Css => format!(":nth-child({})", entry.position),
            _ => format!("[{}]", if has_tag { entry.of_type.0 } else { entry.position }),
        })
    }

    fn link(&self, link: &Link, pair: Pair, is_target: bool, edits: &mut Edits) -> Result<(), String> {
        let new = self.pairing.later()[pair.1].element;
        if link.tag.as_ref().is_some_and(|tag| !tag.eq_ignore_ascii_case(new.local_name())) {
            let was = self.pairing.old[pair.0].tag;
            if is_unmarked(was, new.local_name()) {
                return Err(format!("it is no longer marked with `<{was}>`"));
            }
            let tag = self.tag_of(pair.1).unwrap_or("*").to_owned();
            edits.parts.push(vec![Variant::new(edit::RENAME, link.tag_range.clone(), tag)]);
        }
        for atom in &link.atoms {
            let variants = match &atom.meaning {
                Meaning::Position { place, from_end } => {
                    self.positions(link, atom, (*place, *from_end), pair)?
                }
                _ if self.holds(atom, pair.1) => continue,
                Meaning::Hook(hook) => self.rehooked(link, atom, hook, pair, is_target)?,
                Meaning::Claim => self.claim(atom, pair, edits)?,
            };
            edits.parts.push(variants);
        }
        // More elements may fit the link than did.
        let end = link.range.end..link.range.end;
        let mut more = vec![Variant::default()];
        if self.may_narrow
            && !link.is_positional()
            && link.axis.is_some()
            && !self.reading.text()[..end.start].ends_with('.')
        {
            let hooks = Hook::all_of(new).into_iter().take(OTHER_HOOKS);
            more.extend(hooks.map(|hook| Variant::new(edit::ADDED_HOOK, end.clone(), self.bracketed(&hook))));
            let is_bare = link.atoms.is_empty() && link.axis == Some(Axis::Child) && self.is_positional();
            let position = self.position_of(pair.1, link.tag.is_some()).filter(|_| is_bare);
            more.extend(position.map(|position| Variant::new(edit::POSITION, end, position)));
        }
        edits.parts.push(more);
        Ok(())
    }

    fn bracketed(&self, hook: &Hook) -> String {
        let written = hook.written(self.reading.language);
        if self.reading.language == Target::Css { written } else { format!("[{written}]") }
    }

    fn rehooked(
        &self,
        link: &Link,
        atom: &Atom,
        hook: &Hook,
        pair: Pair,
        is_target: bool,
    ) -> Result<Vec<Variant>, String> {
        let (pairing, elements) = (self.pairing, self.pairing.elements(pair));
        if !hook.holds(elements[0]) {
            return Err(format!("it no longer has the {hook}"));
        }
        let spelled = &self.reading.text()[atom.range.clone()];
        let successors = hook.successors(elements).into_iter().map(|new| (edit::RENAME, new));
        let others =
            Hook::all_of(elements[1]).into_iter().take(OTHER_HOOKS).map(|new| (edit::OTHER_HOOK, new));
        let mut all = Vec::new();
        for (rank, (cost, new)) in (0..).zip(successors.chain(others)) {
            if pairing.check_renamed(hook, Some(&new), pair).is_ok() {
                let mut text = hook.respelled(spelled, &new, self.reading.language);
                // A class tells less than the name that it replaces, so the tag goes with it.
                if text.starts_with('.')
                    && hook.attribute != "class"
                    && link.tag_range.start == atom.range.start
                {
                    text.insert_str(0, self.tag_of(pair.1).unwrap_or_default());
                }
                let renames = vec![Rename { old: hook.clone(), new }];
                all.push(Variant { renames, ..Variant::new(cost + rank, atom.range.clone(), text) });
            }
        }
        let dropping = pairing.check_renamed(hook, None, pair);
        if all.is_empty() {
            dropping.clone()?;
        }
        pairing.check_rehooked(pair)?;
        // A bare tag would be more brittle than the old locator.
        let is_left_bare = link.atoms.len() == 1 && (is_target || link.tag.is_none());
        if let Some(whole) = atom.whole.clone().filter(|_| dropping.is_ok() && !is_left_bare) {
            all.push(Variant::new(edit::DROPPED_HOOK, whole, String::new()));
        }
        Ok(all)
    }

    /// A claim that fails as it is written may still hold: with a hook in it renamed, or said as another tag says it.
    fn claim(&self, atom: &Atom, pair: Pair, edits: &mut Edits) -> Result<Vec<Variant>, String> {
        let [old, new] = self.pairing.elements(pair);
        let is_xpath = self.reading.language == Target::XPath;
        let is_retagged = old.local_name() != new.local_name() && Control::of(old) == Control::of(new);
        let caption = button_value(old).map_or_else(|| collapse(&old.text_content()), str::to_owned);
        let asked = attribute_test(&atom.expr);
        let is_of = |name: &str| asked.as_ref().is_some_and(|test| test.attribute == name && test.holds(old));
        let asks_caption = is_of("value") && button_value(old).is_some()
            || TextTest::of(&atom.expr).is_some_and(|test| asked.is_none() && test.text.trim() == caption);
        let is_by_type = is_of("type")
            && is_retagged
            && Name::of(old).change(&Name::of(new)).is_none()
            && (Control::of(old) != Some(Control::Pressed)
                || new.get("type").unwrap_or("submit") == old.get("type").unwrap_or_default());
        let text = match button_value(new) {
            Some(value) if asks_caption && is_retagged && value == caption => {
                Some(Hook::new("value", value).written(self.reading.language))
            }
            None if asks_caption && collapse(&new.text_content()) == caption
                || is_by_type && Control::of(old) == Some(Control::Pressed) =>
            {
                edits.needs_xpath = !is_xpath;
                let mut test = "normalize-space()=".to_owned();
                write_xpath_literal(&collapse(&new.text_content()), &mut test);
                if !is_xpath {
                    return Ok(Vec::new());
                }
                Some(test)
            }
            _ if is_by_type && old.get("type") == Some("text") => {
                Hook::all_of(new).first().map(|hook| hook.written(self.reading.language))
            }
            _ => None,
        };
        if let Some(text) = text {
            return Ok(vec![Variant::new(edit::RENAME, atom.range.clone(), text)]);
        }
        let renamed = self.with_renames(&atom.expr, atom.range.clone(), pair)?;
        let test =
            renamed.edits.first().filter(|_| !renamed.renames.is_empty()).and_then(
                |(_, text)| match is_xpath {
                    true => Query::xpath(&format!("//*[{text}]")).ok(),
                    false => Query::parse_live(crate::Language::Css, &format!("*{text}"), &[]).ok(),
                },
            );
        if test.and_then(|test| (self.case.run)(&test, None)).is_some_and(|found| found.contains(&new)) {
            return Ok(vec![renamed]);
        }
        Err(self.broken(atom, new))
    }

    fn broken(&self, atom: &Atom, new: Element<'_>) -> String {
        match (attribute_test(&atom.expr), TextTest::of(&atom.expr)) {
            (Some(test), _) => {
                let now = new.get(&test.attribute).map_or("missing".to_owned(), quoted);
                format!("its {} is {now}, and the test asks for {}", test.attribute, quoted(&test.value))
            }
            (None, Some(test)) => format!(
                "it says {}, and the test asks for {}",
                quoted(&new.text_content()),
                quoted(test.text)
            ),
            (None, None) => {
                let spelled = &self.reading.text()[atom.whole.clone().unwrap_or(atom.range.clone())];
                format!("the test asks for `{spelled}`, which no longer holds of it")
            }
        }
    }

    /// The condition with each hook in it renamed as on the nearest element that had it.
    fn with_renames(
        &self,
        expr: &crate::compile::ir::Expr,
        range: Range<usize>,
        near: Pair,
    ) -> Result<Variant, String> {
        let (pairing, mut renames) = (self.pairing, Vec::new());
        for (hook, _) in hooks_in(expr) {
            let holders = (0..pairing.old.len()).filter(|one| hook.holds(pairing.old[*one].element));
            let nearest = holders.min_by_key(|one| {
                (
                    !pairing.old.contains(near.0, *one),
                    !pairing.old.contains(*one, near.0),
                    one.abs_diff(near.0),
                )
            });
            let pair = nearest.and_then(|one| {
                if one == near.0 { Some(near) } else { Some((one, pairing.matching.pair(one)?)) }
            });
            let Some(pair) = pair.filter(|pair| !hook.holds(pairing.elements(*pair)[1])) else { continue };
            let mut successors = hook.successors(pairing.elements(pair)).into_iter();
            if let Some(new) = successors.find(|new| pairing.check_renamed(&hook, Some(new), pair).is_ok()) {
                pairing.check_rehooked(pair)?;
                renames.push(Rename { old: hook, new });
            }
        }
        let renamed = |hook: &Hook| renames.iter().find(|own| own.old == *hook).map(|own| own.new.clone());
        let text = self.reading.with_hooks(expr, range.clone(), renamed);
        Ok(Variant { renames, ..Variant::new(edit::RENAME, range, text) })
    }
}

impl Edits {
    /// The edited texts, by rising cost.
    pub fn of<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Edited> + 'a {
        let cost = |choice: &[usize]| -> Option<u32> {
            choice.iter().zip(&self.parts).map(|(chosen, all)| Some(all.get(*chosen)?.cost)).sum()
        };
        let first = vec![0; self.parts.len()];
        let mut queue = BinaryHeap::from_iter(cost(&first).map(|cost| Reverse((cost, first))));
        let mut seen = FxHashSet::default();
        let next = move || {
            let Reverse((_, choice)) = queue.pop()?;
            for place in 0..choice.len() {
                let mut other = choice.clone();
                other[place] += 1;
                if let Some(cost) = cost(&other).filter(|_| seen.insert(other.clone())) {
                    queue.push(Reverse((cost, other)));
                }
            }
            let chosen = || choice.iter().zip(&self.parts).map(|(chosen, all)| &all[*chosen]);
            let edits = chosen().flat_map(|own| own.edits.clone()).collect();
            let renames = chosen().flat_map(|own| own.renames.clone()).collect();
            Some(Edited { text: spliced(text, 0..text.len(), edits), renames })
        };
        std::iter::from_fn(next).take(TRIED)
    }
}
