//! The operators, on documents, elements and selections.

use std::ops::{Add, BitOr, BitXor, Div, Shl, Shr};

use crate::compile::expr::{Expr, tags};
use crate::diagnostic::Result;
use crate::engine::document::{Document, Element};
use crate::engine::search::Selection;

/// An expression that starts at a document, which stands for `page`, or at an element or a selection,
/// which stands for `scope`. Further operators extend it.
///
/// ```
/// use elkweri::{Document, tags::*};
///
/// let page = Document::parse_html("<p id=a>one<p id=b>two")?;
/// assert_eq!((&page >> p() ^ p()).select()?.values("id"), ["b"]);
/// assert_eq!((page.one("p('#a')")? + p()).one()?.get("id"), Some("b"));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search<'d> {
    from: Selection<'d>,
    is_page: bool,
    expr: Expr,
}

impl<'d> Search<'d> {
    /// Runs the expression.
    pub fn select(&self) -> Result<Selection<'d>> {
        if self.is_page { self.from.document.select(&self.expr) } else { self.from.select(&self.expr) }
    }

    /// The elements that it selects. See [`Document::all`].
    ///
    /// ```
    /// # use elkweri::{Document, tags::*};
    /// assert_eq!((&Document::parse_html("<p><p>")? >> p()).all()?.len(), 2);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn all(&self) -> Result<Vec<Element<'d>>> {
        if self.is_page { self.from.document.all(&self.expr) } else { self.from.all(&self.expr) }
    }

    /// The only element that it selects. See [`Document::one`].
    ///
    /// ```
    /// # use elkweri::{Document, tags::*};
    /// assert!((&Document::parse_html("<p><p>")? >> p()).one().is_err());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn one(&self) -> Result<Element<'d>> {
        if self.is_page { self.from.document.one(&self.expr) } else { self.from.one(&self.expr) }
    }
}

impl From<Search<'_>> for Expr {
    fn from(search: Search<'_>) -> Self {
        search.expr
    }
}

macro_rules! operators {
    ($($trait:ident $function:ident $method:ident;)*) => {$(
        impl<R: Into<Expr>> $trait<R> for Search<'_> {
            type Output = Self;
            fn $function(self, right: R) -> Self {
                Self { expr: self.expr.$method(right), ..self }
            }
        }

        impl<'d, R: Into<Expr>> $trait<R> for &'d Document {
            type Output = Search<'d>;
            fn $function(self, right: R) -> Search<'d> {
                Search { from: self.root().into(), is_page: true, expr: tags::page().$method(right) }
            }
        }

        impl<'d, R: Into<Expr>> $trait<R> for Selection<'d> {
            type Output = Search<'d>;
            fn $function(self, right: R) -> Search<'d> {
                Search { from: self, is_page: false, expr: tags::scope().$method(right) }
            }
        }

        impl<'d, R: Into<Expr>> $trait<R> for &Selection<'d> {
            type Output = Search<'d>;
            fn $function(self, right: R) -> Search<'d> {
                self.clone().$function(right)
            }
        }

        impl<'d, R: Into<Expr>> $trait<R> for Element<'d> {
            type Output = Search<'d>;
            fn $function(self, right: R) -> Search<'d> {
                Selection::from(self).$function(right)
            }
        }

        impl<'d, R: Into<Expr>> $trait<R> for &Element<'d> {
            type Output = Search<'d>;
            fn $function(self, right: R) -> Search<'d> {
                (*self).$function(right)
            }
        }
    )*};
}

operators! {
    Div div child;
    Shr shr descendant;
    Add add next_sibling;
    BitXor bitxor later_sibling;
    BitOr bitor union;
    Shl shl with_child;
}
