//! Absolute addresses.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use url::Url;

use super::index::Label;
use super::tree::{self, RawElement};
use crate::markup::{Markup, XHTML, XML};
use crate::{Document, Element, Error, ErrorKind, Node, Result};

const ADDRESSES: [&str; 7] = ["href", "src", "action", "formaction", "poster", "srcset", "imagesrcset"];

/// The address that a page's `href`, `src`, `srcset`, `poster` and `action` are relative to.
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
pub struct Base {
    /// The page's own address, and where its `<base>` leads.
    page: Url,
    base: Url,
    /// A browser writes a query string in the encoding of an HTML page.
    encoding: &'static Encoding,
}

impl Base {
    /// `address` is where the page came from.
    pub fn new(address: &str) -> Result<Self> {
        let url = Url::parse(address).ok().filter(|url| !url.cannot_be_a_base());
        url.map(|url| Self { page: url.clone(), base: url, encoding: UTF_8 }).ok_or_else(|| {
            Error::new(ErrorKind::Syntax, format!("{address:?} is not an absolute address"))
                .with_help("write it whole, as in https://example.com/page")
        })
    }

    /// The base that the page's own first `<base href>` leads to.
    #[must_use]
    pub fn within(&self, page: &Document) -> Self {
        let index = page.store.index(page.store.dom().root().into(), false, page.markup);
        let is_base = |label: &Label<'_>| matches!(label, Label::Element(name) if name.local == "base" && name.namespace == Some(XHTML));
        let bases = index
            .labels()
            .iter()
            .enumerate()
            .filter(|(_, label)| is_base(label))
            .flat_map(|(label, _)| index.with_label(label));
        let first =
            bases.filter_map(|id| Some((id, index.node(*id).element()?.attribute_value("href")?))).min();
        let encoding =
            if page.markup == Markup::Html { Encoding::for_label(page.encoding.as_bytes()) } else { None };
        let encoded = Self { encoding: encoding.map_or(UTF_8, Encoding::output_encoding), ..self.clone() };
        let base = first
            .and_then(|(_, href)| encoded.resolve(&encoded.page, href))
            .filter(|url| !url.cannot_be_a_base());
        Self { base: base.unwrap_or_else(|| self.base.clone()), ..encoded }
    }

    fn resolve(&self, base: &Url, address: &str) -> Option<Url> {
        let encode: &dyn Fn(&str) -> Cow<'_, [u8]> = &|text| self.encoding.encode(text).0;
        Url::options().base_url(Some(base)).encoding_override(Some(encode)).parse(address).ok()
    }

    /// The address made absolute. One that is not valid stays as it is.
    pub fn join<'a>(&self, address: &'a str) -> Cow<'a, str> {
        self.resolve(&self.base, address).map_or(address.into(), |url| String::from(url).into())
    }

    fn absolute(&self, element: RawElement<'_>, name: &str, value: &str) -> String {
        if value.is_empty() && name.ends_with("action") {
            return self.page.to_string();
        }
        let lineage: Vec<_> =
            tree::upwards(element).filter_map(|above| above.attribute_value((XML, "base"))).collect();
        let start = if element.name().local_part() == "base" { &self.page } else { &self.base };
        let base = lineage
            .into_iter()
            .rev()
            .fold(start.clone(), |base, declared| self.resolve(&base, declared).unwrap_or(base));
        let join =
            |address: &str| self.resolve(&base, address).map_or_else(|| address.to_owned(), String::from);
        if name.ends_with("srcset") { each_candidate(value, join) } else { join(value) }
    }

    /// For an attribute that holds an address, that address made absolute.
    pub fn address_of(&self, node: Node<'_>) -> Option<String> {
        let attribute =
            node.raw.attribute().filter(|attribute| ADDRESSES.contains(&attribute.name().local_part()))?;
        Some(self.absolute(attribute.parent()?, attribute.name().local_part(), attribute.value()))
    }

    /// For an element with addresses in it, a copy in which they are absolute. Any other node is given as it is.
    pub fn applied_to<'d>(&self, node: Node<'d>) -> Result<Node<'d>> {
        let has_address = |element: Element<'_>| ADDRESSES.iter().any(|name| element.get(name).is_some());
        let Some(original) = node.as_element().filter(|element| element.iter().any(has_address)) else {
            return Ok(node);
        };
        let copy = original.copy();
        for (element, twin) in original.iter().zip(copy.iter()) {
            for (name, value) in ADDRESSES.into_iter().filter_map(|name| Some((name, element.get(name)?))) {
                twin.set(name, &self.absolute(element.raw, name, value))?;
            }
        }
        Ok(copy.into())
    }
}

/// A `srcset` with each address replaced. An address ends at white space, so it may have commas within it.
fn each_candidate(mut rest: &str, join: impl Fn(&str) -> String) -> String {
    let mut out = String::new();
    while let Some(start) = rest.find(|c: char| c != ',' && !c.is_ascii_whitespace()) {
        let word = rest[start..].split_ascii_whitespace().next().unwrap_or_default();
        let address = word.trim_end_matches(',');
        let after = &rest[start + address.len()..];
        let (descriptors, next) = after.split_at(after.find(',').unwrap_or(after.len()));
        out.extend([&rest[..start], &join(address), descriptors]);
        rest = next;
    }
    out + rest
}
