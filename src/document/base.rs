//! Absolute addresses.

use std::borrow::Cow;

use url::Url;

use crate::markup::XHTML;
use crate::{Document, Element, Error, ErrorKind, Node, Result};

const ADDRESSES: [&str; 3] = ["href", "src", "action"];

/// The address that a page's `href`, `src` and `action` are relative to.
///
/// ```
/// use elkweri::{Base, Document};
///
/// let page = Document::parse_html("<base href=/teas/><a href=assam>Assam</a>")?;
/// let base = Base::new("https://example.com/index.html")?.within(&page);
/// assert_eq!(base.join("assam"), "https://example.com/teas/assam");
/// assert_eq!(base.applied_to(page.one("a")?.into())?.to_markup()?, r#"<a href="https://example.com/teas/assam">Assam</a>"#);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Base(Url);

impl Base {
    /// `address` is where the page came from.
    pub fn new(address: &str) -> Result<Self> {
        let url = Url::parse(address).ok().filter(|url| !url.cannot_be_a_base());
        url.map(Self).ok_or_else(|| {
            Error::new(ErrorKind::Syntax, format!("{address:?} is not an absolute address"))
                .with_help("write it whole, as in https://example.com/page")
        })
    }

    /// The base that the page's own first `<base href>` leads to.
    #[must_use]
    pub fn within(&self, page: &Document) -> Self {
        let bases =
            page.root().iter().filter(|own| own.local_name() == "base" && own.namespace() == Some(XHTML));
        let own = bases.into_iter().find_map(|base| base.get("href")).and_then(|href| self.0.join(href).ok());
        Self(own.filter(|url| !url.cannot_be_a_base()).unwrap_or_else(|| self.0.clone()))
    }

    /// The address made absolute. One that is not valid stays as it is.
    pub fn join<'a>(&self, address: &'a str) -> Cow<'a, str> {
        self.0.join(address).map_or(address.into(), |url| String::from(url).into())
    }

    /// For an `href`, `src` or `action` attribute, its absolute address.
    pub fn address_of(&self, node: Node<'_>) -> Option<String> {
        let attribute =
            node.raw.attribute().filter(|attribute| ADDRESSES.contains(&attribute.name().local_part()))?;
        Some(self.join(attribute.value()).into_owned())
    }

    /// For an element with addresses in it, a copy in which they are absolute. Any other node is given as it is.
    pub fn applied_to<'d>(&self, node: Node<'d>) -> Result<Node<'d>> {
        let has_address = |element: Element<'_>| ADDRESSES.iter().any(|name| element.get(name).is_some());
        let Some(copy) = node.as_element().filter(|own| own.iter().any(has_address)).map(Element::copy)
        else {
            return Ok(node);
        };
        for (element, name) in copy.iter().flat_map(|element| ADDRESSES.map(|name| (element, name))) {
            element.get(name).map(|address| element.set(name, &self.join(address))).transpose()?;
        }
        Ok(copy.into())
    }
}
