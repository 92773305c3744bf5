//! An element, which keeps its page alive.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use elkweri::{Handle, Node, Serializer};
use pyo3::prelude::*;

use crate::errors::{Result, Said, worded};
use crate::page::Page;
use crate::query::markup;

/// The options of `write`, by their names in `elkweri.etree.writing.Options`.
#[derive(FromPyObject)]
pub struct WriteOptions<'py> {
    markup: Option<String>,
    /// The label, and what tells whether the encoding has a character.
    encoding: Option<(String, Bound<'py, PyAny>)>,
    declaration: Option<bool>,
    default_namespace: Option<String>,
    prefixes: Vec<(String, String)>,
    short_empty_elements: bool,
}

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
        self.with(|element| work(element, element.document().resolve(other.handle)?))
    }

    fn with_others<T>(
        &self,
        others: &[Self],
        work: impl for<'d> FnOnce(elkweri::Element<'d>, Vec<elkweri::Element<'d>>) -> elkweri::Result<T>,
    ) -> Result<T> {
        self.with(|element| {
            let others = others.iter().map(|other| element.document().resolve(other.handle));
            work(element, others.collect::<elkweri::Result<_>>()?)
        })
    }

    fn related(
        &self,
        find: impl for<'d> FnOnce(elkweri::Element<'d>) -> Option<elkweri::Element<'d>>,
    ) -> Result<Option<Self>> {
        self.with(|element| Ok(find(element).map(|other| self.page.element(other))))
    }
}

#[pymethods]
impl Element {
    #[classattr]
    const COMMENT: &'static str = elkweri::Element::COMMENT;
    #[classattr]
    const INSTRUCTION: &'static str = elkweri::Element::INSTRUCTION;
    #[classattr]
    const NO_TAG: &'static str = elkweri::Element::NO_TAG;
    #[classattr]
    const QUALIFIED: &'static str = elkweri::Element::QUALIFIED;

    fn is_lenient(&self) -> bool {
        self.page.lock().is_lenient()
    }

    fn page(&self) -> Page {
        self.page.clone()
    }

    /// One of the element's texts, by the name of the library's method.
    fn read(&self, what: &str) -> Result<Option<String>> {
        self.with(|element| {
            Ok(match what {
                "tag" => Some(element.tag().into_owned()),
                "text" => element.text().map(String::from),
                "tail" => element.tail().map(String::from),
                "text_content" => Some(element.text_content().into_owned()),
                "readable_text" => Some(element.readable_text()),
                "role" => element.role().map(str::to_owned),
                "accessible_name" => Some(element.accessible_name()),
                "path" => Some(element.path()),
                "inner_html" => Some(element.inner_html()?),
                "html" => Some(element.to_html()?),
                "markup" => Some(Node::from(element).to_markup()?),
                _ => Some(format!("{element:?}")),
            })
        })
    }

    fn set_tag(&self, tag: &str) -> Result<()> {
        self.with(|element| element.set_tag(tag))
    }

    fn set_text(&self, text: &str) -> Result<()> {
        self.with(|element| element.set_text(text))
    }

    fn set_tail(&self, text: &str) -> Result<()> {
        self.with(|element| element.set_tail(text))
    }

    fn get(&self, name: &str) -> Result<Option<String>> {
        self.with(|element| Ok(element.get(name).map(str::to_owned)))
    }

    fn set(&self, name: &str, value: &str) -> Result<()> {
        self.with(|element| element.set(name, value))
    }

    fn remove_attribute(&self, name: &str) -> Result<bool> {
        self.with(|element| Ok(element.remove_attribute(name).is_some()))
    }

    fn items(&self) -> Result<Vec<(String, String)>> {
        self.with(|element| {
            Ok(element.items().map(|(name, value)| (name.into_owned(), value.to_owned())).collect())
        })
    }

    /// Each text and tail within it, which runs across comments.
    fn itertext(&self) -> Result<Vec<String>> {
        self.with(|top| {
            let mut texts: Vec<_> = top.text().into_iter().collect();
            let mut open = vec![(top, top.children())];
            while let Some((element, mut rest)) = open.pop() {
                if let Some(child) = rest.next() {
                    texts.extend(child.text());
                    open.extend([(element, rest), (child, child.children())]);
                } else if element != top {
                    texts.extend(element.tail());
                }
            }
            Ok(texts.into_iter().map(String::from).collect())
        })
    }

    fn count(&self) -> Result<usize> {
        self.with(|element| Ok(element.len()))
    }

    fn child(&self, index: usize) -> Result<Option<Self>> {
        self.related(|element| element.child(index))
    }

    fn parent(&self) -> Result<Option<Self>> {
        self.related(|element| element.parent())
    }

    /// Its farthest ancestor, or itself.
    fn top(&self) -> Result<Self> {
        self.with(|element| {
            let ancestors = std::iter::successors(element.parent(), |ancestor| ancestor.parent());
            Ok(self.page.element(ancestors.last().unwrap_or(element)))
        })
    }

