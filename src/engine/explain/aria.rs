//! Near misses of a role, a label or an accessible name.

use super::conditions::{difference, quoted};
use super::shown;
use super::steps::USUAL;
use super::trace::{Miss, Tracer};
use crate::compile::ir::{Aria, Form, Match, Words};
use crate::diagnostic::{CLOSE, Span, Warning, likeness};
use crate::engine::document::Element;
use crate::engine::document::tree::RawNode;
use crate::markup::roles::{IMPLIED, Implied};

const LISTED: usize = 12;

impl<'d> Tracer<'_, 'd> {
    pub(super) fn aria_misses(&self, test: &Aria, span: Span, nodes: &[RawNode<'d>]) -> Vec<Miss<'d>> {
        let elements = nodes.iter().filter_map(|node| self.document.node(*node).as_element());
        let (mut misses, mut present) = (Vec::new(), Vec::new());
        let mut compare = |element: Element<'d>, subject, actual: String, how, wanted: &str| {
            let (nearness, sentence) = difference(subject, &actual, how, wanted);
            misses.push(
                Miss::new(element.raw.into(), nearness, sentence).fixed_by(self.with_argument(span, &actual)),
            );
            present.extend((!actual.is_empty()).then(|| (nearness, quoted(&actual))));
        };
        let plural = match test {
            Aria::Name(how, wanted) => {
                elements.for_each(|element| {
                    compare(element, "its name", element.accessible_name(), *how, wanted)
                });
                "names"
            }
            Aria::Label(wanted) => {
                let (labelled, others): (Vec<_>, Vec<_>) = elements
                    .map(|element| (element, element.on_page(|page, id| page.label_texts(id))))
                    .partition(|(_, labels)| !labels.is_empty());
                for (element, labels) in labelled {
                    labels
                        .into_iter()
                        .for_each(|label| compare(element, "its label", label, Match::Equals, wanted));
                }
                let named = others.into_iter().filter(|(element, _)| element.accessible_name() == *wanted);
                let sentence =
                    "that is its accessible name, but no `<label>` or `aria-label` gives it: use `.named(…)`";
                misses.extend(named.map(|(element, _)| {
                    Miss::new(element.raw.into(), USUAL, sentence.to_owned())
                        .fixed_by(self.replacing(span, "labelled", "named"))
                }));
                "labels"
            }
            Aria::Says(words, wording) => {
                let (how, wanted) = match &wording.0 {
                    Form::Text { how, text, .. } => (*how, text.as_str()),
                    Form::Pattern(pattern) => (Match::Contains, pattern.source()),
                };
                let (subject, plural) = words.nouns();
                let words = if *words == Words::SmallestText { &Words::OwnText } else { words };
                for element in elements {
                    let texts = element
                        .on_page(|page, id| page.texts(words, id))
                        .into_iter()
                        .map(|text| crate::markup::spaced(&text));
                    texts
                        .filter(|text| !text.is_empty())
                        .for_each(|text| compare(element, subject, text, how, wanted));
                }
                plural
            }
            Aria::Trait(state) => {
                let (name, value) = state.parts();
                let sentence = if value == "true" {
                    format!("it is not {name}")
                } else {
                    format!("its `{name}` is not {value}")
                };
                return elements
                    .map(|element| Miss::new(element.raw.into(), USUAL, sentence.clone()))
                    .collect();
            }
            Aria::Role(wanted) | Aria::Cast { role: wanted, .. } => {
                for element in elements {
                    let fix = element
                        .role()
                        .filter(|role| role != wanted)
                        .and_then(|role| self.replacing(span, wanted, role));
                    misses.extend(role_miss(element, wanted).map(|miss| miss.fixed_by(fix)));
                    let role =
                        element.role().filter(|role| !["generic", "none", "document", wanted].contains(role));
                    present.extend(role.map(|role| (closeness(role, wanted), role.to_owned())));
                }
                "roles"
            }
        };
        present.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        present.dedup();
        let listed: Vec<_> = present.iter().take(LISTED).map(|(_, text)| text.as_str()).collect();
        self.notes.borrow_mut().push(Warning::new(
            "others-there",
            match present.len() {
                0 => format!("there are no other {plural} at that step"),
                1..=LISTED => format!("the {plural} there are {}", listed.join(", ")),
                all => format!("the {plural} there are {} and {} more", listed.join(", "), all - LISTED),
            },
        ));
        misses
    }
}

/// Roles that look alike on a page are as near as those that are spelled alike.
fn closeness(role: &str, wanted: &str) -> f64 {
    const LOOKALIKES: [&[&str]; 5] = [
        &["button", "link", "menuitem", "tab"],
        &["textbox", "searchbox", "combobox", "spinbutton", "listbox"],
        &["checkbox", "switch", "radio"],
        &["cell", "gridcell", "rowheader", "columnheader"],
        &["dialog", "alertdialog", "alert", "status"],
    ];
    let looks_alike = LOOKALIKES.iter().any(|roles| roles.contains(&role) && roles.contains(&wanted));
    likeness(role, wanted).max(if looks_alike { CLOSE } else { 0.0 })
}

fn role_miss<'d>(element: Element<'d>, wanted: &str) -> Option<Miss<'d>> {
    let role = element.role();
    let can_imply = |row: &Implied| row.role == wanted && row.tags.contains(&element.local_name());
    let (nearness, difference) = if role == Some(wanted) {
        let source = if element.document.store.facts.is_some() { "page" } else { "markup" };
        (USUAL, format!("it has the role, but the {source} hides {}", shown(element.hiding()?.0.into())))
    } else {
        let nearness = if IMPLIED.iter().any(can_imply) { 0.7 } else { closeness(role?, wanted) };
        (nearness, format!("its role is {}, not {wanted}", role.unwrap_or("none")))
    };
    (nearness >= CLOSE).then(|| Miss::new(element.raw.into(), nearness, difference))
}
