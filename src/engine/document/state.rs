//! What a browser concludes from markup: links, form states and languages.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Document;
use super::tree::{self, Key, RawElement, RawNode, html_tag, parent_element, upwards};
use crate::markup::{Markup, SVG, XHTML, XLINK, XML};

/// For each control, the form that was open when the HTML parser met it. In `<table><form><tr>`, that is no ancestor.
pub(crate) type ParsedForms = FxHashMap<Key, Key>;

/// What is worked out once for a whole tree. Each shadow root is a tree of its own.
#[derive(Default)]
pub(crate) struct PerTree<T>(RefCell<FxHashMap<Key, Rc<T>>>);

impl<T> PerTree<T> {
    /// The value for the tree of `member`. `work_out` is given the top of that.
    pub fn get<'d>(&self, member: RawElement<'d>, work_out: impl FnOnce(RawNode<'d>) -> T) -> Rc<T> {
        let top = tree::top(member.into());
        Rc::clone(self.0.borrow_mut().entry(Key::of(top)).or_insert_with(|| Rc::new(work_out(top))))
    }
}

/// Answers about the elements of one document, for as long as it is not edited.
#[derive(Default)]
pub(crate) struct States {
    markup: Markup,
    parsed_forms: Arc<ParsedForms>,
    /// For each id, its first element if that is a form.
    forms_by_id: PerTree<FxHashMap<String, Key>>,
    checked: PerTree<FxHashSet<Key>>,
    default_language: PerTree<String>,
}

pub(crate) fn has(element: RawElement<'_>, attribute: &str) -> bool {
    element.attribute(attribute).is_some()
}

pub(crate) fn type_is(input: RawElement<'_>, types: &[&str]) -> bool {
    input
        .attribute_value("type")
        .is_some_and(|written| types.iter().any(|known| written.eq_ignore_ascii_case(known)))
}

impl States {
    pub fn new(markup: Markup) -> Self {
        Self { markup, ..Self::default() }
    }

    pub fn of(document: &Document) -> Self {
        Self { parsed_forms: Arc::clone(&document.parsed_forms), ..Self::new(document.markup()) }
    }

    /// The form that a control belongs to.
    pub fn form_owner(&self, control: RawElement<'_>) -> Option<Key> {
        let Some(id) = control.attribute_value("form") else {
            let parsed = || self.parsed_forms.get(&Key::of(control)).copied();
            return self.nearest(control, "form").map(Key::of).or_else(parsed);
        };
        let forms = self.forms_by_id.get(control, |top| {
            let by_id = elements_by_id(top).into_iter();
            let forms = by_id.filter(|(id, element)| !id.is_empty() && self.is(*element, "form"));
            forms.map(|(id, form)| (id.to_owned(), Key::of(form))).collect()
        });
        forms.get(id).copied()
    }

    pub fn is_submit_button(&self, element: RawElement<'_>) -> bool {
        match html_tag(element, self.markup) {
            Some("input") => type_is(element, &["submit", "image"]),
            Some("button") if self.is_face_of_select(element) => false,
            Some("button") => {
                let has_command = has(element, "command") || has(element, "commandfor");
                type_is(element, &["submit"]) || !type_is(element, &["button", "reset"]) && !has_command
            }
            _ => false,
        }
    }

    /// A button that comes first in a `<select>` opens its list.
    fn is_face_of_select(&self, button: RawElement<'_>) -> bool {
        parent_element(button).is_some_and(|parent| self.is(parent, "select"))
            && button.preceding_siblings().iter().all(|sibling| sibling.element().is_none())
    }

