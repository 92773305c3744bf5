//! What a user takes an element to be: its kind of control, and what it says.

use crate::Element;
use crate::markup::collapse;

/// How many levels up the words before a field without a label are looked for.
const LEVELS_TO_CAPTION: usize = 3;
const LONGEST_CAPTION: usize = 80;

/// Controls of one kind can stand for each other after a redesign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Control {
    Pressed,
    Field,
    Toggle,
    Choice,
}

impl Control {
    pub fn of(element: Element<'_>) -> Option<Self> {
        let kind = element.get("type").unwrap_or_default().to_ascii_lowercase();
        Some(match (element.get("role").unwrap_or_default(), element.local_name(), &*kind) {
            ("checkbox" | "switch" | "menuitemcheckbox", ..) => Self::Toggle,
            ("radio" | "option" | "menuitemradio", ..) => Self::Choice,
            ("textbox" | "searchbox" | "combobox" | "listbox" | "spinbutton" | "slider", ..) => Self::Field,
            ("button" | "link" | "menuitem" | "tab" | "treeitem", ..) => Self::Pressed,
            (_, "input", "hidden") => return None,
            (_, "input", "checkbox") => Self::Toggle,
            (_, "input", "radio") | (_, "option", _) => Self::Choice,
            (_, "input", "submit" | "button" | "reset" | "image") | (_, "a" | "button" | "summary", _) => {
                Self::Pressed
            }
            (_, "input" | "select" | "textarea", _) => Self::Field,
            _ => return None,
        })
    }
}

/// The caption of an `<input>` that is a button.
pub(super) fn button_value(element: Element<'_>) -> Option<&str> {
    let is_button = element.local_name() == "input" && Control::of(element) == Some(Control::Pressed);
    element.get("value").filter(|_| is_button)
}

/// A text without its case and punctuation, which a style may change. A text of signs alone keeps them.
pub(super) fn gist(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let is_of_number = |place: usize| {
        matches!(letters[place], '-' | '−' | '.' | ',')
            && letters.get(place + 1).is_some_and(|c| c.is_numeric())
    };
    let kept = (0..letters.len()).filter(|place| letters[*place].is_alphanumeric() || is_of_number(*place));
    let gist: String = kept.flat_map(|place| letters[place].to_lowercase()).collect();
    if gist.is_empty() { collapse(text) } else { gist }
}

/// What a control says to the eye, and to a screen reader.
pub(super) struct Name {
    shown: String,
    spoken: String,
    is_given: bool,
}

impl Name {
    pub fn of(element: Element<'_>) -> Self {
        let spoken = element.accessible_name();
        let shown = match Control::of(element) {
            Some(Control::Pressed) | None => {
                button_value(element).map_or_else(|| collapse(&element.text_content()), collapse)
            }
            Some(_) if spoken.is_empty() => words_beside(element).unwrap_or_default(),
            Some(_) => String::new(),
        };
        Self { shown, spoken, is_given: element.get("aria-label").is_some() }
    }

    pub fn text(&self) -> &str {
        if self.shown.contains(char::is_alphanumeric) || self.spoken.is_empty() {
            &self.shown
        } else {
            &self.spoken
        }
    }

    /// The old words and the new, if they differ. A control that had no name may gain one.
    pub fn change<'a>(&'a self, new: &'a Self) -> Option<[&'a str; 2]> {
        let differ = |[old, new]: &[&str; 2]| !old.is_empty() && gist(old) != gist(new);
        let spoken = [&*self.spoken, &*new.spoken];
        let is_spoken_alike = !self.spoken.is_empty() && !differ(&spoken);
        let is_worded = |name: &Self| name.shown.contains(char::is_alphanumeric);
        if self.is_given && new.is_given && differ(&spoken) {
            return Some(spoken);
        }
        // An icon may take the place of a word, and go on saying it.
        Some([self.text(), new.text()])
            .filter(|texts| differ(texts) && (!is_spoken_alike || is_worded(self) && is_worded(new)))
    }
}

/// The words that stand for a missing label: after a box, and before any other field.
fn words_beside(field: Element<'_>) -> Option<String> {
    let filled = |text: Option<std::borrow::Cow<'_, str>>| {
        Some(collapse(&text?)).filter(|text| (1..=LONGEST_CAPTION).contains(&text.len()))
    };
    if Control::of(field) != Some(Control::Field) {
        return filled(field.tail()).or_else(|| filled(Some(field.next_sibling()?.text_content())));
    }
    let line = std::iter::successors(Some(field), |inner| inner.parent());
    // To the eye, a label that names no field is that of the first one after it.
    let leads = |group: &Element<'_>| group.iter().find(|own| Control::of(*own).is_some()) == Some(field);
    let before = line.clone().take(LEVELS_TO_CAPTION).take_while(leads).find_map(Element::previous_sibling);
    if let Some(label) = before
        .filter(|own| own.local_name() == "label" && own.iter().all(|inner| Control::of(inner).is_none()))
    {
        return filled(Some(label.text_content()));
    }
    for inner in line.take(LEVELS_TO_CAPTION) {
        match inner.previous_sibling() {
            Some(before) if before.iter().any(|own| Control::of(own).is_some()) => {
                return filled(before.tail());
            }
            Some(before) => return filled(before.tail()).or_else(|| filled(Some(before.text_content()))),
            None => {}
        }
        if let Some(text) = filled(inner.parent()?.text()) {
            return Some(text);
        }
    }
    None
}
