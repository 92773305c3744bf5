//! The calls that translate, for the public [`Query`].

use super::{IntoQuery, Query};
use crate::compile::expr::Expr;
use crate::compile::translate::{Target, Translation, Translator};
use crate::diagnostic::Result;

impl Translator {
    /// Translates a query.
    pub fn translate(&self, query: impl IntoQuery) -> Result<Translation> {
        self.translate_parsed(&query.into_query()?.0.source)
    }

    /// See [`Translator::as_spelled`].
    pub(crate) fn verbatim(&self, query: &Query) -> Option<Translation> {
        self.as_spelled(&query.0.source)
    }
}

impl Translation {
    /// The query that was translated.
    pub(crate) fn query(&self) -> Query {
        Query::around(self.source().clone())
    }
}

impl Query {
    /// The XPath 1.0 that selects the same nodes of an HTML page. A [`Translator`] has options, and gives warnings.
    pub fn to_xpath(&self) -> Result<String> {
        Translator::new(Target::XPath).translate(self).map(String::from)
    }

    /// The CSS selector for the same elements of an HTML page. A [`Translator`] has options, and gives warnings.
    pub fn to_css(&self) -> Result<String> {
        Translator::new(Target::Css).translate(self).map(String::from)
    }
}

impl Expr {
    /// See [`Query::to_xpath`].
    pub fn to_xpath(&self) -> Result<String> {
        self.into_query()?.to_xpath()
    }

    /// See [`Query::to_css`].
    pub fn to_css(&self) -> Result<String> {
        self.into_query()?.to_css()
    }
}
