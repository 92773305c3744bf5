//! Expressions from text, and filters by name, for languages that pass keywords and method names as strings.

use super::Expr;
use crate::compile::ir::Match;
use crate::compile::ir::limits::check_length;
use crate::compile::parse::combinator::{Operation, TextMethod, embedded_language, parse, split_lookup};
use crate::diagnostic::{Error, ErrorKind, Result, Span};

/// Only a plain word can end in a mistyped comparison: `data-a__b` is an attribute's whole name.
fn split(keyword: &str) -> Result<(String, Match)> {
    let is_word = keyword.chars().all(|c| c.is_alphanumeric() || c == '_');
    match split_lookup(None, keyword, Span::default()) {
        Err(_) if !is_word => Ok((keyword.strip_suffix('_').unwrap_or(keyword).to_owned(), Match::Equals)),
        split => split,
    }
}

/// Parses the combinator language, so that methods can go on from it.
impl std::str::FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        check_length(text.len())?;
        Ok(Self { term: parse(text).map_err(|error| error.in_query(&text.into()))?, depth: 0 })
    }
}

impl Expr {
    /// The filter that `keyword='value'` is in the text, where the keyword is such as `for_` or `href__contains`.
    ///
    /// ```
    /// assert_eq!(elkweri::tags::a().keyword("href__endswith", ".pdf")?.to_css()?, r#"a[href$=".pdf"]"#);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn keyword(self, keyword: &str, value: impl Into<String>) -> Result<Self> {
        let (name, how) = split(keyword)?;
        Ok(self.compare(name, how, value))
    }

    /// The filter that `keyword=True` or `keyword=False` is in the text.
    pub fn keyword_present(self, keyword: &str, is_present: bool) -> Result<Self> {
        match split(keyword)? {
            (name, Match::Equals) => Ok(self.then(Operation::Present(name, is_present))),
            _ => Err(Error::new(ErrorKind::Syntax, format!("`{keyword}` cannot be compared with a boolean"))),
        }
    }

    /// The filter that `.method('text')` is in the text, where the method is such as `named` or `text_is`.
    pub fn text_filter(self, method: &str, text: impl Into<String>) -> Result<Self> {
        let operation = match (TextMethod::named(method), embedded_language(method)) {
            (Some(method), _) => Operation::Text(method, text.into()),
            (_, Some(language)) => Operation::Embedded(language, text.into()),
            _ => return Err(Error::new(ErrorKind::Syntax, format!("there is no method `{method}`"))),
        };
        Ok(self.then(operation))
    }
}
