//! What a browser sends for a form: HTML's "entry list".

mod values;

pub(crate) use values::sanitised;

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::engine::document::Element;
use crate::engine::document::state::States;
use crate::engine::document::tree::{self, Child, Key, RawElement};
use crate::engine::eval::pseudo_classes::direction::Directions;

/// A field's name and its value.
type Entry = (String, String);

impl<'d> Element<'d> {
    /// For a `<form>`, the names and values that a browser would send, in order and without files.
    /// `submitter` is the button that is pressed.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<form><input name=q value=tea><button name=go value=1></form>")?;
    /// let sent = page.one("form")?.form_data(Some(page.one("button")?))?;
    /// assert_eq!(sent, [("q".into(), "tea".into()), ("go".into(), "1".into())]);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn form_data(self, submitter: Option<Element<'d>>) -> Result<Vec<(String, String)>> {
        let states = States::of(self.document);
        if states.html_tag(self.raw) != Some("form") {
            return Err(refusal(format!("form data is read from a `<form>`, and {self:?} is none")));
        }
        let form = Form { controls: controls(self.raw, &states), states, directions: Directions::default() };
        if let Some(button) = submitter {
            form.check_submitter(button)?;
        }
        for &control in
            form.controls.iter().filter(|control| !name(**control).is_empty() && !form.is_disabled(**control))
        {
            if let Some(cause) = values::conversion(control, &kind(control)) {
                let control = self.document.element(control);
                return Err(refusal(format!("the value of {control:?} is not known, since {cause}")));
            }
        }
        Ok(form.entries(submitter.map(|button| button.raw)))
    }
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Evaluation, message)
}

/// The controls that the form owns, in document order. They need not be within it.
fn controls<'d>(form: RawElement<'d>, states: &States) -> Vec<RawElement<'d>> {
    tree::elements(tree::top(form.into()))
        .filter(|element| {
            matches!(states.html_tag(*element), Some("input" | "button" | "select" | "textarea"))
        })
        .filter(|control| states.form_owner(*control) == Some(Key::of(form)))
        .collect()
}

struct Form<'d> {
    controls: Vec<RawElement<'d>>,

    states: States,
    directions: Directions,
}

impl<'d> Form<'d> {
    fn check_submitter(&self, button: Element<'d>) -> Result<()> {
        let fault = if !self.states.is_submit_button(button.raw) {
            "is no submit button"
        } else if !self.controls.contains(&button.raw) {
            "does not belong to this form"
        } else if self.is_disabled(button.raw) {
            "is disabled"
        } else {
            return Ok(());
        };
        Err(refusal(format!("{button:?} cannot submit the form, since it {fault}")))
    }

    fn is_disabled(&self, element: RawElement<'_>) -> bool {
        self.states.is_disabled(element) == Some(true)
    }

    fn entries(&self, submitter: Option<RawElement<'d>>) -> Vec<Entry> {
        let mut entries = Vec::new();
        for &control in self.controls.iter().filter(|control| !self.is_disabled(**control)) {
            let (name, kind, value) = (name(control), kind(control), control.attribute_value("value"));
            let is_submitter = Some(control) == submitter;
            let values = match &*kind {
                "image" if is_submitter => {
                    entries.extend(click_position(name));
                    continue;
                }
                _ if name.is_empty() => continue,
                "submit" if is_submitter => vec![value.unwrap_or("Submit").to_owned()],
                "<button>" if is_submitter => vec![value.unwrap_or_default().to_owned()],
                "checkbox" | "radio" if self.states.is_checked(control) => {
                    vec![value.unwrap_or("on").to_owned()]
                }
                "submit" | "<button>" | "checkbox" | "radio" | "image" | "button" | "reset" | "file" => {
                    continue;
                }
                "hidden" if name.eq_ignore_ascii_case("_charset_") => vec!["UTF-8".to_owned()],
                "<select>" => self.selected_values(control),
                "<textarea>" => vec![child_text(control).replace("\r\n", "\n").replace('\r', "\n")],
                _ => vec![sanitised(control, &kind)],
            };

            entries.extend(values.into_iter().map(|value| (name.to_owned(), value)));
            entries.extend(self.direction_entry(control, &kind));
        }
        entries
    }

    /// A field of text with `dirname` also sends the direction of its writing.
    fn direction_entry(&self, control: RawElement<'d>, kind: &str) -> Option<Entry> {
        let name = control.attribute_value("dirname")?;
        if matches!(kind, "<select>" | "<button>") || values::is_choice_or_quantity(kind) {
            return None;
        }
        let direction = if self.directions.is_right_to_left(control, &self.states) { "rtl" } else { "ltr" };
        Some((name.to_owned(), direction.to_owned()))
    }

    fn selected_values(&self, select: RawElement<'d>) -> Vec<String> {
        tree::elements(select.into())
            .filter(|element| self.states.html_tag(*element) == Some("option"))
            .filter(|option| self.states.is_checked(*option) && !self.is_disabled(*option))
            .map(|option| option.attribute_value("value").map_or_else(|| option_text(option), str::to_owned))
            .collect()
    }
}

fn name(control: RawElement<'_>) -> &str {
    control.attribute_value("name").unwrap_or_default()
}

/// An input's type in lower case, or another control's tag as `<select>`.
fn kind(control: RawElement<'_>) -> String {
    match control.name().local_part() {
        "input" => control.attribute_value("type").unwrap_or("text").to_ascii_lowercase(),
        tag => format!("<{tag}>"),
    }
}

/// An image button sends where it was clicked, which from the keyboard is its corner.
fn click_position(name: &str) -> [Entry; 2] {
    let dot = if name.is_empty() { "" } else { "." };
    ["x", "y"].map(|axis| (format!("{name}{dot}{axis}"), "0".to_owned()))
}

fn child_text(element: RawElement<'_>) -> String {
    element.children().into_iter().filter_map(Child::text).map(|text| text.text()).collect()
}

fn option_text(option: RawElement<'_>) -> String {
    let is_in_script = |text: &sxd_document::dom::Text<'_>| {
        text.parent().is_some_and(|parent| parent.name().local_part() == "script")
    };
    let texts = tree::descendants(option.into()).filter_map(Child::text).filter(|text| !is_in_script(text));
    texts.map(|text| text.text()).collect::<String>().split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}
