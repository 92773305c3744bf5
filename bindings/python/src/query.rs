//! Expressions, parsed queries and their translations.

use elkweri::{IntoQuery, Language, Markup, Target, Translation, Translator, tags};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{Error, Result, worded};

/// The value that `word` names among `known`.
pub fn chosen<T: Copy>(word: &str, known: &[(&str, T)]) -> PyResult<T> {
    known.iter().find(|(name, _)| *name == word).map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|(name, _)| format!("'{name}'")).collect();
        PyValueError::new_err(format!("'{word}' is not one of {}", names.join(", ")))
    })
}

pub fn target(word: &str) -> PyResult<Target> {
    chosen(word, &[("xpath", Target::XPath), ("css", Target::Css), ("auto", Target::Auto)])
}

pub fn markup(word: &str) -> PyResult<Markup> {
    chosen(word, &[("html", Markup::Html), ("xml", Markup::Xml)])
}

/// The target's name and the text.
pub fn locator(translation: Translation) -> (&'static str, String) {
    (if translation.target() == Target::Css { "css" } else { "xpath" }, translation.into())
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

    fn with_text(&self, method: &str, text: String) -> PyResult<Self> {
        use elkweri::Expr as E;
        let methods: &[(&str, Method<String>)] = &[
            ("id", E::id),
            ("class", E::class),
            ("has_attr", E::has_attr),
            ("lacks_attr", E::lacks_attr),
            ("get", E::get),
            ("text_equals", E::text_equals),
            ("text_is", E::text_is),
            ("text_contains", E::text_contains),
            ("own_text_equals", E::own_text_equals),
            ("named", E::named),
            ("name_contains", E::name_contains),
            ("labelled", E::labelled),
        ];
        Ok(Self(chosen(method, methods)?(self.0.clone(), text)))
    }

    fn with_value(&self, lookup: &str, name: String, value: String) -> PyResult<Self> {
        use elkweri::Expr as E;
        type Comparison = fn(E, String, String) -> E;
        let methods: &[(&str, Comparison)] = &[
            ("", E::attr),
            ("contains", E::attr_contains),
            ("startswith", E::attr_starts_with),
            ("endswith", E::attr_ends_with),
            ("word", E::attr_word),
        ];
        Ok(Self(chosen(lookup, methods)?(self.0.clone(), name, value)))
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
        let languages = [
            ("elkweri", Language::Elkweri),
            ("css", Language::Css),
            ("xpath", Language::XPath),
            ("etree", Language::Etree),
        ];
        let namespaces: Vec<_> = namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri)).collect();
        let query = elkweri::Query::parse_as(chosen(language, &languages)?, text, &namespaces)
            .map_err(Error::from)?;
        Ok(Self(variables.into_iter().fold(query, |query, (name, value)| match value {
            Variable::Boolean(truth) => query.bind(&name, truth),
            Variable::Text(text) => query.bind(&name, text),
            Variable::Number(number) => query.bind(&name, number),
        })))
    }

    /// The target's name, the text and the warnings. For `selenium`, it must find only elements.
    fn translate(
        &self,
        to: &str,
        strict: bool,
        relative: bool,
        kind: &str,
        selenium: bool,
    ) -> PyResult<(&'static str, String, Vec<String>)> {
        let translator = Translator::new(target(to)?).strict(strict).relative(relative).markup(markup(kind)?);
        let translation = translator.translate(&self.0).map_err(Error::from)?;
        if selenium {
            translation.locator(elkweri::Binding::Python).map_err(Error::from)?;
        }
        let warnings = worded(translation.warnings());
        let (to, text) = locator(translation);
        Ok((to, text, warnings))
    }

    fn warnings(&self, kind: &str) -> PyResult<Vec<String>> {
        Ok(worded(self.0.warnings(markup(kind)?)))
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
