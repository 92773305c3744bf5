//! Translation with options, and its result.

mod emit;
mod lxml;

pub use lxml::css_to_lxml_xpath;

use std::fmt;
use std::sync::Arc;

use crate::compile::ir::{Axis, Expr, Function, Kind, Motion, Origin, Reach, Stage, Step};
use crate::compile::lower::{Setting, css::to_css, playwright, xpath::to_xpath};
use crate::compile::normalise::Purpose;
use crate::compile::parse::Language;
use crate::compile::query::ParsedQuery;
use crate::diagnostic::{Control, Error, ErrorKind, Result, Span, Warning, advice};
use crate::markup::Markup;

/// The language to translate to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// XPath 1.0.
    XPath,
    /// A CSS selector list.
    Css,
    /// CSS where that is exact, otherwise XPath. For a role, and for the first or last match in a whole page, it is
    /// XPath too, since CSS needs a long and slow selector for that.
    Auto,
    /// A locator of Playwright's, as JavaScript without `page.`.
    Playwright,
}

impl Target {
    /// `xpath`, `css`, `auto` or `playwright`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::XPath => "xpath",
            Self::Css => "css",
            Self::Auto => "auto",
            Self::Playwright => "playwright",
        }
    }
}

/// Translates queries exactly, or refuses with the reason.
///
/// ```
/// use elkweri::{Target, Translator};
///
/// let from_element = Translator::new(Target::Auto).relative(true);
/// assert_eq!(from_element.translate("scope / li")?.as_str(), ":scope > li");
/// assert_eq!(from_element.translate("b.text_is('Hi')")?.as_str(), ".//b[normalize-space()='Hi']");
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Translator {
    target: Target,
    strict: bool,
    relative: bool,
    markup: Markup,
}

impl Translator {
    /// For searching an HTML page from its top, with the default assumptions.
    pub fn new(target: Target) -> Self {
        Self { target, strict: false, relative: false, markup: Markup::Html }
    }

    /// Does without the assumptions that keep a translation short: it is longer, or refused.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Gives the form for searching from an element.
    pub fn relative(self, relative: bool) -> Self {
        Self { relative, ..self }
    }

    /// The kind of document that the translation will run on.
    pub fn markup(self, markup: Markup) -> Self {
        Self { markup, ..self }
    }

    pub(crate) fn translate_parsed(&self, query: &Arc<ParsedQuery>) -> Result<Translation> {
        self.lower(query).map_err(|error| query.blame(error))
    }

    /// The query as it is spelled, if it is in the target language already, and a browser reads it as we do.
    pub(crate) fn as_spelled(&self, query: &Arc<ParsedQuery>) -> Option<Translation> {
        let target = match query.language() {
            _ if self.target == Target::Playwright => return None,
            Language::Css if self.target != Target::XPath => Target::Css,
            Language::XPath if self.target != Target::Css => Target::XPath,
            _ => return None,
        };
        let is_extension = |expr: &Expr| match &expr.kind {
            Kind::Call(Function::Contains, _) => target == Target::Css,
            Kind::Call(
                Function::EndsWith | Function::LowerCase | Function::UpperCase | Function::HasClass,
                _,
            ) => true,
            kind => matches!(kind, Kind::Variable(_)),
        };
        let is_plain = self.markup == Markup::Html
            && query.bindings().is_empty()
            && !query.expr().any(&mut |expr| is_extension(expr));
        let translation = Self { target, ..*self }.translate_parsed(query).ok().filter(|_| is_plain)?;
        Some(Translation { text: query.text().to_owned(), ..translation })
    }

    fn lower(&self, query: &Arc<ParsedQuery>) -> Result<Translation> {
        let origin = if self.relative { Origin::Element } else { Origin::Document };
        let setting = Setting { markup: self.markup, origin, strict: self.strict, is_flat: false };
        let is_rewritten = (query.language(), self.target) == (Language::Playwright, Target::Playwright);
        let expr = query.normalised(
            self.markup,
            origin,
            if is_rewritten { Purpose::Search } else { Purpose::Translation },
        )?;
        if self.strict && !is_rewritten && pierces(query) {
            let why = "Playwright's locators enter shadow roots, and no translation of them does";
            return Err(Error::untranslatable(why, expr.span)
                .with_help("on a page without shadow roots, do without the strict form"));
        }
        let as_xpath = || to_xpath(&expr, setting).map(|(text, warnings)| (Target::XPath, text, warnings));
        let (target, text, mut warnings) = match self.target {
            Target::Playwright => {
                let chain = if is_rewritten {
                    crate::compile::parse::playwright::read(query.text())
                } else {
                    playwright::to_chain(&expr, setting)
                };
                (Target::Playwright, chain?.source(None), playwright::warnings(&expr))
            }
            Target::XPath => as_xpath()?,
            target => match to_css(&expr, setting) {
                Ok(css) => {
                    let better =
                        (target == Target::Auto && css.is_roundabout).then(as_xpath).and_then(Result::ok);
                    better.unwrap_or((Target::Css, css.text, css.warnings))
                }
                Err(error)
                    if target == Target::Auto
                        && matches!(error.kind(), ErrorKind::Untranslatable | ErrorKind::Limit) =>
                {
                    as_xpath()?
                }
                Err(error) => return Err(error),
            },
        };
        let leaves_element = self.relative && expr.searches_page();
        if leaves_element {
            warnings.push(leaves_element_at(expr.span));
        }
        if !self.relative
            && let Some([first, ..]) = query.expr().steps()
            && first.axis().is_some_and(leads_off_document)
        {
            let message = "from the document, this step leads nowhere";
            warnings.push(
                Warning::new("above-document", message)
                    .at(first.span)
                    .with_help(advice!["to search from an element, use ", Control::Relative]),
            );
        }
        Ok(Translation {
            query: query.clone(),
            markup: self.markup,
            target,
            text,
            warnings,
            origin,
            leaves_element,
        })
    }
}

