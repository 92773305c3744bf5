//! What a user could see to be wrong. Each check gives the claim that no longer holds, in words.

use super::hooks::{Hook, states_of};
use super::menus::is_layout;
use super::names::{Control, Name, gist};
use super::pairing::Pairing;
use super::signs::{is_other_value, other_picture};
use crate::Element;
use crate::locators::page::Outline;
use crate::locators::page::words::{has_digit, is_utility, looks_generated, parts};
use crate::markup::collapse;

/// An element of the old page and one of the new, by their numbers.
pub(super) type Pair = (usize, usize);
pub(super) type Kept = Result<(), String>;

/// How far above an element its row may be, and how much of a text a reason quotes.
const LEVELS_TO_ITEM: usize = 6;
const QUOTED: usize = 60;
const HEADINGS: [&str; 8] = ["h1", "h2", "h3", "h4", "h5", "h6", "legend", "caption"];
#[rustfmt::skip]
const STATE_ATTRIBUTES: [&str; 13] = [
    "disabled", "readonly", "checked", "selected", "open", "aria-disabled", "aria-busy", "aria-checked",
    "aria-selected", "aria-expanded", "aria-pressed", "aria-invalid", "aria-current",
];

pub(super) fn quoted(text: &str) -> String {
    let text = collapse(text);
    let cut: String = text.chars().take(QUOTED).collect();
    if text.is_empty() {
        "nothing".to_owned()
    } else {
        format!("\"{cut}{}\"", if cut == text { "" } else { "…" })
    }
}

fn check(holds: bool, claim: impl FnOnce() -> String) -> Kept {
    if holds { Ok(()) } else { Err(claim()) }
}

fn line(page: &Outline<'_>, number: usize) -> impl Iterator<Item = usize> {
    std::iter::once(number).chain(page.ancestors(number))
}

fn without_figures(text: &str) -> String {
    gist(&text.replace(char::is_numeric, ""))
}

/// Whether two elements are of one make: the same tag, with the same classes or the same kinds of children.
fn are_alike(page: &Outline<'_>, a: usize, b: usize) -> bool {
    let tags = |number: usize| page[number].children.iter().map(|child| page[*child].tag);
    let class = |number: usize| page[number].element.classes().next();
    page[a].tag == page[b].tag
        && (matches!(page[a].tag, "li" | "tr") || class(a) == class(b) && tags(a).eq(tags(b)))
}

fn neighbours(page: &Outline<'_>, number: usize) -> impl Iterator<Item = usize> {
    [-2, -1, 1, 2].into_iter().filter_map(move |offset| page.sibling(number, offset))
}

/// Whether it is a row, a card or a list item.
pub(super) fn is_item(page: &Outline<'_>, number: usize) -> bool {
    let entry = &page[number];
    if entry.tag == "tr" {
        return !is_layout(page, number);
    }
    let is_card = || {
        let inner = || page.entries[number..entry.end].iter();
        let is_part_of_form =
            inner().any(|own| own.tag == "label") && inner().all(|own| !HEADINGS.contains(&own.tag));
        let is_marked = entry.element.get("class").is_some() || entry.children.len() != 1;
        !matches!(entry.tag, "td" | "th" | "fieldset" | "form" | "nav")
            && Control::of(entry.element).is_none()
            && is_marked
            && neighbours(page, number).any(|other| are_alike(page, number, other))
            && !is_part_of_form
    };
    matches!(entry.tag, "li" | "article" | "option")
        || matches!(entry.element.get("role"), Some("row" | "listitem" | "article" | "option"))
        || is_card()
}

pub(super) fn item_around(page: &Outline<'_>, number: usize) -> Option<usize> {
    line(page, number).take(LEVELS_TO_ITEM).find(|above| is_item(page, *above))
}

fn is_dialog(element: Element<'_>) -> bool {
    element.local_name() == "dialog"
        || matches!(element.get("role"), Some("dialog" | "alertdialog"))
        || element.classes().any(|class| matches!(class, "modal" | "dialog" | "popup"))
}

fn texts(element: Element<'_>) -> impl Iterator<Item = &str> {
    element.itertext().filter(|text| text.contains(char::is_alphanumeric))
}

/// What a part of the page is known by: its heading, or else its first words.
fn title(page: &Outline<'_>, number: usize) -> String {
    let heading = page.entries[number..page[number].end].iter().find(|own| HEADINGS.contains(&own.tag));
    let element = page[number].element;
    let text = heading.map(|own| own.element.text_content().into_owned());
    text.or(element.get("aria-label").or(texts(element).next()).map(str::to_owned)).unwrap_or_default()
}

