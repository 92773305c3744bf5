//! Names and descriptions by Accessible Name 1.2, with the choices that Playwright makes where Chromium makes others.

use rustc_hash::FxHashSet;

use super::View;
use crate::engine::aria::names::{MAX_LEVELS, with_stack};
use crate::engine::document::index::Id;
use crate::engine::document::state::States;
use crate::engine::document::tree;
use crate::markup::{SVG, XLINK, spaced};

#[rustfmt::skip]
const NEVER_NAMED: &[&str] = &[
    "caption", "code", "definition", "deletion", "emphasis", "generic", "insertion", "mark", "paragraph", "presentation",
    "strong", "subscript", "superscript", "term", "time",
];
#[rustfmt::skip]
const NAMED_BY_CONTENT: &[&str] = &[
    "button", "cell", "checkbox", "columnheader", "gridcell", "heading", "link", "menuitem", "menuitemcheckbox",
    "menuitemradio", "option", "radio", "row", "rowheader", "switch", "tab", "tooltip", "treeitem",
];
/// These give their content to the name of an ancestor, as does an element without a role.
#[rustfmt::skip]
const TRANSPARENT: &[&str] = &[
    "caption", "code", "contentinfo", "definition", "deletion", "emphasis", "insertion", "list", "listitem", "mark", "none",
    "paragraph", "presentation", "region", "rowgroup", "strong", "subscript", "superscript", "table", "term", "time",
];
#[rustfmt::skip]
const WITHOUT_PLACEHOLDER: &[&str] =
    &["checkbox", "color", "date", "datetime-local", "hidden", "month", "radio", "range", "time", "week"];

/// What becomes of hidden content. `includeHidden` reads it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine::aria) enum Hidden {
    Skipped,
    Read,
}

impl View<'_, '_> {
    /// An element that is hidden itself is named as if it were shown.
    pub fn name(self, id: Id, hidden: Hidden) -> String {
        if self.role(id).is_some_and(|role| NEVER_NAMED.contains(&role)) {
            return String::new();
        }
        let route = Route { is_subject: true, reads_hidden: self.is_hidden(id), ..Route::default() };
        spaced(&Namer::new(self, hidden).text(id, route))
    }

    pub fn description(self, id: Id, hidden: Hidden) -> String {
        let page = self.page;
        if page.get(id, "aria-describedby").is_none() {
            return spaced(page.get(id, "aria-description").or(page.get(id, "title")).unwrap_or_default());
        }
        let each = self.references(id, "aria-describedby").into_iter().map(|other| {
            let mut namer = Namer::new(self, hidden);
            namer.source(other, Route::default())
        });
        spaced(&each.collect::<Vec<_>>().join(" "))
    }

    /// The elements that an attribute lists by id, each once.
    fn references(self, id: Id, attribute: &str) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        self.page.listed(id, attribute).filter(|other| seen.insert(*other)).collect()
    }
}

/// How an element was reached.
#[derive(Clone, Copy, Default)]
struct Route {
    /// It is the element whose name is asked for.
    is_subject: bool,
    /// Within a label, a caption or what is referred to, all content counts.
    is_in_source: bool,
    /// Through `aria-labelledby`, which is then not followed again.
    is_referenced: bool,
    /// A control gives its value, and not its name.
    reads_values: bool,
    /// The source is hidden, so what is hidden within it counts.
    reads_hidden: bool,
}

impl Route {
    fn inwards(self) -> Self {
        Self { is_subject: false, reads_values: self.reads_values || self.is_subject, ..self }
    }
}

struct Namer<'a, 'd> {
    view: View<'a, 'd>,
    hidden: Hidden,
    visited: FxHashSet<Id>,
    level: usize,
}

impl<'a, 'd> Namer<'a, 'd> {
    fn new(view: View<'a, 'd>, hidden: Hidden) -> Self {
        Self { view, hidden, visited: FxHashSet::default(), level: 0 }
    }

    fn attribute(&self, id: Id, name: &str) -> Option<String> {
        self.view.page.get(id, name).filter(|value| !value.trim().is_empty()).map(str::to_owned)
    }

    fn skips_hidden(&self, route: Route) -> bool {
        self.hidden == Hidden::Skipped && !route.reads_hidden
    }

    /// The text of a label, a caption or what is referred to. That counts even if it is hidden.
    fn source(&mut self, id: Id, route: Route) -> String {
        let reads_hidden = route.reads_hidden || self.view.is_hidden(id);
        self.text(id, Route { is_in_source: true, reads_hidden, ..route })
    }