    /// The element's name, if it is one of HTML's.
    pub fn html_tag<'d>(&self, element: RawElement<'d>) -> Option<&'d str> {
        html_tag(element, self.markup)
    }

    fn is(&self, element: RawElement<'_>, tag: &str) -> bool {
        html_tag(element, self.markup) == Some(tag)
    }

    pub fn nearest<'d>(&self, element: RawElement<'d>, tag: &str) -> Option<RawElement<'d>> {
        upwards(element).skip(1).find(|ancestor| self.is(*ancestor, tag))
    }

    pub fn is_link(&self, element: RawElement<'_>) -> bool {
        let name = tree::element_name(element, self.markup);
        match (name.local, name.namespace) {
            ("a" | "area", Some(XHTML)) => has(element, "href"),
            ("a", Some(SVG)) => has(element, "href") || element.attribute((XLINK, "href")).is_some(),
            _ => false,
        }
    }

    /// `None` for an element that is neither enabled nor disabled.
    pub fn is_disabled(&self, element: RawElement<'_>) -> Option<bool> {
        let in_disabled_select =
            || self.nearest(element, "select").and_then(|select| self.is_disabled(select)) == Some(true);
        Some(match html_tag(element, self.markup)? {
            "input" | "button" | "select" | "textarea" | "fieldset" => {
                has(element, "disabled") || upwards(element).any(|child| self.is_disabled_by_parent(child))
            }
            "optgroup" => has(element, "disabled") || in_disabled_select(),
            "option" => self.is_unavailable(element) || in_disabled_select(),
            _ => return None,
        })
    }

    /// A disabled fieldset disables all but its first legend.
    fn is_disabled_by_parent(&self, child: RawElement<'_>) -> bool {
        let is_legend = |element| self.is(element, "legend");
        parent_element(child).is_some_and(|parent| self.is(parent, "fieldset") && has(parent, "disabled"))
            && (!is_legend(child)
                || child
                    .preceding_siblings()
                    .into_iter()
                    .filter_map(|sibling| sibling.element())
                    .any(is_legend))
    }

    fn is_unavailable(&self, option: RawElement<'_>) -> bool {
        has(option, "disabled")
            || self.nearest(option, "optgroup").is_some_and(|group| has(group, "disabled"))
    }

    /// `None` for an element that is neither required nor optional.
    pub fn is_required(&self, element: RawElement<'_>) -> Option<bool> {
        let can_be = match html_tag(element, self.markup)? {
            "input" => !type_is(element, &["hidden", "range", "color", "submit", "image", "reset", "button"]),
            "select" | "textarea" => true,
            "button" => false,
            _ => return None,
        };
        Some(can_be && has(element, "required"))
    }

    pub fn is_checked(&self, element: RawElement<'_>) -> bool {
        self.checked.get(element, |top| self.all_checked(top)).contains(&Key::of(element))
    }

    fn all_checked(&self, top: RawNode<'_>) -> FxHashSet<Key> {
        let mut checked = FxHashSet::default();
        // Of the radio buttons of one name and form, the last that is checked stays so.
        let mut radio_groups = FxHashMap::default();
        for element in tree::elements(top) {
            match html_tag(element, self.markup) {
                Some("input") if has(element, "checked") && type_is(element, &["checkbox", "radio"]) => {
                    checked.insert(Key::of(element));
                    let Some(name) = element
                        .attribute_value("name")
                        .filter(|name| !name.is_empty() && type_is(element, &["radio"]))
                    else {
                        continue;
                    };
                    if let Some(earlier) =
                        radio_groups.insert((self.form_owner(element), name), Key::of(element))
                    {
                        checked.remove(&earlier);
                    }
                }
                Some("select") => checked.extend(self.chosen_option(element).map(Key::of)),
                Some("option")
                    if has(element, "selected")
                        && self.list_of(element).is_none_or(|list| has(list, "multiple")) =>
                {
                    checked.insert(Key::of(element));
                }
                _ => {}
            }
        }
        checked
    }

    fn list_of<'d>(&self, option: RawElement<'d>) -> Option<RawElement<'d>> {
        upwards(option)
            .find(|list| self.is(*list, "select") || self.is(*list, "datalist"))
            .filter(|list| self.is(*list, "select"))
    }

    /// A list for one choice selects its last `selected` option; a drop-down without one, its first that is enabled.
    pub fn chosen_option<'d>(&self, select: RawElement<'d>) -> Option<RawElement<'d>> {
        let options = || {
            tree::elements(select.into())
                .filter(|option| self.is(*option, "option") && self.list_of(*option) == Some(select))
        };
        let drops_down = !shows_rows(select);
        let first = || options().find(|option| drops_down && !self.is_unavailable(*option));
        (!has(select, "multiple"))
            .then(|| options().filter(|option| has(*option, "selected")).last().or_else(first))?
    }

    /// The nearest `xml:lang` or `lang`, or else the page's last `<meta>` for it.
    pub fn language<'a>(&self, element: RawElement<'a>) -> Cow<'a, str> {
        let declared = |element: RawElement<'a>| {
            let takes_lang =
                || matches!(tree::element_name(element, self.markup).namespace, Some(XHTML | SVG));
            match element.attribute_value((XML, "lang")) {
                None if takes_lang() => element.attribute_value("lang"),
                declared => declared,
            }
        };
        match upwards(element).find_map(declared) {
            Some(language) => language.into(),
            None => {
                String::clone(&self.default_language.get(element, |top| self.language_of_page(top))).into()
            }
        }
    }

    fn language_of_page(&self, top: RawNode<'_>) -> String {
        let is_pragma = |meta: &RawElement<'_>| {
            self.is(*meta, "meta")
                && meta
                    .attribute_value("http-equiv")
                    .is_some_and(|name| name.eq_ignore_ascii_case("content-language"))
        };
        let contents =
            tree::elements(top).filter(is_pragma).filter_map(|meta| meta.attribute_value("content"));
        contents.last().unwrap_or_default().to_owned()
    }
}

/// Whether the `size` of a `<select>` is above 1.
pub(crate) fn shows_rows(select: RawElement<'_>) -> bool {
    let size = select.attribute_value("size").unwrap_or_default().trim_ascii_start();
    let digits = size.strip_prefix('+').unwrap_or(size).split(|c: char| !c.is_ascii_digit()).next();
    digits.and_then(|digits| digits.parse::<u32>().ok()).is_some_and(|rows| rows > 1)
}

/// The first element of each id.
pub(crate) fn elements_by_id(top: RawNode<'_>) -> FxHashMap<&str, RawElement<'_>> {
    let mut by_id = FxHashMap::default();
    for element in tree::elements(top) {
        if let Some(id) = element.attribute_value("id") {
            by_id.entry(id).or_insert(element);
        }
    }
    by_id
}
