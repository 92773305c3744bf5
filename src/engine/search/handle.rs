//! Elements that are kept apart from their document.

use crate::diagnostic::{Error, Result};
use crate::engine::document::tree::Key;
use crate::engine::document::{Document, Element};
use crate::engine::eval::Found;
use crate::engine::query::Query;
use crate::engine::search::Selection;

/// Names an element without borrowing its document, so that it can be stored or held across an
/// `await`. It means something only to that document.
///
/// ```
/// let page = elkweri::Document::parse_html("<h1>Teas</h1>")?;
/// let handle = page.one("h1")?.handle();
/// let text = std::thread::spawn(move || page.resolve(handle).map(|h1| h1.collapsed_text()));
/// assert_eq!(text.join().expect("it does not panic")?, "Teas");
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(pub(crate) Key);

impl Element<'_> {
    /// See [`Handle`].
    pub fn handle(self) -> Handle {
        Handle(Key::of(self.raw))
    }
}

impl Document {
    /// The element that the [`Handle`] was taken from.
    pub fn resolve(&self, handle: Handle) -> Result<Element<'_>> {
        let raw = self
            .store
            .element(handle.0)
            .ok_or_else(|| Error::document("the element belongs to another document"))?;
        Ok(self.element(raw))
    }

    /// The elements of these handles, in document order and each once.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<i></i><b></b>")?;
    /// assert_eq!(page.resolve_all([page.one("b")?.handle(), page.one("i")?.handle()])?.tags(), ["i", "b"]);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn resolve_all(&self, handles: impl IntoIterator<Item = Handle>) -> Result<Selection<'_>> {
        let nodes =
            handles.into_iter().map(|handle| Ok(self.resolve(handle)?.raw.into())).collect::<Result<_>>()?;
        let unsorted = Selection { document: self, nodes: Found::Listed(nodes) };
        // A query with a role sees the order of shadow roots too.
        let itself = Query::xpath(".").map(Query::entering_shadows);
        if unsorted.len() < 2 { Ok(unsorted) } else { unsorted.select(itself) }
    }
}
