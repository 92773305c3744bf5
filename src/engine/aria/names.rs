//! The accessible name: Accessible Name 1.2, with the rules of HTML-AAM and SVG-AAM.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::page::Page;
use crate::engine::document::index::{Id, SharedName};
use crate::engine::document::rendering::Display;
use crate::engine::document::state::States;
use crate::engine::document::tree;
use crate::markup::{SVG, XLINK, matchable};

/// The stack that one level of elements may take, and how much is added when that runs out.
const STACK_PER_LEVEL: usize = 64 * 1024;
const STACK_GROWTH: usize = 1024 * 1024;
/// Below this many levels, a name takes an element's plain text. WebAssembly cannot grow its stack,
/// and Chromium's parser nests no deeper.
pub(super) const MAX_LEVELS: usize = 512;

#[rustfmt::skip]
const NAMED_BY_CONTENT: &[&str] = &[
    "button", "cell", "checkbox", "columnheader", "comment", "gridcell", "heading", "link", "menuitem",
    "menuitemcheckbox", "menuitemradio", "option", "radio", "row", "rowheader", "switch", "tab", "tooltip",
    "treeitem", "doc-backlink", "doc-biblioref", "doc-glossref", "doc-noteref", "doc-subtitle",
];

/// Chromium takes nothing of their content into the name of an ancestor.
#[rustfmt::skip]
const CONTAINERS: &[&str] = &[
    "alert", "alertdialog", "application", "article", "banner", "blockquote", "complementary", "contentinfo",
    "dialog", "document", "feed", "figure", "form", "grid", "group", "img", "listbox", "log", "main", "marquee",
    "menu", "menubar", "navigation", "note", "radiogroup", "search", "separator", "status", "tablist",
    "tabpanel", "timer", "toolbar", "tree", "treegrid",
];

impl Page<'_, '_> {
    /// With its white space collapsed.
    pub fn name(self, id: Id) -> String {
        Namer::new(self, id).text(id, Route::START).split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn is_script_or_style(self, id: Id) -> bool {
        matches!(self.element(id).name().local_part(), "script" | "style")
    }

    /// The name as queries compare it. Elements that refer to the same label share the work.
    pub(super) fn matchable_name(self, id: Id) -> Arc<str> {
        let Some(references) = self.filled(id, "aria-labelledby") else {
            return matchable(&self.name(id)).into();
        };
        if self.is_script_or_style(id) {
            return "".into();
        }
        let mut known = self.index.shared_names.borrow_mut();
        let shared = known.entry((self.index.root_of(id), references.to_owned())).or_insert_with(|| {
            // No element is the subject, and one that turns out to be a source does not use the result.
            let mut namer = Namer::new(self, Id::MAX);
            let name = matchable(&namer.by_reference(id, Route::START).unwrap_or_default()).into();
            SharedName { name, sources: namer.visited }
        });
        if shared.name.is_empty() || shared.sources.contains(&id) {
            matchable(&self.name(id)).into()
        } else {
            Arc::clone(&shared.name)
        }
    }
}

/// How a node was reached.
#[derive(Clone, Copy)]
struct Route {
    /// As a part of another element's name.
    is_inside: bool,
    /// Through `aria-labelledby`, which is then not followed again.
    is_referenced: bool,
    /// What was referred to is hidden, so what is hidden within it counts.
    takes_hidden: bool,
    is_invisible: bool,
}

impl Route {
    const START: Self =
        Self { is_inside: false, is_referenced: false, takes_hidden: false, is_invisible: false };
}

struct Namer<'a, 'd> {
    page: Page<'a, 'd>,
    subject: Id,
    visited: FxHashSet<Id>,
    level: usize,
}

/// Runs one level of a recursion over elements.
pub(super) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_PER_LEVEL, STACK_GROWTH, level)
}

fn filled(text: String) -> Option<String> {
    (!text.trim_ascii().is_empty()).then_some(text)
}

impl<'a, 'd> Namer<'a, 'd> {
    fn new(page: Page<'a, 'd>, subject: Id) -> Self {
        Self { page, subject, visited: FxHashSet::default(), level: 0 }
    }

    fn text(&mut self, id: Id, route: Route) -> String {
        if self.level == MAX_LEVELS {
            return self.page.rendered_text(id);
        }
        self.level += 1;
        let text = with_stack(|| self.first_that_applies(id, route));
        self.level -= 1;
        text
    }

    fn first_that_applies(&mut self, id: Id, mut route: Route) -> String {
        let page = self.page;
        if route.is_inside && !route.takes_hidden {
            if page.omission(id).is_some() || page.is_inert(id) {
                return String::new();
            }
            route.is_invisible = page.is_invisible(id, route.is_invisible);
        }
        if page.is_script_or_style(id) {
            return String::new();
        }
        if route.is_invisible {
            return self.content(id, route);
        }
        self.visited.insert(id);
        let role = page.role(id).unwrap_or_default();
        let given = (self.by_reference(id, route))
            .or_else(|| self.value(id, role, route))
            .or_else(|| page.filled(id, "aria-label").map(str::to_owned))
            .or_else(|| self.by_markup(id, role, route));
        if let Some(given) = given {
            return if route.is_inside { format!(" {given} ") } else { given };
        }
        let takes_content = if route.is_inside {
            route.is_referenced || !CONTAINERS.contains(&role)
        } else {
            NAMED_BY_CONTENT.contains(&role) || page.tag(id) == "summary"
        };
        let content = if takes_content { self.content(id, route) } else { String::new() };
        if content.trim_ascii().is_empty()
            && let Some(tooltip) = self.tooltip(id, role, route)
        {
            return format!(" {tooltip} ");
        }
        content
    }