/// Whether it has a stage of Playwright's other than an XPath.
fn pierces(query: &ParsedQuery) -> bool {
    let is_light =
        |step: &Step| matches!(&step.motion, Motion::Group(inner) if matches!(inner.kind, Kind::Listed(_)));
    let has_plain_step = query.language() == Language::Playwright
        && !query.expr().steps().unwrap_or_default().iter().all(is_light);
    let is_piercing = |stage: &Stage| matches!(stage, Stage::Step(_, Reach::Piercing | Reach::Merging));
    has_plain_step
        || query
            .expr()
            .any(&mut |own| matches!(&own.kind, Kind::Listed(stages) if stages.iter().any(is_piercing)))
}

const LEAVES_ELEMENT: &str = "this searches the whole page even from an element";
const STAY_WITHIN: &str = "start with a tag or `scope`, or with `.//` in XPath";

pub(crate) fn leaves_element_at(span: Span) -> Warning {
    Warning::new("leaves-element", LEAVES_ELEMENT).at(span).with_help(STAY_WITHIN)
}

/// The document has no parent and no siblings, and nothing comes before or after it.
fn leads_off_document(axis: Axis) -> bool {
    matches!(
        axis,
        Axis::Parent
            | Axis::Ancestor
            | Axis::FollowingSibling
            | Axis::PrecedingSibling
            | Axis::Following
            | Axis::Preceding
    )
}

/// An XPath or a CSS selector that selects exactly what its query does. `Display` gives the text.
#[derive(Clone, Debug)]
pub struct Translation {
    query: Arc<ParsedQuery>,
    markup: Markup,
    target: Target,
    text: String,
    warnings: Vec<Warning>,
    origin: Origin,
    #[cfg_attr(not(feature = "selenium"), expect(dead_code))]
    leaves_element: bool,
}

impl Translation {
    /// The XPath or the selector.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn source(&self) -> &Arc<ParsedQuery> {
        &self.query
    }

    /// Which language it is in: never [`Target::Auto`].
    pub fn target(&self) -> Target {
        self.target
    }

    /// The query's own warnings, and what the translation assumes.
    pub fn warnings(&self) -> Vec<Warning> {
        [self.query.warnings(self.markup), self.warnings.clone()].concat()
    }

    /// The strategy and the value that WebDriver finds elements by. It is refused if the query gives anything but elements.
    ///
    /// ```
    /// let translation = elkweri::Translator::new(elkweri::Target::Auto).translate("nav / a")?;
    /// assert_eq!(translation.by()?, ("css selector", "nav > a"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn by(&self) -> Result<(&'static str, &str)> {
        if self.target == Target::Playwright {
            return Err(Error::new(
                ErrorKind::Untranslatable,
                "a locator of Playwright's is none of WebDriver's",
            ));
        }
        self.check_finds_elements()?;
        Ok((if self.target == Target::Css { "css selector" } else { "xpath" }, &self.text))
    }

    /// Selenium throws on a locator that finds anything but elements.
    pub(crate) fn check_finds_elements(&self) -> Result<()> {
        let expr = self.query.normalised(self.markup, self.origin, Purpose::Translation)?;
        let Some((what, span)) = expr.non_elements(self.markup, self.origin) else { return Ok(()) };
        let error = Error::untranslatable(
            format!("a Selenium locator finds elements, but this can give {what}"),
            span,
        );
        Err(self.query.blame(error.with_help(
            "locate the element, with `*` in place of `node()`, then read its attribute or text through the driver",
        )))
    }

    #[cfg(feature = "selenium")]
    pub(crate) fn check_starts_at_element(&self) -> Result<()> {
        match self.leaves_element {
            true => Err(self
                .query
                .blame(Error::untranslatable(LEAVES_ELEMENT, self.query.expr().span).with_help(STAY_WITHIN))),
            false => Ok(()),
        }
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl AsRef<str> for Translation {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// Translations are equal if they have the same target and text.
impl PartialEq for Translation {
    fn eq(&self, other: &Self) -> bool {
        (self.target, &self.text) == (other.target, &other.text)
    }
}

impl Eq for Translation {}

impl std::hash::Hash for Translation {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.target, &self.text).hash(state);
    }
}

impl From<Translation> for String {
    fn from(translation: Translation) -> Self {
        translation.text
    }
}
