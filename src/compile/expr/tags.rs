//! The starting points of an [`Expr`]: every HTML element, and a few more.

use super::Expr;
use crate::compile::parse::combinator::Head;

/// The document. Alone, its root element.
pub fn page() -> Expr {
    Expr::new(Head::Page)
}

/// The element that the search starts from.
pub fn scope() -> Expr {
    Expr::new(Head::Scope)
}

/// Any element.
pub fn x() -> Expr {
    Expr::new(Head::Any)
}

/// `input`, `select` or `textarea`.
pub fn any_field() -> Expr {
    Expr::new(Head::AnyField)
}

/// Elements of any name, such as `my-card` or `path`.
pub fn tag(name: impl Into<String>) -> Expr {
    Expr::new(Head::Tag(name.into()))
}

/// Elements with this ARIA role, written or implied, that the markup does not hide.
///
/// ```
/// use elkweri::{Document, tags::*};
///
/// let page = Document::parse_html("<button>Save</button><input type=reset><button hidden>Undo</button>")?;
/// assert_eq!(page.select(role("button"))?.tags(), ["button", "input"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
pub fn role(name: impl Into<String>) -> Expr {
    Expr::new(Head::Role(name.into()))
}

macro_rules! elements {
    ($($name:ident)*) => {$(
        #[doc = concat!("`<", stringify!($name), ">`")]
        pub fn $name() -> Expr {
            tag(stringify!($name))
        }
    )*};
}

elements! {
    a abbr address area article aside audio b base bdi bdo blockquote body br button canvas caption cite code
    col colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure footer
    form h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link main map
    mark math menu meta meter nav noscript object ol optgroup option output p picture pre progress q rp rt ruby
    s samp script search section select selectedcontent slot small source span strong style sub summary sup svg
    table tbody td template textarea tfoot th thead time title tr track u ul var video wbr
}

// Obsolete, but still on real pages.
elements! {
    acronym applet basefont big center dir font frame frameset marquee nobr noembed noframes param plaintext rb
    rtc strike tt xmp
}
