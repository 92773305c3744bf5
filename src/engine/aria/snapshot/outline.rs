//! The tree of a snapshot: the elements that have a role, and the text between them.

use rustc_hash::FxHashSet;

use crate::engine::aria::playwright::{Hidden, View};
use crate::engine::document::Element;
use crate::engine::document::index::Id;
use crate::engine::document::state::States;
use crate::engine::document::tree::{self, RawElement};
use crate::markup::spaced;

/// The entries lie in one list, so that no page is too deep for it. The first holds those at the top, and has no role.
pub(crate) struct Outline(pub(super) Vec<Entry>);

/// The value that a browser gives an `input` of some type, from its markup.
type InputValue = fn(RawElement<'_>, &str) -> String;

#[derive(Default)]
pub(super) struct Entry {
    pub role: &'static str,
    pub name: String,
    /// All that the role can have, also those that are off.
    pub states: Vec<(&'static str, String)>,
    pub url: Option<String>,
    pub placeholder: Option<String>,
    pub children: Vec<Child>,
}

pub(super) enum Child {
    Text(String),
    /// Its place in the outline.
    Entry(usize),
}

enum Task {
    Visit(Id),
    /// An element that `aria-owns` names. Its parent may be hidden.
    VisitOwned(Id),
    Leave(Id),
    CloseEntry,
}

struct Builder<'a, 'd> {
    view: View<'a, 'd>,
    states: States,
    input_value: InputValue,
    entries: Vec<Entry>,
    /// The places of the entries that are not closed yet, from the outermost.
    open: Vec<usize>,
    /// The text since the last entry began or ended.
    text: String,
    tasks: Vec<Task>,
    visited: FxHashSet<Id>,
}

impl Outline {
    pub fn of(element: Element<'_>, input_value: InputValue) -> Self {
        element.on_page(|page, id| Self::build(View { page }, id, States::of(element.document), input_value))
    }

    fn build(view: View<'_, '_>, top: Id, states: States, input_value: InputValue) -> Self {
        let mut builder = Builder {
            view,
            states,
            input_value,
            entries: vec![Entry::default()],
            open: vec![0],
            text: String::new(),
            tasks: vec![Task::CloseEntry, Task::VisitOwned(top)],
            visited: FxHashSet::default(),
        };
        while let Some(task) = builder.tasks.pop() {
            match task {
                Task::Visit(id) if view.page.index.is_text(id) => builder.add_text(id),
                Task::Visit(id) if !view.page.index.is_element(id) || view.hides_itself(id) => {}
                Task::VisitOwned(id) if view.is_hidden(id) => {}
                Task::Visit(id) | Task::VisitOwned(id) => builder.enter(id),
                Task::Leave(id) => builder.leave(id),
                Task::CloseEntry => builder.close_entry(),
            }
        }
        Self(builder.entries)
    }
}

impl Builder<'_, '_> {
    fn innermost(&mut self) -> &mut Entry {
        &mut self.entries[self.open.last().copied().unwrap_or_default()]
    }

    /// A text field shows its value instead.
    fn add_text(&mut self, id: Id) {
        if self.innermost().role != "textbox" {
            self.text += tree::own_value(self.view.page.index.node(id));
        }
    }

    fn end_text(&mut self) {
        let text = spaced(&std::mem::take(&mut self.text));
        if !text.is_empty() {
            self.innermost().children.push(Child::Text(text));
        }
    }

    fn enter(&mut self, id: Id) {
        let (view, page) = (self.view, self.view.page);
        if !self.visited.insert(id) {
            return;
        }
        if let Some(role) = self.role(id) {
            self.open_entry(id, role);
            self.tasks.push(Task::CloseEntry);
        }
        self.add_space_around(id);
        self.text += page.generated_texts(id)[0];
        let mut children = page.rendered_children(id);
        if view.hides_its_text(id) {
            children.retain(|child| !page.index.is_text(*child));
        }
        let owned: Vec<_> = page.listed(id, "aria-owns").collect();
        self.tasks.push(Task::Leave(id));
        self.tasks.extend(owned.into_iter().rev().map(Task::VisitOwned));
        self.tasks.extend(children.into_iter().rev().map(Task::Visit));
    }

    fn leave(&mut self, id: Id) {
        self.text += self.view.page.generated_texts(id)[1];
        self.add_space_around(id);
    }

    fn add_space_around(&mut self, id: Id) {
        if self.view.stands_apart(id) {
            self.text.push(' ');
        }
    }

    /// `None` for an element whose content stands in its place.
    fn role(&self, id: Id) -> Option<&'static str> {
        let (view, index) = (self.view, self.view.page.index);
        if matches!(view.page.tag(id), "iframe" | "frame") {
            return Some("iframe");
        }
        let is_inline_text = || {
            !view.stands_apart(id)
                && matches!(index.children(id).collect::<Vec<_>>()[..], [only] if index.is_text(only))
        };
        match view.role(id)? {
            "none" | "presentation" => None,
            "generic" if is_inline_text() => None,
            role => Some(role),
        }
    }

    fn open_entry(&mut self, id: Id, role: &'static str) {
        let (view, page) = (self.view, self.view.page);
        let mut entry = Entry { role, states: view.announced(id, role, &self.states), ..Entry::default() };
        if role != "iframe" {
            entry.name = view.name(id, Hidden::Skipped);
        }
        if role == "link" {
            entry.url = page.get(id, "href").map(without_data);
        }
        if role == "textbox" {
            entry.placeholder =
                page.get(id, "placeholder").filter(|text| *text != entry.name).map(str::to_owned);
        }
        self.end_text();
        self.open.push(self.entries.len());
        self.entries.push(entry);
        let kind = view.input_type(id);
        self.text = match page.tag(id) {
            "input" if matches!(kind.as_str(), "checkbox" | "radio" | "file") => String::new(),
            "input" if page.fact(id).is_none() => (self.input_value)(page.element(id), &kind),
            "input" | "textarea" => view.value(id),
            _ => String::new(),
        };
    }

    fn close_entry(&mut self) {
        self.end_text();
        let entry = self.innermost();
        if matches!(&entry.children[..], [Child::Text(only)] if *only == entry.name) {
            entry.children.clear();
        }
        let says_nothing = entry.role == "generic" && entry.children.is_empty();
        let Some(place) = self.open.pop() else { return };
        if says_nothing {
            self.entries.truncate(place);
        } else if !self.open.is_empty() {
            self.innermost().children.push(Child::Entry(place));
        }
    }
}

/// Of a `data:` address, only the type is kept.
fn without_data(url: &str) -> String {
    match url.split_once(',') {
        Some((kind, _)) if kind.starts_with("data:") => format!("{kind},…"),
        _ => url.to_owned(),
    }
}