    fn index(&self) -> Result<Option<usize>> {
        self.with(|element| Ok(element.index()))
    }

    fn along(&self, tags: Vec<String>, most: usize) -> Result<Vec<Self>> {
        self.with(|element| {
            Ok(element.along(&tags, most).into_iter().map(|found| self.page.element(found)).collect())
        })
    }

    /// The first child from `start` on that has the tag or holds an element that has, with its index.
    fn branch(&self, start: usize, tag: &str) -> Result<Option<(usize, Self)>> {
        self.with(|element| {
            let mut children = (start..).map_while(|index| Some((index, element.child(index)?)));
            let found = children.find(|(_, child)| tag == "*" || child.iter_tag(tag).next().is_some());
            Ok(found.map(|(index, child)| (index, self.page.element(child))))
        })
    }

    /// The place of each of these elements among all within this one, in document order.
    fn places(&self, elements: Vec<Self>) -> Result<Vec<usize>> {
        let mut places: HashMap<Handle, usize> = elements.iter().map(|element| (element.handle, 0)).collect();
        self.with(|top| {
            for (place, element) in top.iter().enumerate() {
                places.entry(element.handle()).and_modify(|known| *known = place);
            }
            Ok(elements.iter().map(|element| places[&element.handle]).collect())
        })
    }

    fn sibling(&self, is_next: bool) -> Result<Option<Self>> {
        self.related(|element| if is_next { element.next_sibling() } else { element.previous_sibling() })
    }

    fn children(&self) -> Result<Vec<Self>> {
        self.with(|element| Ok(element.children().map(|child| self.page.element(child)).collect()))
    }

    fn iter(&self, tag: &str) -> Result<Vec<Self>> {
        self.with(|element| Ok(element.iter_tag(tag).map(|inner| self.page.element(inner)).collect()))
    }

    fn sub_element(&self, tag: &str) -> Result<Self> {
        self.with(|element| Ok(self.page.element(element.sub_element(tag)?)))
    }

    fn extend(&self, children: Vec<Self>) -> Result<()> {
        self.with_others(&children, |element, children| element.extend(children))
    }

    fn set_children(&self, children: Vec<Self>) -> Result<()> {
        self.with_others(&children, |element, children| element.set_children(children))
    }

    /// An index past the end means the end, as for a list.
    fn insert(&self, index: usize, child: &Self) -> Result<()> {
        self.with_other(child, |element, child| {
            element.insert(index.min(element.len() - usize::from(child.parent() == Some(element))), child)
        })
    }

    fn replace(&self, old: &Self, new: &Self) -> Result<()> {
        self.with_other(old, |element, old| element.replace(old, element.document().resolve(new.handle)?))
    }

    fn remove(&self, child: &Self, keeps_tail: bool) -> Result<()> {
        self.with_other(child, |element, child| {
            if keeps_tail { element.remove_keeping_tail(child) } else { element.remove(child) }
        })
    }

    fn remove_all(&self, children: Vec<Self>) -> Result<()> {
        self.with_others(&children, |element, children| element.remove_all(children))
    }

    fn namespace_warning(&self) -> Result<Vec<Said>> {
        self.with(|element| Ok(worded(element.namespace_warning().as_slice(), "")))
    }

    fn is_on(&self, page: &Page) -> bool {
        Arc::ptr_eq(&self.page.0, &page.0)
    }

    fn clear(&self, keeps_tail: bool) -> Result<()> {
        self.with(|element| {
            if keeps_tail {
                element.clear_keeping_tail()
            } else {
                element.clear()
            }
            Ok(())
        })
    }

    fn indent(&self, space: &str, level: usize) -> Result<()> {
        self.with(|element| element.indent_from(space, level))
    }

    fn check_complete(&self) -> Result<()> {
        self.with(|element| element.check_complete())
    }

    /// As a file's root, or else alone with its tail.
    fn write(&self, as_file: bool, options: WriteOptions<'_>) -> PyResult<String> {
        let holds = |c: char| {
            let answer = options.encoding.as_ref().map(|(_, holds)| holds.call1((c,))?.is_truthy());
            matches!(answer, Some(Ok(true)))
        };
        let mut serializer = Serializer::new();
        if let Some(kind) = &options.markup {
            serializer = serializer.markup(markup(kind)?);
        }
        if let Some((label, _)) = &options.encoding {
            serializer = serializer.encoding(label, &holds);
        }
        if let Some(is_wanted) = options.declaration {
            serializer = serializer.declaration(is_wanted);
        }
        if let Some(uri) = &options.default_namespace {
            serializer = serializer.default_namespace(uri);
        }
        for (prefix, uri) in &options.prefixes {
            serializer = serializer.prefix(prefix, uri);
        }
        if !options.short_empty_elements {
            serializer = serializer.long_empty_elements();
        }
        Ok(self
            .with(|element| if as_file { serializer.file(element) } else { serializer.element(element) })?)
    }

    /// A copy that is the root of a page of its own.
    fn copy_apart(&self) -> Result<Self> {
        Ok(Page::from(self.with(|element| element.to_document())?).root())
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
