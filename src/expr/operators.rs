//! The operators, on expressions and on documents.

use std::ops::{Add, BitOr, BitXor, Div, Shl, Shr};

use super::{Expr, tags};
use crate::document::Document;
use crate::error::Result;
use crate::search::Selection;

/// An expression that starts at a document, which stands for `page`. Further operators extend it.
///
/// ```
/// use elkweri::{Document, tags::*};
///
/// let page = Document::parse_html("<p id=a>one<p id=b>two")?;
/// assert_eq!((&page >> p() ^ p()).select()?.values("id"), ["b"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search<'d> {
    document: &'d Document,
    expr: Expr,
}

impl<'d> Search<'d> {
    /// Runs the expression on the document.
    pub fn select(&self) -> Result<Selection<'d>> {
        self.document.select(&self.expr)
    }
}

impl From<Search<'_>> for Expr {
    fn from(search: Search<'_>) -> Self {
        search.expr
    }
}

macro_rules! operators {
    ($($trait:ident $function:ident $method:ident;)*) => {$(
        impl<R: Into<Expr>> $trait<R> for Expr {
            type Output = Expr;
            fn $function(self, right: R) -> Expr {
                self.$method(right)
            }
        }

        impl<R: Into<Expr>> $trait<R> for &Expr {
            type Output = Expr;
            fn $function(self, right: R) -> Expr {
                self.clone().$method(right)
            }
        }

        impl<R: Into<Expr>> $trait<R> for Search<'_> {
            type Output = Self;
            fn $function(self, right: R) -> Self {
                Self { expr: self.expr.$method(right), ..self }
            }
        }

        impl<'d, R: Into<Expr>> $trait<R> for &'d Document {
            type Output = Search<'d>;
            fn $function(self, right: R) -> Search<'d> {
                Search { document: self, expr: tags::page().$method(right) }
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
