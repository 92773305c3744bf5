//! The operators on expressions.

use std::ops::{Add, BitOr, BitXor, Div, Shl, Shr};

use super::Expr;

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