    fn text(&mut self, id: Id, route: Route) -> String {
        if self.visited.contains(&id) || self.hidden == Hidden::Skipped && self.view.is_code(id) {
            return String::new();
        }
        if self.level == MAX_LEVELS {
            return self.view.page.rendered_text(id);
        }
        self.level += 1;
        let text = with_stack(|| self.first_that_applies(id, route));
        self.level -= 1;
        text
    }

    fn first_that_applies(&mut self, id: Id, route: Route) -> String {
        let references = self.view.references(id, "aria-labelledby");
        if let Some(text) = self.by_references(&references, route) {
            return text;
        }
        self.visited.insert(id);
        let role = self.view.role(id);
        let is_layout = matches!(role, Some("none" | "presentation"));
        if route.reads_values
            && !references.contains(&id)
            && let Some(value) = self.value(id, role.unwrap_or_default(), route)
        {
            return value;
        }
        if let Some(label) = self.attribute(id, "aria-label") {
            return label;
        }
        if !is_layout && let Some(text) = self.by_markup(id, !references.is_empty(), route) {
            return text;
        }
        let takes_content = route.is_in_source
            || role.is_some_and(|role| NAMED_BY_CONTENT.contains(&role))
            || !route.is_subject && role.is_none_or(|role| TRANSPARENT.contains(&role))
            || self.view.page.tag(id) == "summary" && !is_layout;
        let content = if takes_content { self.content(id, route.inwards()) } else { String::new() };
        let is_blank = if route.is_subject { content.trim().is_empty() } else { content.is_empty() };
        let takes_title = !is_layout || matches!(self.view.page.tag(id), "iframe" | "frame");
        if is_blank && takes_title { self.attribute(id, "title").unwrap_or_default() } else { content }
    }

    fn by_references(&mut self, references: &[Id], route: Route) -> Option<String> {
        if route.is_referenced {
            return None;
        }
        let route = Route { is_referenced: true, reads_values: true, ..Route::default() };
        let texts: Vec<_> = references.iter().map(|other| self.source(*other, route)).collect();
        Some(texts.join(" ")).filter(|text| !text.is_empty())
    }

    /// `None` if it has no `<label>`. One that says nothing still counts.
    fn by_labels(&mut self, id: Id) -> Option<String> {
        let route = Route { reads_values: true, ..Route::default() };
        let mut texts: Vec<_> = self.view.page.labels(id).map(|label| self.source(label, route)).collect();
        let has_labels = !texts.is_empty();
        texts.retain(|text| !text.is_empty());
        has_labels.then(|| texts.join(" "))
    }

    fn by_child(&mut self, id: Id, name: &str, route: Route) -> Option<String> {
        let page = self.view.page;
        let child = page.children(id).find(|child| page.element(*child).name().local_part() == name)?;
        Some(self.source(child, route.inwards()))
    }

    /// The name that HTML or SVG gives. For most elements that is final, even if it is empty.
    fn by_markup(&mut self, id: Id, has_references: bool, route: Route) -> Option<String> {
        let page = self.view.page;
        let title = page.get(id, "title").unwrap_or_default().to_owned();
        match page.tag(id) {
            "input" => self.by_input(id, has_references, route),
            "img" | "area" => self.attribute(id, "alt").or(Some(title)),
            "option" | "optgroup" => self.attribute(id, "label"),
            "table" => self.by_child(id, "caption", route).or_else(|| self.attribute(id, "summary")),
            "" if page.element(id).name().namespace_uri() == Some(SVG) => self.by_svg(id, route),
            _ if has_references => None,
            "textarea" => self.by_labels(id).or_else(|| Some(self.title_or_placeholder(id))),
            "meter" | "output" | "progress" | "select" => self.by_labels(id).or(Some(title)),
            "fieldset" => self.by_child(id, "legend", route).or(Some(title)),
            "figure" => self.by_child(id, "figcaption", route).or(Some(title)),
            tag if tag == "button" || tag.contains('-') => self.by_labels(id),
            _ => None,
        }
    }

    fn by_input(&mut self, id: Id, has_references: bool, route: Route) -> Option<String> {
        let (kind, title) = (self.view.input_type(id), self.attribute(id, "title"));
        let caption = Some(self.view.value(id)).filter(|value| !value.trim().is_empty());
        let is_picker = matches!(kind.as_str(), "file" | "image");
        if is_picker
            && !route.is_referenced
            && let Some(labels) = self.by_labels(id)
        {
            return Some(labels);
        }
        Some(match kind.as_str() {
            "submit" => caption.unwrap_or("Submit".to_owned()),
            "reset" => caption.unwrap_or("Reset".to_owned()),
            "button" => caption.or(title).unwrap_or_default(),
            "file" => "Choose File".to_owned(),
            "image" => self.attribute(id, "alt").or(title).unwrap_or("Submit".to_owned()),
            _ if has_references => return None,
            kind if WITHOUT_PLACEHOLDER.contains(&kind) => self.by_labels(id).or(title).unwrap_or_default(),
            _ => self.by_labels(id).unwrap_or_else(|| self.title_or_placeholder(id)),
        })
    }

