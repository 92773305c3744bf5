//! Expressions, parsed queries and their translations.

use elkweri::{IntoQuery, Markup, Target, Translation, Translator, bridge, tags};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{Error, Result, Said, worded};

/// The value that `word` names among `known`.
fn chosen<T: Copy>(word: &str, known: &[(&str, T)]) -> PyResult<T> {
    known.iter().find(|(name, _)| *name == word).map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|(name, _)| format!("'{name}'")).collect();
        PyValueError::new_err(format!("'{word}' is not one of {}", names.join(", ")))
    })
}

fn invalid(error: elkweri::Error) -> PyErr {
    PyValueError::new_err(error.message().to_owned())
}

pub fn target(word: &str) -> PyResult<Target> {
    bridge::target(word).map_err(invalid)
}

pub fn markup(word: &str) -> PyResult<Markup> {
    bridge::markup(word).map_err(invalid)
}

/// The target's name and the text.
pub fn locator(translation: Translation) -> (&'static str, String) {
    (translation.target().as_str(), translation.into())
}

#[pyclass(frozen, module = "elkweri._native")]
pub struct Expr(elkweri::Expr);

type Method<T> = fn(elkweri::Expr, T) -> elkweri::Expr;

#[pymethods]
impl Expr {
    #[new]
    fn new(head: &str, name: &str) -> Self {
        Self(match head {
            "page" => tags::page(),
            "scope" => tags::scope(),
            "x" => tags::x(),
            "any_field" => tags::any_field(),
            "role" => tags::role(name),
            _ => tags::tag(name),
        })
    }

    /// For a copy in another process.
    #[staticmethod]
    fn parse(text: &str) -> Result<Self> {
        Ok(Self(text.parse()?))
    }

    fn with_text(&self, method: &str, text: String) -> Result<Self> {
        let expr = self.0.clone();
        Ok(Self(match method {
            "id" => expr.id(text),
            "class" => expr.class(text),
            "get" => expr.get(text),
            _ => expr.text_filter(method, text)?,
        }))
    }

    fn worded(&self, method: &str, text: &str, form: &str, flags: &str) -> Result<Self> {
        Ok(Self(self.0.clone().worded(method, bridge::wording(text, form, flags)?)?))
    }

    fn state(&self, name: &str, value: &str) -> Self {
        Self(self.0.clone().state(name, value))
    }

    fn keyword(&self, keyword: &str, value: String) -> Result<Self> {
        Ok(Self(self.0.clone().keyword(keyword, value)?))
    }

    fn keyword_present(&self, keyword: &str, is_present: bool) -> Result<Self> {
        Ok(Self(self.0.clone().keyword_present(keyword, is_present)?))
    }

    fn with_expr(&self, method: &str, other: &Self) -> PyResult<Self> {
        use elkweri::Expr as E;
        let methods: &[(&str, Method<E>)] = &[
            ("/", E::child),
            ("//", E::descendant),
            ("+", E::next_sibling),
            ("^", E::later_sibling),
            ("|", E::union),
            ("<", E::with_child),
            ("has", E::has),
            ("not_", E::not_),
            ("closest", E::closest),
        ];
        Ok(Self(chosen(method, methods)?(self.0.clone(), other.0.clone())))
    }

    fn nth(&self, index: i64) -> Self {
        Self(self.0.clone().nth(index))
    }

    fn position(&self, index: i64) -> Self {
        Self(self.0.clone().position(index))
    }

    fn parent(&self) -> Self {
        Self(self.0.clone().parent())
    }

    fn compile(&self) -> Result<Query> {
        Ok(Query((&self.0).into_query()?))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "elkweri._native")]
pub struct Query(pub elkweri::Query);

#[derive(FromPyObject)]
enum Variable {
    Boolean(bool),
    Text(String),
    Number(f64),
}

#[pymethods]
impl Query {
    #[new]
    fn new(
        language: &str,
        text: &str,
        namespaces: Vec<(String, String)>,
        variables: Vec<(String, Variable)>,
    ) -> PyResult<Self> {
        let language = bridge::language(language).map_err(invalid)?;
        let namespaces: Vec<_> = namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri)).collect();
        let query = elkweri::Query::parse_live(language, text, &namespaces).map_err(Error::from)?;
        Ok(Self(variables.into_iter().fold(query, |query, (name, value)| match value {
            Variable::Boolean(truth) => query.bind(&name, truth),
            Variable::Text(text) => query.bind(&name, text),
            Variable::Number(number) => query.bind(&name, number),
        })))
    }

    /// The target's name and the text, or Selenium's pair, and the warnings.
    fn translate(
        &self,
        to: &str,
        strict: bool,
        relative: bool,
        kind: &str,
        selenium: bool,
    ) -> PyResult<(&'static str, String, Vec<Said>)> {
        let translator = Translator::new(target(to)?).strict(strict).relative(relative).markup(markup(kind)?);
        let translation = translator.translate(&self.0).map_err(Error::from)?;
        let warnings = worded(&translation.warnings(), self.0.as_str());
        let (to, text) = match selenium {
            true => translation.by().map(|(by, text)| (by, text.to_owned())).map_err(Error::from)?,
            false if translation.target() == Target::Playwright => {
                ("playwright", translation.locator(elkweri::Binding::Python).map_err(Error::from)?)
            }
            false => locator(translation),
        };
        Ok((to, text, warnings))
    }

    fn without_index(&self) -> Self {
        Self(self.0.clone().without_index())
    }

    fn __str__(&self) -> &str {
        self.0.as_str()
    }
}

/// The XPath for a CSS selector on lxml's HTML tree, to use in place of cssselect's or parsel's.
#[pyfunction]
pub fn css_to_xpath(css: &str) -> Result<String> {
    Ok(elkweri::css_to_lxml_xpath(css)?)
}
