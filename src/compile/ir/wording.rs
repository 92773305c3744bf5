//! Tests of the words that a user reads on an element, and of its states. Their meaning is Playwright's.

use super::Match;
use crate::compile::pattern::{Budget, Pattern};
use crate::diagnostic::Result;
use crate::markup::spaced;

/// Which of an element's texts is read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Words {
    /// All within it but scripts and styles, with the captions of buttons and the content of shadow roots.
    Text,
    /// The same, of an element that has no child that passes too.
    SmallestText,
    /// Any run of its own text.
    OwnText,
    /// Any of what `aria-labelledby` names, else its `aria-label`, else any of its `<label>`s.
    Label,
    Name,
    Description,
    /// With what is hidden within them, as `includeHidden` has it.
    NameWithHidden,
    DescriptionWithHidden,
    /// As it is written, white space and all.
    Attribute(String),
    /// Any header of the cell's row, or of its column.
    Row,
    Column,
}

/// What a text must be: made from a string, which may be any part in any case, from [`Wording::exact`], or from a [`Pattern`].
#[derive(Clone, Debug, PartialEq)]
pub struct Wording(pub(crate) Form);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Text { how: Match, text: String, any_case: bool },
    Pattern(Pattern),
}

/// A state that a screen reader announces, or that the eye sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trait {
    Checked(Setting),
    Pressed(Setting),
    Expanded(bool),
    Selected(bool),
    Disabled(bool),
    Level(u32),
    Visible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Off,
    On,
    Mixed,
}

impl Wording {
    /// The whole text, in this letter case.
    pub fn exact(text: impl Into<String>) -> Self {
        Self(Form::Text { how: Match::Equals, text: text.into(), any_case: false })
    }

    /// Ready for [`fits`](Self::fits).
    pub(crate) fn settled(&self, words: &Words) -> Self {
        let Form::Text { how, text, any_case } = &self.0 else { return self.clone() };
        let text = if matches!(words, Words::Attribute(_)) { text.clone() } else { spaced(text) };
        Self(Form::Text { how: *how, text, any_case: *any_case })
    }

    pub(crate) fn fits_any(
        &self,
        words: &Words,
        texts: impl IntoIterator<Item = String>,
        budget: &Budget,
    ) -> Result<bool> {
        for text in texts {
            if self.fits(words, &text, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A pattern sees the white space of a text as it is written.
    fn fits(&self, words: &Words, seen: &str, budget: &Budget) -> Result<bool> {
        let (how, text, any_case) = match &self.0 {
            Form::Pattern(pattern) => return pattern.is_match_within(seen, budget),
            Form::Text { how, text, any_case } => (*how, text, *any_case),
        };
        let seen = if matches!(words, Words::Attribute(_)) { seen.to_owned() } else { spaced(seen) };
        Ok(if !any_case {
            how.holds(&seen, text)
        } else if words.is_computed() {
            // Playwright compares these in upper case, so `ß` is `ss`.
            how.holds(&seen.to_uppercase(), &text.to_uppercase())
        } else {
            how.holds(&seen.to_lowercase(), &text.to_lowercase())
        })
    }
}

impl Words {
    /// Whether it is an accessible name or description.
    pub fn is_computed(&self) -> bool {
        matches!(self, Self::Name | Self::NameWithHidden | Self::Description | Self::DescriptionWithHidden)
    }

    /// What a message calls one of these texts, and several.
    pub fn nouns(&self) -> (&'static str, &'static str) {
        match self {
            Self::Name | Self::NameWithHidden => ("its name", "names"),
            Self::Description | Self::DescriptionWithHidden => ("its description", "descriptions"),
            Self::Label => ("its label", "labels"),
            Self::Attribute(_) => ("its value", "values"),
            Self::Row | Self::Column => ("its header", "headers"),
            Self::Text | Self::SmallestText | Self::OwnText => ("its text", "texts"),
        }
    }
}

impl From<String> for Wording {
    fn from(text: String) -> Self {
        Self(Form::Text { how: Match::Contains, text, any_case: true })
    }
}

impl From<&str> for Wording {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Pattern> for Wording {
    fn from(pattern: Pattern) -> Self {
        Self(Form::Pattern(pattern))
    }
}

impl Trait {
    pub const NAMES: [&str; 7] =
        ["checked", "pressed", "expanded", "selected", "disabled", "level", "visible"];

    /// `value` is `true`, `false`, `mixed` or a number.
    pub fn new(name: &str, value: &str) -> Option<Self> {
        let truth = value.parse::<bool>().ok();
        let setting = truth
            .map(|on| if on { Setting::On } else { Setting::Off })
            .or((value == "mixed").then_some(Setting::Mixed));
        Some(match name {
            "checked" => Self::Checked(setting?),
            "pressed" => Self::Pressed(setting?),
            "expanded" => Self::Expanded(truth?),
            "selected" => Self::Selected(truth?),
            "disabled" => Self::Disabled(truth?),
            "level" => Self::Level(value.parse().ok().filter(|level| *level > 0)?),
            "visible" if truth? => Self::Visible,
            _ => return None,
        })
    }

    /// The reverse of [`new`](Self::new).
    pub fn parts(self) -> (&'static str, String) {
        let word = |setting| ["false", "true", "mixed"][setting as usize].to_owned();
        match self {
            Self::Checked(setting) => ("checked", word(setting)),
            Self::Pressed(setting) => ("pressed", word(setting)),
            Self::Expanded(truth) => ("expanded", truth.to_string()),
            Self::Selected(truth) => ("selected", truth.to_string()),
            Self::Disabled(truth) => ("disabled", truth.to_string()),
            Self::Level(level) => ("level", level.to_string()),
            Self::Visible => ("visible", "true".to_owned()),
        }
    }

    /// The roles that can have it. `None` is any element.
    #[rustfmt::skip]
    pub fn roles(self) -> Option<&'static [&'static str]> {
        Some(match self {
            Self::Checked(_) => &["checkbox", "menuitemcheckbox", "menuitemradio", "option", "radio", "switch", "treeitem"],
            Self::Pressed(_) => &["button"],
            Self::Selected(_) => &["columnheader", "gridcell", "option", "row", "rowheader", "tab", "treeitem"],
            Self::Level(_) => &["heading", "listitem", "row", "treeitem"],
            Self::Expanded(_) => &[
                "application", "button", "checkbox", "columnheader", "combobox", "gridcell", "link", "listbox", "menuitem",
                "menuitemcheckbox", "menuitemradio", "row", "rowheader", "switch", "tab", "treeitem",
            ],
            Self::Disabled(_) | Self::Visible => return None,
        })
    }
}