/// The heading that the element stands under.
fn heading_over(page: &Outline<'_>, number: usize) -> Option<String> {
    let is_own = |heading: &usize| {
        HEADINGS.contains(&page[*heading].tag)
            && !page.contains(*heading, number)
            && page.ancestors(*heading).take(2).any(|above| page.contains(above, number))
    };
    (0..number).rev().find(is_own).map(|heading| page[heading].element.text_content().into_owned())
}

impl Pairing<'_> {
    /// A control says what it said. With `is_exact`, its figures count too.
    pub fn check_name(&self, pair: Pair, is_exact: bool) -> Kept {
        let [old, new] = self.elements(pair);
        let Some(kind) = Control::of(old) else { return Ok(()) };
        let names = [Name::of(old), Name::of(new)];
        let change = names[0].change(&names[1]);
        match change.filter(|[old, new]| is_exact || without_figures(old) != without_figures(new)) {
            Some([old, new]) => Err(format!("it says {}, and it said {}", quoted(new), quoted(old))),
            None => {
                check(Control::of(new) == Some(kind), || "it is no longer that kind of control".to_owned())
            }
        }
    }

    /// What counts among its like now, if each item has been put into an element of its own.
    pub fn wrapper_of(&self, (one, other): Pair) -> usize {
        let (before, after) = (&self.old, self.later());
        let is_repeated = |own: &usize| after[*own].of_type.1 > 1;
        let holds_like = |wrapper: &usize| {
            neighbours(after, *wrapper).any(|own| {
                after[own].tag == after[*wrapper].tag
                    && (own..after[own].end).any(|inner| after[inner].tag == after[other].tag)
            })
        };
        let list = before[one].parent.and_then(|own| self.matching.pair(own));
        let mut within = line(after, other).take(3).take_while(|own| Some(*own) != list);
        within.find(is_repeated).filter(|own| before[one].of_type.1 > 1 && holds_like(own)).unwrap_or(other)
    }

    /// What any repair keeps: the element's words, its dialog and its row.
    pub fn check_element(&self, pair: Pair) -> Kept {
        self.check_name(pair, true)?;
        let (old, new) = (&self.old[pair.0], &self.later()[pair.1]);
        if let (None, Some(before), Some(now)) = (Control::of(old.element), &old.text, &new.text)
            && texts(old.element).count() <= 1
        {
            let is_same = without_figures(before) == without_figures(now);
            check(is_same, || format!("it says {}, and it said {}", quoted(now), quoted(before)))?;
        }
        self.check_dialog(pair)?;
        self.check_row(pair)
    }

    fn check_dialog(&self, (one, other): Pair) -> Kept {
        let around = |page: &Outline<'_>, number| {
            line(page, number).find(|above| is_dialog(page[*above].element)).map(|own| title(page, own))
        };
        match (around(&self.old, one), around(self.later(), other)) {
            (Some(old), Some(new)) => check(gist(&old) == gist(&new), || {
                format!("it is in the dialog {}, and it was in {}", quoted(&new), quoted(&old))
            }),
            (Some(old), None) => {
                check(heading_over(self.later(), other).is_some_and(|new| gist(&new) == gist(&old)), || {
                    format!("it is no longer in the dialog {}", quoted(&old))
                })
            }
            (None, Some(new)) => {
                check(heading_over(&self.old, one).is_some_and(|old| gist(&new) == gist(&old)), || {
                    format!("it is in the dialog {}, and it was in none", quoted(&new))
                })
            }
            (None, None) => Ok(()),
        }
    }

    /// A control that says nothing of its row, such as Delete, is known by the row's first words.
    fn check_row(&self, (one, other): Pair) -> Kept {
        let (before, after) = (&self.old, self.later());
        let Some(item) = item_around(before, one) else { return Ok(()) };
        let Some(key) = texts(before[item].element).next().map(gist) else { return Ok(()) };
        let levels = line(before, one).position(|above| above == item).unwrap_or_default();
        let row = item_around(after, other).or_else(|| line(after, other).nth(levels)).unwrap_or(other);
        let is_named = |row: usize| {
            let element = after[row].element;
            texts(element).any(|text| gist(text) == key) || gist(&element.text_content()) == key
        };
        let is_telling = texts(before[one].element).next().is_some_and(|own| gist(own) == key) && item != one;
        let wider = after.ancestors(row).next().filter(|_| !is_item(after, row));
        check(is_telling || is_named(row) || wider.is_some_and(is_named), || {
            let [old, new] =
                [before[item].element, after[row].element].map(|own| texts(own).next().unwrap_or_default());
            format!("it is in the item {}, and it was in {}", quoted(new), quoted(old))
        })
    }

    /// A hook may have stood for anything about its element. So where one is replaced, all that a user sees must be the same.
    pub fn check_rehooked(&self, pair: Pair) -> Kept {
        let [old, new] = self.elements(pair);
        let (before, after) = (&self.old, self.later());
        self.check_name(pair, true)?;
        if Control::of(old).is_none() {
            let [was, is] = match (&before[pair.0].text, &after[pair.1].text) {
                (Some(was), Some(is)) if texts(old).count() <= 1 => [was.clone(), is.clone()],
                _ => [title(before, pair.0), title(after, pair.1)],
            };
            let is_listing = (pair.0 + 1..before[pair.0].end).take(3).any(|inner| is_item(before, inner));
            let is_moved = texts(old).count() > 1 && texts(new).any(|text| gist(text) == gist(&was));
            check(gist(&was) == gist(&is) || is_listing || is_moved, || {
                format!("it says {}, and it said {}", quoted(&is), quoted(&was))
            })?;
        }
        if let Some([was, is]) = other_picture([old, new]) {
            return Err(format!("it has no words, and its picture may have gone from `{was}` to `{is}`"));
        }
        for name in STATE_ATTRIBUTES {
            let is_on = |element: Element<'_>| {
                let (plain, spoken) =
                    (name.trim_start_matches("aria-"), format!("aria-{}", name.trim_start_matches("aria-")));
                element.get(plain).is_some() || element.get(&spoken).is_some_and(|value| value != "false")
            };
            check(is_on(old) == is_on(new), || {
                format!("it {} `{name}`", if is_on(new) { "now has" } else { "no longer has" })
            })?;
        }
        for name in ["href", "formaction", "data-status", "data-state", "alt"] {
            if let Some((was, is)) = old.get(name).zip(new.get(name)) {
                let last = |address: &str| {
                    gist(
                        address
                            .split('?')
                            .next()
                            .unwrap_or_default()
                            .trim_end_matches('/')
                            .rsplit('/')
                            .next()
                            .unwrap_or_default(),
                    )
                };
                check(last(was) == last(is), || {
                    format!("its {name} is {}, and it was {}", quoted(is), quoted(was))
                })?;
            }
        }
        check(old.hiding().is_some() || new.hiding().is_none(), || "it is hidden now".to_owned())?;
        let states = |element: Element<'_>| -> Vec<_> {
            let named =
                element.classes().filter(|class| class.split('-').count() < 3 && !looks_generated(class));
            named.filter(|class| !class.starts_with("btn-")).flat_map(states_of).collect()
        };
        let had = states(old);
        if let Some(gained) = states(new).into_iter().find(|state| !had.contains(state)) {
            return Err(format!("it is now marked as `{gained}`"));
        }
        if let (Some(was), Some(is)) = (heading_over(before, pair.0), heading_over(after, pair.1)) {
            check(gist(&was) == gist(&is), || {
                format!("it stands under {}, and it stood under {}", quoted(&is), quoted(&was))
            })?;
        }
        self.check_group(pair)
    }

    /// It has not gone from one of several like containers to another, as a message goes from field to field.
    fn check_group(&self, (one, other): Pair) -> Kept {
        let after = self.later();
        for group in self.old.ancestors(one).take(LEVELS_TO_ITEM) {
            let Some(same) = self.matching.pair(group).filter(|same| !after.contains(*same, other)) else {
                continue;
            };
            let is_like = |host: &usize| {
                after[*host].parent == after[same].parent
                    && after[*host].tag == after[same].tag
                    && after[*host].element.classes().next() == after[same].element.classes().next()
            };
            if let Some(host) = after.ancestors(other).find(is_like) {
                let [was, is] = [title(&self.old, group), title(after, host)];
                check(gist(&was) == gist(&is), || {
                    format!("it belongs to {}, and it belonged to {}", quoted(&is), quoted(&was))
                })?;
            }
        }
        let [was, is] = [(&self.old, one), (after, other)].map(|(page, number)| {
            let group = page[number].parent?;
            let labels =
                page[group].children.iter().filter(|child| page[**child].tag == "label" && **child != number);
            labels.map(|label| page[*label].element.text_content()).reduce(|all, one| all + one)
        });
        match was.zip(is).filter(|_| Control::of(self.old[one].element).is_none()) {
            Some((was, is)) => check(gist(&was) == gist(&is), || {
                format!("it belongs to {}, and it belonged to {}", quoted(&is), quoted(&was))
            }),
            None => Ok(()),
        }
    }

    /// Whether the hook was only a name, so that `successor` may take its place. `None` is any other way to the element.
    pub fn check_renamed(&self, hook: &Hook, successor: Option<&Hook>, pair: Pair) -> Kept {
        let [old, new] = self.elements(pair);
        let lost = || format!("it no longer has the {hook}");
        let said = successor.map(Hook::states).unwrap_or_default();
        if hook.attribute != "class" {
            let is_data = hook.attribute.starts_with("data-") && hook.successors([old, new]).is_empty();
            if let Some(now) = new
                .get(&hook.attribute)
                .filter(|_| is_data && (has_digit(&hook.value) || !looks_generated(&hook.value)))
            {
                return Err(format!(
                    "its {} is {}, and the locator asks for {}",
                    hook.attribute,
                    quoted(now),
                    quoted(&hook.value)
                ));
            }
            let now = new.get(&hook.attribute).map(states_of).unwrap_or_default();
            let is_speaking = texts(old).next().is_some() || !Name::of(old).text().is_empty();
            let keeps_states = hook.states().iter().all(|state| now.contains(state) || said.contains(state));
            return check(keeps_states || is_speaking && now.is_empty(), lost);
        }
        for class in hook.lost_classes([old, new]) {
            let states = states_of(class);
            check(states.iter().all(|state| said.contains(state)), lost)?;
            if !states.is_empty() || looks_generated(class) {
                continue;
            }
            let is_named = Control::of(old).is_some() && !Name::of(old).text().is_empty();
            let mut gained = new.classes().filter(|own| !old.has_class(own) && !looks_generated(own));
            let is_kept =
                successor.is_some_and(|own| !is_other_value(class, &own.value) && class.contains("--"));
            if let Some(other) = gained.find(|own| !is_named && !is_kept && is_other_value(class, own)) {
                return Err(format!("it has the class `{other}`, and the test asks for `{class}`"));
            }
            // Beside a class that stays, it told which of that kind the element is, as in `badge badge-paid`.
            let mut staying = old.classes().filter(|own| new.has_class(own) && !is_utility(own));
            let words = parts(class);
            let is_akin = |base: &str| {
                successor.is_some_and(|own| {
                    parts(&own.value).iter().any(|part| words.contains(part) && !parts(base).contains(part))
                })
            };
            check(staying.all(|base| is_akin(base) || is_named && !class.starts_with(base)), lost)?;
            // Among its like, it told this one from the others.
            let kin = |page: &Outline<'_>, number: usize| {
                let (item, tag) = (item_around(page, number).unwrap_or(number), page[number].tag);
                let list = page[item].parent.map_or(0..0, |list| list..page[list].end);
                list.filter(|inner| *inner != number && page[*inner].tag == tag).collect::<Vec<_>>()
            };
            check(
                !kin(self.later(), pair.1)
                    .into_iter()
                    .any(|other| self.later()[other].element.has_class(class)),
                lost,
            )?;
            let is_taken_over = successor.is_some_and(|own| {
                own.attribute == "class"
                    && kin(&self.old, pair.0).into_iter().any(|other| own.holds(self.old[other].element))
            });
            let is_replaced = new.classes().any(|own| !old.has_class(own))
                || Hook::all_of(new).iter().any(|own| !own.holds(old));
            let is_among_like = is_item(&self.old, pair.0)
                || neighbours(&self.old, pair.0).any(|other| self.old[other].tag == self.old[pair.0].tag);
            check(!is_taken_over && (is_replaced || is_named && !is_among_like), lost)?;
        }
        Ok(())
    }

    /// The item stands as it stood among its like. `edge` is whether the locator asks for the last, if it asks for an end.
    pub fn check_order(&self, (one, other): Pair, edge: Option<bool>) -> Kept {
        let (before, after) = (&self.old, self.later());
        let like = |page: &Outline<'_>, number: usize| -> Vec<usize> {
            let siblings = page[number].parent.map_or(&[][..], |parent| &page[parent].children);
            siblings.iter().copied().filter(|own| page[*own].tag == page[number].tag).collect()
        };
        let (old, new) = (like(before, one), like(after, other));
        if let Some(is_last) = edge {
            let end = |all: &[usize]| if is_last { all.last().copied() } else { all.first().copied() };
            check(end(&old) != Some(one) || end(&new) == Some(other), || {
                format!("it is no longer the {} of its list", if is_last { "last" } else { "first" })
            })?;
        }
        for item in
            old.into_iter().filter(|item| *item != one && texts(before[*item].element).next().is_some())
        {
            let name = || quoted(&title(before, item));
            let is_same =
                |own: &usize| new.contains(own) && gist(&title(after, *own)) == gist(&title(before, item));
            let same = self.matching.pair(item).filter(is_same).or_else(|| new.iter().copied().find(is_same));
            if let Some(same) = same.filter(|same| *same != other) {
                check((item < one) == (same < other), || {
                    format!("the items changed order: it and {} changed places", name())
                })?;
            }
        }
        Ok(())
    }
}
