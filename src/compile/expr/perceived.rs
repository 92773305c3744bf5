//! The methods that go by what a user reads and sees, and those that go on in another language.

use super::Expr;
use crate::compile::ir::Wording;
use crate::compile::parse::Language;
use crate::compile::parse::combinator::{Operation, worded_method};
use crate::diagnostic::{Error, ErrorKind, Result};

macro_rules! worded {
    ($($(#[$doc:meta])* $method:ident)*) => {
        impl Expr {
            $($(#[$doc])*
            pub fn $method(self, wording: impl Into<Wording>) -> Self {
                self.then(Operation::Says(stringify!($method), wording.into()))
            })*
        }
    };
}

worded! {
    /// The smallest elements whose text fits, as Playwright's `getByText` has it.
    by_text
    /// Those with a fitting text anywhere within them.
    has_text
    /// Those with a run of their own text that fits.
    by_own_text
    /// Those whose `aria-labelledby`, `aria-label` or `<label>` fits.
    by_label
    /// Those whose accessible name fits.
    by_name
    /// Those whose `placeholder` fits.
    by_placeholder
    /// Those whose `alt` fits.
    by_alt_text
    /// Those whose `title` fits.
    by_title
    /// Those whose whole `data-testid` is this, or matches.
    by_test_id
    /// The cells whose row has a fitting header. A row without a header is known by any of its cells.
    in_row
    /// The cells under a fitting column header.
    in_column
}

impl Expr {
    /// Those in that state: `checked`, `pressed`, `expanded`, `selected`, `disabled` or `visible` with a `bool`,
    /// the first two also with `"mixed"`, or `level` with a number.
    ///
    /// ```
    /// # use elkweri::{Document, tags::*};
    /// Document::parse_html("<h2>Teas</h2>")?.assert_exists(role("heading").state("level", 2).by_name("tea"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn state(self, name: impl Into<String>, value: impl ToString) -> Self {
        self.then(Operation::State(name.into(), value.to_string()))
    }

    /// What `text`, in any language, finds from each.
    pub(crate) fn then_text(self, language: Language, text: &str) -> Self {
        match Self::written_in(language, text) {
            Some(expr) => self.descendant(expr),
            None => self.then(Operation::Embedded(language, text.to_owned())),
        }
    }

    /// The expression that `text` is, if that is in the combinator language.
    pub(crate) fn written_in(language: Language, text: &str) -> Option<Self> {
        if language == Language::Elkweri { text.parse().ok() } else { None }
    }

    /// For the bindings, which pass the method's name.
    #[doc(hidden)]
    pub fn worded(self, method: &str, wording: Wording) -> Result<Self> {
        let method =
            worded_method(method).ok_or_else(|| Error::new(ErrorKind::Syntax, "there is no such method"))?;
        Ok(self.then(Operation::Says(method, wording)))
    }
}