    /// The last resort: a `title`, or a field's placeholder.
    fn tooltip(&self, id: Id, role: &str, route: Route) -> Option<&'d str> {
        let page = self.page;
        let is_nameless = route.is_inside && !route.is_referenced && matches!(role, "generic" | "none" | "");
        let is_field =
            matches!(page.tag(id), "input" | "textarea") || matches!(role, "textbox" | "searchbox");
        match page.filled(id, "title") {
            Some(title) if !is_nameless => Some(title),
            _ if is_field => page.filled(id, "placeholder").or_else(|| page.filled(id, "aria-placeholder")),
            _ => None,
        }
    }

    fn by_reference(&mut self, id: Id, route: Route) -> Option<String> {
        if route.is_referenced {
            return None;
        }
        let page = self.page;
        let parts = page.listed(id, "aria-labelledby").map(|other| {
            let takes_hidden = page.is_hidden(other);
            self.text(
                other,
                Route { is_inside: true, is_referenced: true, takes_hidden, is_invisible: false },
            )
        });
        filled(parts.collect::<Vec<_>>().join(" "))
    }

    /// A control within another element's name gives its value.
    fn value(&mut self, id: Id, role: &str, route: Route) -> Option<String> {
        let page = self.page;
        let attribute = |name| page.get(id, name).map(str::to_owned);
        let typed = || page.fact(id).and_then(|fact| fact.value.clone());
        match (role, page.tag(id)) {
            _ if id == self.subject => None,
            ("slider" | "spinbutton" | "progressbar" | "scrollbar" | "meter", _) => {
                attribute("aria-valuetext")
                    .or_else(|| attribute("aria-valuenow"))
                    .or_else(typed)
                    .or_else(|| attribute("value"))
            }
            ("textbox" | "searchbox" | "combobox", "input") => {
                typed().or_else(|| attribute("value")).and_then(filled)
            }
            ("combobox" | "listbox", "select") => {
                let chosen = States::new(page.markup).chosen_option(page.element(id));
                Some(
                    self.join(
                        page.descendants(id).filter(|inner| page.is_chosen_option(*inner, chosen)),
                        route,
                    ),
                )
            }
            ("textbox" | "searchbox", _) => filled(typed().unwrap_or_else(|| page.rendered_text(id))),
            ("combobox" | "listbox", _) => {
                let chosen =
                    page.descendants(id).filter(|option| page.is(*option, "aria-selected", &["true"]));
                match filled(self.join(chosen, route)) {
                    None if role == "combobox" => filled(self.content(id, route)),
                    names => names,
                }
            }
            _ => None,
        }
    }

    fn join(&mut self, elements: impl Iterator<Item = Id>, route: Route) -> String {
        let mut texts = Vec::new();
        for id in elements {
            if !self.visited.contains(&id) {
                texts.push(self.text(id, Route { is_inside: true, ..route }));
            }
        }
        texts.join(" ")
    }

    /// The name that HTML or SVG gives: a label, a caption, or an attribute such as `alt`.
    fn by_markup(&mut self, id: Id, role: &str, route: Route) -> Option<String> {
        let page = self.page;
        let attribute = |name| page.filled(id, name).map(str::to_owned);
        let child = |name| page.children(id).find(|child| page.element(*child).name().local_part() == name);
        if role == "none" {
            return None;
        }
        if let Some(labels) = filled(self.join(page.labels(id), route)) {
            return Some(labels);
        }
        match (page.tag(id), &*page.get(id, "type").unwrap_or_default().to_ascii_lowercase()) {
            ("input", "submit") if page.get(id, "value").is_none() => Some("Submit".to_owned()),
            ("input", "reset") if page.get(id, "value").is_none() => Some("Reset".to_owned()),
            ("input", "button" | "submit" | "reset") => attribute("value"),
            ("input", "file") => attribute("title").or(Some("Choose File".to_owned())),
            ("input", "image") => {
                ["alt", "value", "title"].into_iter().find_map(attribute).or(Some("Submit".to_owned()))
            }
            ("img" | "area", _) => page.get(id, "alt").filter(|alt| !alt.is_empty()).map(str::to_owned),
            ("option" | "optgroup", _) => attribute("label"),
            ("fieldset", _) => filled(self.join(child("legend").into_iter(), route)),
            ("table", _) => {
                filled(self.join(child("caption").into_iter(), route)).or_else(|| attribute("summary"))
            }
            ("", _) if page.element(id).name().namespace_uri() == Some(SVG) => child("title")
                .and_then(|title| filled(page.rendered_text(title)))
                .or_else(|| page.element(id).attribute_value((XLINK, "title")).map(str::to_owned)),
            _ => None,
        }
    }

    fn content(&mut self, id: Id, route: Route) -> String {
        let page = self.page;
        let shows_text = !route.is_invisible && (route.takes_hidden || !page.is_shut(id));
        let [before, after] = if shows_text { page.generated_texts(id) } else { ["", ""] };
        let (mut out, children) = (before.to_owned(), page.rendered_children(id));
        for (place, child) in children.iter().copied().chain(page.listed(id, "aria-owns")).enumerate() {
            if page.index.is_text(child) && shows_text {
                out.push_str(tree::own_value(page.index.node(child)));
            } else if page.index.is_element(child) && !self.visited.contains(&child) {
                let text = self.text(child, Route { is_inside: true, ..route });
                let stands_apart = match page.display(child) {
                    Display::Inline => page.tag(child) == "br" || place >= children.len(),
                    Display::Atomic => !text.is_empty(),
                    _ => true,
                };
                let space = if stands_apart { " " } else { "" };
                out.extend([space, &text, space]);
            }
        }
        out + after
    }
}
