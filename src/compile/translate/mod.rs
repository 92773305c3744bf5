//! Runs the stages for a translation: normalises a parsed query, and hands it to the back end of its target.

mod emit;
mod lxml;
mod translation;
mod warnings;

pub use lxml::css_to_lxml_xpath;
pub use translation::Translation;
pub(crate) use warnings::leaves_element_at;

use std::sync::Arc;

use crate::compile::chain::Chain;
use crate::compile::ir::{Expr, Function, Kind, Motion, Origin, Reach, Stage, Step};
use crate::compile::lower::{Setting, css, playwright, xpath::to_xpath};
use crate::compile::normalise::Purpose;
use crate::compile::parse::{self, Language};
use crate::compile::query::ParsedQuery;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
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
        self.translation(query).map_err(|error| query.blame(error))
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
        let is_standard = self.markup == Markup::Html
            && query.bindings().is_empty()
            && !query.expr().any(&mut |expr| is_extension(expr));
        if !is_standard {
            return None;
        }
        let translation = Self { target, ..*self }.translate_parsed(query).ok()?;
        Some(Translation { text: query.text().to_owned(), ..translation })
    }

    fn translation(&self, query: &Arc<ParsedQuery>) -> Result<Translation> {
        let origin = if self.relative { Origin::Element } else { Origin::Document };
        // A locator of Playwright's stays the chain that it is, and is only printed anew.
        let is_reprinted = (query.language(), self.target) == (Language::Playwright, Target::Playwright);
        let purpose = if is_reprinted { Purpose::Search } else { Purpose::Translation };
        let expr = query.normalised(self.markup, origin, purpose)?;
        let Lowered { target, text, mut warnings } = if is_reprinted {
            Lowered::chain(&parse::playwright::read(query.text())?, &expr)
        } else if self.strict && pierces(query) {
            let why = "Playwright's locators enter shadow roots, and no translation of them does";
            return Err(Error::untranslatable(why, expr.span)
                .with_help("on a page without shadow roots, do without the strict form"));
        } else {
            lower(
                &expr,
                self.target,
                Setting { markup: self.markup, origin, strict: self.strict, is_flat: false },
            )?
        };
        let leaves_element = self.relative && expr.searches_page();
        if leaves_element {
            warnings.push(leaves_element_at(expr.span));
        }
        if !self.relative {
            warnings.extend(warnings::above_document(query.expr()));
        }
        let query = Arc::clone(query);
        Ok(Translation { query, markup: self.markup, target, text, warnings, origin, leaves_element })
    }
}

/// What a back end wrote.
struct Lowered {
    target: Target,
    text: String,
    warnings: Vec<Warning>,
}

impl Lowered {
    fn chain(chain: &Chain, expr: &Expr) -> Self {
        Self { target: Target::Playwright, text: chain.source(None), warnings: playwright::warnings(expr) }
    }

    fn css(selector: css::Selector) -> Self {
        Self { target: Target::Css, text: selector.text, warnings: selector.warnings }
    }
}

fn lower(expr: &Expr, target: Target, setting: Setting) -> Result<Lowered> {
    match target {
        Target::XPath => to_xpath(expr, setting).map(|(text, warnings)| Lowered { target, text, warnings }),
        Target::Css => css::to_css(expr, setting).map(Lowered::css),
        Target::Playwright => playwright::to_chain(expr, setting).map(|chain| Lowered::chain(&chain, expr)),
        Target::Auto => match css::to_css(expr, setting) {
            Ok(selector) if selector.is_roundabout => {
                Ok(lower(expr, Target::XPath, setting).unwrap_or_else(|_| Lowered::css(selector)))
            }
            Err(error) if matches!(error.kind(), ErrorKind::Untranslatable | ErrorKind::Limit) => {
                lower(expr, Target::XPath, setting)
            }
            selector => selector.map(Lowered::css),
        },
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
            .any(&mut |expr| matches!(&expr.kind, Kind::Listed(stages) if stages.iter().any(is_piercing)))
}