    fn title_or_placeholder(&self, id: Id) -> String {
        let page = self.view.page;
        let title = page.get(id, "title").filter(|title| !title.is_empty());
        title.or(page.get(id, "placeholder")).unwrap_or_default().to_owned()
    }

    fn by_svg(&mut self, id: Id, route: Route) -> Option<String> {
        let element = self.view.page.element(id);
        self.by_child(id, "title", Route { is_referenced: true, reads_values: true, ..route }).or_else(|| {
            let title = element.attribute_value((XLINK, "title"))?;
            (element.name().local_part() == "a" && !title.trim().is_empty()).then(|| title.to_owned())
        })
    }

    /// What a control gives to the name of another element.
    fn value(&mut self, id: Id, role: &str, route: Route) -> Option<String> {
        let (view, page) = (self.view, self.view.page);
        Some(match role {
            "textbox" | "searchbox" if matches!(page.tag(id), "input" | "textarea") => view.value(id),
            "textbox" | "searchbox" => page.index.text(id).to_owned(),
            "combobox" | "listbox" => {
                let chosen = if page.tag(id) == "select" {
                    self.chosen_in_select(id)
                } else {
                    self.chosen_in_list(id)
                };
                if chosen.is_empty() && page.tag(id) == "input" {
                    return Some(view.value(id));
                }
                let skips_hidden = self.skips_hidden(route);
                let shown = chosen.into_iter().filter(|option| !(skips_hidden && view.is_hidden(*option)));
                shown.map(|option| self.text(option, route.inwards())).collect::<Vec<_>>().join(" ")
            }
            "meter" | "progressbar" | "scrollbar" | "slider" | "spinbutton" => {
                let given = ["aria-valuetext", "aria-valuenow", "value"]
                    .into_iter()
                    .find_map(|name| page.get(id, name));
                given.unwrap_or_default().to_owned()
            }
            "menu" => String::new(),
            _ => return None,
        })
    }

    /// With none chosen, the first option stands for the `select`.
    fn chosen_in_select(&self, select: Id) -> Vec<Id> {
        let page = self.view.page;
        let options = || page.descendants(select).filter(|inner| page.tag(*inner) == "option");
        let by_markup = States::new(page.markup).chosen_option(page.element(select));
        let chosen: Vec<_> = options().filter(|option| page.is_chosen_option(*option, by_markup)).collect();
        if chosen.is_empty() { options().take(1).collect() } else { chosen }
    }

    fn chosen_in_list(&self, id: Id) -> Vec<Id> {
        let view = self.view;
        let held = |holder: Id| {
            let owned = view.references(holder, "aria-owns").into_iter();
            let owned =
                owned.flat_map(move |other| std::iter::once(other).chain(view.page.descendants(other)));
            view.page.descendants(holder).chain(owned)
        };
        let list = std::iter::once(id).chain(held(id)).find(|inner| view.role(*inner) == Some("listbox"));
        let is_chosen = |inner: &Id| {
            view.page.is(*inner, "aria-selected", &["true"]) && view.role(*inner) == Some("option")
        };
        list.into_iter().flat_map(held).filter(is_chosen).collect()
    }

    fn content(&mut self, id: Id, route: Route) -> String {
        let (view, page) = (self.view, self.view.page);
        let skips_hidden = self.skips_hidden(route);
        let reads_text = !(skips_hidden && view.hides_its_text(id));
        let [before, after] = page.generated_texts(id);
        let mut text = before.to_owned();
        let children = page.rendered_children(id).into_iter().map(|child| (child, false));
        let owned = view.references(id, "aria-owns").into_iter().map(|other| (other, true));
        for (child, is_owned) in children.chain(owned) {
            if page.index.is_text(child) && reads_text {
                text += tree::own_value(page.index.node(child));
            } else if page.index.is_element(child) {
                let is_skipped =
                    skips_hidden && if is_owned { view.is_hidden(child) } else { view.hides_itself(child) };
                let part = if is_skipped { String::new() } else { self.text(child, route) };
                let space = if view.stands_apart(child) { " " } else { "" };
                text.extend([space, &part, space]);
            }
        }
        text + after
    }
}
