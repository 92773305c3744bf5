//! An element, which keeps its page alive.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use elkweri::{Handle, Node};
use pyo3::prelude::*;

use crate::errors::{Result, Said, worded};
use crate::page::Page;

#[pyclass(frozen, from_py_object, module = "elkweri._native")]
#[derive(Clone)]
pub struct Element {
    pub page: Page,
    pub handle: Handle,
}

impl Element {
    fn with<T>(&self, work: impl FnOnce(elkweri::Element<'_>) -> elkweri::Result<T>) -> Result<T> {
        Ok(work(self.page.lock().resolve(self.handle)?)?)
    }

    /// Both pages are alive, so the handle of another page's element names none of this one's.
    fn with_other<T>(
        &self,
        other: &Self,
        work: impl for<'d> FnOnce(elkweri::Element<'d>, elkweri::Element<'d>) -> elkweri::Result<T>,
    ) -> Result<T> {
        self.with(|own| work(own, own.document().resolve(other.handle)?))
    }

    fn related(
        &self,
        find: impl for<'d> FnOnce(elkweri::Element<'d>) -> Option<elkweri::Element<'d>>,
    ) -> Result<Option<Self>> {
        self.with(|own| Ok(find(own).map(|other| self.page.element(other))))
    }
}

#[pymethods]
impl Element {
    fn page(&self) -> Page {
        self.page.clone()
    }

    /// One of the element's texts, by the name of the library's method.
    fn read(&self, what: &str) -> Result<Option<String>> {
        self.with(|own| {
            Ok(match what {
                "tag" => Some(own.tag().into_owned()),
                "text" => own.text().map(String::from),
                "tail" => own.tail().map(String::from),
                "text_content" => Some(own.text_content().into_owned()),
                "readable_text" => Some(own.readable_text()),
                "role" => own.role().map(str::to_owned),
                "accessible_name" => Some(own.accessible_name()),
                "path" => Some(own.path()),
                "inner_html" => Some(own.inner_html()?),
                "html" => Some(own.to_html()?),
                "markup" => Some(Node::from(own).to_markup()?),
                _ => Some(format!("{own:?}")),
            })
        })
    }

    fn set_tag(&self, tag: &str) -> Result<()> {
        self.with(|own| own.set_tag(tag))
    }

    fn set_text(&self, text: &str) -> Result<()> {
        self.with(|own| own.set_text(text))
    }

    fn set_tail(&self, text: &str) -> Result<()> {
        self.with(|own| own.set_tail(text))
    }

    fn get(&self, name: &str) -> Result<Option<String>> {
        self.with(|own| Ok(own.get(name).map(str::to_owned)))
    }

    fn set(&self, name: &str, value: &str) -> Result<()> {
        self.with(|own| own.set(name, value))
    }

    fn remove_attribute(&self, name: &str) -> Result<bool> {
        self.with(|own| Ok(own.remove_attribute(name).is_some()))
    }

    fn items(&self) -> Result<Vec<(String, String)>> {
        self.with(|own| Ok(own.items().map(|(name, value)| (name.into_owned(), value.to_owned())).collect()))
    }

    fn itertext(&self) -> Result<Vec<String>> {
        self.with(|own| Ok(own.itertext().map(str::to_owned).collect()))
    }

    fn count(&self) -> Result<usize> {
        self.with(|own| Ok(own.len()))
    }

    fn child(&self, index: usize) -> Result<Option<Self>> {
        self.related(|own| own.child(index))
    }

    fn parent(&self) -> Result<Option<Self>> {
        self.related(|own| own.parent())
    }

    fn sibling(&self, is_next: bool) -> Result<Option<Self>> {
        self.related(|own| if is_next { own.next_sibling() } else { own.previous_sibling() })
    }

    fn children(&self) -> Result<Vec<Self>> {
        self.with(|own| Ok(own.children().map(|child| self.page.element(child)).collect()))
    }

    fn iter(&self, tag: &str) -> Result<Vec<Self>> {
        self.with(|own| Ok(own.iter_tag(tag).map(|inner| self.page.element(inner)).collect()))
    }

    fn sub_element(&self, tag: &str) -> Result<Self> {
        self.with(|own| Ok(self.page.element(own.sub_element(tag)?)))
    }

    fn extend(&self, children: Vec<Self>) -> Result<()> {
        self.with(|own| {
            own.extend(
                children
                    .iter()
                    .map(|child| own.document().resolve(child.handle))
                    .collect::<elkweri::Result<Vec<_>>>()?,
            )
        })
    }

    /// An index past the end means the end, as for a list.
    fn insert(&self, index: usize, child: &Self) -> Result<()> {
        self.with_other(child, |own, child| {
            own.insert(index.min(own.len() - usize::from(child.parent() == Some(own))), child)
        })
    }

    fn replace(&self, old: &Self, new: &Self) -> Result<()> {
        self.with_other(old, |own, old| own.replace(old, own.document().resolve(new.handle)?))
    }

    fn remove(&self, child: &Self, keeps_tail: bool) -> Result<()> {
        self.with_other(
            child,
            |own, child| if keeps_tail { own.remove_keeping_tail(child) } else { own.remove(child) },
        )
    }

    fn remove_all(&self, children: Vec<Self>) -> Result<()> {
        self.with(|own| {
            own.remove_all(
                children
                    .iter()
                    .map(|child| own.document().resolve(child.handle))
                    .collect::<elkweri::Result<Vec<_>>>()?,
            )
        })
    }

    fn namespace_warning(&self) -> Result<Vec<Said>> {
        self.with(|own| Ok(worded(own.namespace_warning().as_slice(), "")))
    }

    fn is_on(&self, page: &Page) -> bool {
        Arc::ptr_eq(&self.page.0, &page.0)
    }

    fn clear(&self) -> Result<()> {
        self.with(|own| {
            own.clear();
            Ok(())
        })
    }

    fn indent(&self, space: &str) -> Result<()> {
        self.with(|own| own.indent(space))
    }

    /// A copy that belongs to `page`, which may be the element's own.
    fn copy_to(&self, page: &Page) -> Result<Self> {
        Ok(Page::with_both(&self.page, page, |from, to| {
            Ok(page.element(to.import(from.resolve(self.handle)?)?))
        })?)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.handle == other.handle && Arc::ptr_eq(&self.page.0, &other.page.0)
    }

    fn __hash__(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(self.handle)
    }
}
