//! What a user perceives of an element, as one value. A repair is sure only if the old one and the new one are equal.

use super::Outline;
use super::controls::{self, Control, button_value, shown_text};
use super::words::has_digit;
use crate::Element;
use crate::markup::spaced;

const HEADINGS: [&str; 8] = ["h1", "h2", "h3", "h4", "h5", "h6", "legend", "caption"];
/// Attributes that are on or off, with or without `aria-`.
#[rustfmt::skip]
const FLAGS: [&str; 13] = [
    "disabled", "readonly", "required", "checked", "selected", "open", "expanded", "pressed", "invalid", "current",
    "busy", "sort", "multiple",
];
const VALUES: [&str; 4] = ["value", "placeholder", "aria-valuenow", "aria-valuetext"];
/// An item or a dialog with more elements, or with a longer text, is known by its title.
const MOST_READ_ELEMENTS: usize = 60;
const LONGEST_READ_TEXT: usize = 400;
/// How many equal words a reason shows around those that differ, and how many of those.
const CONTEXT: usize = 3;
const MOST_SHOWN: usize = 16;

/// Each aspect has its name in a reason, and its value in words. What is within the element counts as a part of it.
#[derive(PartialEq)]
pub(crate) struct Appearance([(&'static str, String); 10]);

impl Appearance {
    pub fn of(page: &Outline<'_>, number: usize) -> Self {
        let element = page[number].element;
        let within = |read| values_within(element, read);
        let wordless = element.iter().skip(1).filter(|inner| {
            matches!(inner.local_name(), "input" | "img") || inner.get("aria-label").is_some()
        });
        let names: Vec<_> = std::iter::once(element).chain(wordless).map(controls::name).collect();
        let is_locked = page.ancestors(number).any(|above| is_on(page[above].element, "disabled"));
        Self([
            ("role", role(element).to_owned()),
            ("text", shown_text(element)),
            ("name", spaced(&names.join(" "))),
            ("state", within(states) + if is_locked { " locked" } else { "" }),
            ("address", within(addresses)),
            ("picture", within(pictures)),
            ("visibility", if element.hiding().is_some() { "hidden" } else { "shown" }.to_owned()),
            ("row", row(page, number)),
            ("dialog", dialog(page, number)),
            ("form", form(page, number)),
        ])
    }

    /// A sentence for each aspect that differs. A name that only repeats the text is not told twice.
    pub fn differences(&self, new: &Self) -> Vec<String> {
        let mut told = Vec::new();
        let mut sentences = Vec::new();
        for ((aspect, was), (_, is)) in self.0.iter().zip(&new.0) {
            if was != is && !told.contains(&(was, is)) {
                told.push((was, is));
                sentences.push(difference(aspect, was, is));
            }
        }
        sentences
    }
}

/// What `read` gives for the element and all within it. The value of a part says which part has it, so that a
/// tick or an icon that moves to another entry is a change.
fn values_within(whole: Element<'_>, read: fn(Element<'_>) -> Vec<String>) -> String {
    let first_text = |part: Element<'_>| part.itertext().map(spaced).find(|text| !text.is_empty());
    let mut all = read(whole);
    for part in whole.iter().skip(1) {
        let values = read(part);
        if values.is_empty() {
            continue;
        }
        all.extend(values);
        let holders = std::iter::successors(Some(part), |inner| inner.parent());
        let holder_text = holders.take_while(|holder| *holder != whole).find_map(first_text);
        all.extend(holder_text.map(|text| format!("at {text}")));
    }
    all.join(" ")
}

/// `its text is "… was not saved", and was "… was saved"`: the words that differ, among a few that do not.
pub(crate) fn difference(aspect: &str, was: &str, is: &str) -> String {
    let [old, new] = [was, is].map(|text| text.split_whitespace().collect::<Vec<_>>());
    let same_start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let rests = old[same_start..].iter().rev().zip(new[same_start..].iter().rev());
    let same_end = rests.take_while(|(a, b)| a == b).count();
    let quoted = |words: &[&str]| {
        let start = same_start.saturating_sub(CONTEXT);
        let end = (words.len() - same_end.saturating_sub(CONTEXT)).min(same_start + MOST_SHOWN);
        let (before, after) = (if start > 0 { "… " } else { "" }, if end < words.len() { " …" } else { "" });
        if words.is_empty() {
            "none".to_owned()
        } else {
            format!("\"{before}{}{after}\"", words[start..end].join(" "))
        }
    };
    format!("its {aspect} is {}, and was {}", quoted(&new), quoted(&old))
}

/// Its role. A tag that has none, such as `b` or `label`, stands for itself unless it only groups.
pub(crate) fn role(element: Element<'_>) -> &str {
    match (element.role(), element.local_name()) {
        (Some(role), _) if !matches!(role, "generic" | "none") => role,
        (_, "div" | "span" | "section" | "header" | "footer") => "",
        (_, tag) => tag,
    }
}

fn is_on(element: Element<'_>, flag: &str) -> bool {
    element.get(flag).is_some() || element.get(&format!("aria-{flag}")) == Some("true")
}

fn states(element: Element<'_>) -> Vec<String> {
    let kind = match (element.local_name(), element.get("type")) {
        ("input", Some("hidden")) => return Vec::new(),
        ("input", Some("text")) => None,
        ("button", None) => Some("submit"),
        ("input" | "button", kind) => kind,
        _ => None,
    };
    let mut all = Vec::from_iter(kind.map(|kind| format!("type={kind}")));
    if matches!(element.local_name(), "del" | "s" | "strike") {
        all.push("struck out".to_owned());
    }
    for (name, value) in element.items() {
        let flag = name.trim_start_matches("aria-");
        let is_caption = name == "value" && button_value(element).is_some();
        let is_value = VALUES.contains(&&*name) && !value.is_empty() && !is_caption;
        if FLAGS.contains(&flag) && is_on(element, flag) {
            all.push(flag.to_owned());
        } else if FLAGS.contains(&flag) && value != "false" || is_value {
            all.push(format!("{flag}={value}"));
        }
    }
    all.sort();
    all.dedup();
    all
}

fn addresses(element: Element<'_>) -> Vec<String> {
    ["href", "formaction"].into_iter().filter_map(|name| element.get(name)).map(str::to_owned).collect()
}

/// The source of an image, the shape of a drawing, or the classes by which a style sheet draws an icon.
fn pictures(element: Element<'_>) -> Vec<String> {
    let is_icon = matches!(element.local_name(), "i" | "span" | "svg")
        && Control::of(element).is_none()
        && element.itertext().all(|text| text.trim().is_empty());
    let class = if is_icon { element.get("class") } else { None };
    let source = if element.local_name() == "script" { None } else { element.get("src") };
    [source, element.get("srcset"), element.get("xlink:href"), element.get("d"), class]
        .into_iter()
        .flatten()
        .map(spaced)
        .collect()
}

/// All the text of a part of the page that is short enough to be taken in at a glance.
fn short_text(page: &Outline<'_>, number: usize) -> Option<String> {
    let is_small = page[number].end - number <= MOST_READ_ELEMENTS;
    is_small.then(|| shown_text(page[number].element)).filter(|text| text.len() <= LONGEST_READ_TEXT)
}

/// What a longer part is known by: its heading, or else its first words.
fn title(page: &Outline<'_>, number: usize) -> String {
    let heading = page.entries[number..page[number].end].iter().find(|entry| HEADINGS.contains(&entry.tag));
    let text = shown_text(heading.unwrap_or(&page[number]).element);
    text.split(' ').take(if heading.is_some() { MOST_SHOWN } else { CONTEXT }).collect::<Vec<_>>().join(" ")
}

/// The item that it belongs to. If it has twins, as a Delete button has, that is the nearest that says more than it does.
fn row_of(page: &Outline<'_>, number: usize) -> Option<usize> {
    let entry = &page[number];
    let says_more = |item: &usize| page[*item].text != entry.text;
    let has_twins = || {
        page.entries
            .iter()
            .filter(|other| other.tag == entry.tag && other.text == entry.text)
            .nth(1)
            .is_some()
    };
    let nearest = page.items_around(number).next()?;
    if entry.text.is_some() && has_twins() {
        page.items_around(number).find(says_more)
    } else {
        (!page.is_of_menu(nearest) && (says_more(&nearest) || entry.text.is_none())).then_some(nearest)
    }
}

fn row(page: &Outline<'_>, number: usize) -> String {
    row_of(page, number)
        .map(|row| short_text(page, row).unwrap_or_else(|| title(page, row)))
        .unwrap_or_default()
}

/// The first text of its row, which tells that from the others. An element with an id needs none, unless that counts.
pub(crate) fn row_title(page: &Outline<'_>, number: usize) -> String {
    let row = if page[number].element.get("id").is_some_and(|id| !has_digit(id)) {
        None
    } else {
        row_of(page, number)
    };
    let texts = row.into_iter().flat_map(|row| page[row].element.itertext());
    texts.map(spaced).find(|text| !text.is_empty()).unwrap_or_default()
}

/// The last heading before it whose section it is in.
pub(crate) fn heading_over(page: &Outline<'_>, number: usize) -> String {
    let is_over = |heading: &usize| {
        HEADINGS.contains(&page[*heading].tag)
            && !page.contains(*heading, number)
            && page.ancestors(*heading).take(2).any(|above| page.contains(above, number))
    };
    (0..number).rev().find(is_over).map(|heading| shown_text(page[heading].element)).unwrap_or_default()
}

pub(crate) fn dialog(page: &Outline<'_>, number: usize) -> String {
    let is_dialog = |above: &usize| {
        page[*above].tag == "dialog"
            || matches!(page[*above].element.get("role"), Some("dialog" | "alertdialog"))
    };
    let Some(dialog) = page.ancestors(number).find(is_dialog) else { return String::new() };
    let text = short_text(page, dialog).unwrap_or_else(|| title(page, dialog));
    spaced(&format!("{} {text}", page[dialog].element.accessible_name()))
}

/// Its form's name, and where that is sent.
fn form(page: &Outline<'_>, number: usize) -> String {
    let Some(form) = page.ancestors_or_self(number).find(|above| page[*above].tag == "form") else {
        return String::new();
    };
    let element = page[form].element;
    spaced(&format!("form {} {}", element.accessible_name(), element.get("action").unwrap_or_default()))
}
