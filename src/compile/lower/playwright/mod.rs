//! A query as a locator of Playwright's. What its calls cannot say goes into them as CSS or XPath.

mod calls;
mod css;
mod roles;

pub(crate) use roles::warnings;

use crate::compile::chain::{Chain, ChainCall, Value};
use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Origin, Step, Test};
use crate::compile::lower::{Setting, css::to_css, xpath::to_xpath};
use crate::diagnostic::{Error, Result, Span};

pub(crate) fn to_chain(expr: &Expr, setting: Setting) -> Result<Chain> {
    if let Some((what, span)) = expr.non_elements(setting.markup, setting.origin) {
        let why = format!("a locator of Playwright's finds elements, but this can give {what}");
        return Err(Error::untranslatable(why, span));
    }
    Writer::new(setting, setting.origin == Origin::Document).chain_of(expr)
}

/// Whether it has a role, a label or a text, for which Playwright has calls of its own.
fn is_perceived(expr: &Expr) -> bool {
    expr.any(&mut |part| matches!(part.kind, Kind::Test(Test::Aria(_)) | Kind::Listed(_)))
}

fn refuse<T>(span: Span) -> Result<T> {
    Err(Error::untranslatable("Playwright's calls cannot say this in this place", span))
}

/// Each part of each `and`.
fn conjuncts(tests: &[Expr]) -> Vec<&Expr> {
    let parts = tests.iter().map(|test| match &test.kind {
        Kind::And(all) => conjuncts(all),
        _ => vec![test],
    });
    parts.flatten().collect()
}

/// Writes one chain.
struct Writer {
    setting: Setting,
    starts_at_page: bool,
    calls: Vec<ChainCall>,
    /// Steps without a role or a text, which will go into one `locator(…)`.
    plain_steps: Vec<Step>,
}

impl Writer {
    fn new(setting: Setting, starts_at_page: bool) -> Self {
        Self { setting, starts_at_page, calls: Vec::new(), plain_steps: Vec::new() }
    }

    fn chain_of(mut self, expr: &Expr) -> Result<Chain> {
        self.nodes(expr)?;
        Ok(Chain(self.calls))
    }

    /// Whether the next call searches the page.
    fn is_at_page(&self) -> bool {
        self.starts_at_page && self.calls.is_empty()
    }

    fn nodes(&mut self, expr: &Expr) -> Result<()> {
        if !is_perceived(expr) {
            return self.locator(expr);
        }
        if self.setting.strict {
            let why = "Playwright's roles, labels and texts are not exactly these, as under a modal dialog";
            return Err(Error::untranslatable(why, expr.span).with_help("do without the strict form"));
        }
        match &expr.kind {
            Kind::Union(branches) => self.union(branches),
            Kind::Path(steps) => self.path(steps),
            _ => refuse(expr.span),
        }
    }

    /// `a.or(b)`
    fn union(&mut self, branches: &[Expr]) -> Result<()> {
        let mut either = Vec::new();
        for branch in branches {
            let chain = Self::new(self.setting, self.is_at_page()).chain_of(branch)?;
            if either.is_empty() {
                either = chain.0;
            } else {
                either.push(ChainCall::new("or", Value::Chain(chain)));
            }
        }
        if self.calls.is_empty() {
            self.calls = either;
        } else {
            self.calls.push(ChainCall::new("locator", Value::Chain(Chain(either))));
        }
        Ok(())
    }

    /// CSS is what people write. But Playwright's enters shadow roots, so the strict form is XPath.
    fn locator(&mut self, expr: &Expr) -> Result<()> {
        let origin = if self.is_at_page() { Origin::Document } else { Origin::Element };
        let setting = Setting { origin, ..self.setting };
        let selector = match as_css(expr, setting) {
            Some(css) => css,
            None => as_xpath(expr, setting)?,
        };
        self.calls.push(ChainCall::new("locator", Value::Text(selector)));
        Ok(())
    }

    fn path(&mut self, steps: &[Step]) -> Result<()> {
        for step in steps {
            if step.children().any(is_perceived) {
                self.perceived_step(step)?;
            } else if !(matches!(step.motion, Motion::Root) && self.is_at_page()) {
                self.plain_steps.push(step.clone());
            }
        }
        self.write_plain_steps()
    }

    fn write_plain_steps(&mut self) -> Result<()> {
        let mut steps = std::mem::take(&mut self.plain_steps);
        let Some(span) = steps.first().map(|first| first.span) else { return Ok(()) };
        // Each call gives only elements, so a step to any node cannot end one.
        if !steps.iter().fold(true, |is_element, step| step.selects_elements(is_element)) {
            return refuse(span);
        }
        if self.is_at_page() {
            steps.insert(0, Step::new(Motion::Root, span));
        }
        self.locator(&Kind::Path(steps).at(span))
    }

    /// A search for the step's elements, filters for its tests, and then its positions.
    fn perceived_step(&mut self, step: &Step) -> Result<()> {
        let first_position =
            step.predicates.iter().position(Expr::is_positional).unwrap_or(step.predicates.len());
        let (filters, counted) = step.predicates.split_at(first_position);
        let (mut perceived, plain): (Vec<_>, Vec<_>) =
            conjuncts(filters).into_iter().partition(|test| is_perceived(test));
        let mut plain_step = Step { predicates: plain.into_iter().cloned().collect(), ..step.clone() };
        let may_merge = step.axis() == Some(Axis::Child) && counted.is_empty();
        if may_merge && self.plain_steps.pop_if(|last| last.is_anywhere()).is_some() {
            plain_step = plain_step.along_instead(Axis::Descendant);
        }
        let counts_in_order = self.is_at_one_node() && is_listed_in_order(step);
        self.search(plain_step, &mut perceived)?;
        self.filter(perceived)?;
        for test in conjuncts(counted) {
            match &test.kind {
                Kind::Test(Test::Position(series)) if counts_in_order => {
                    match (series.single(), series.from_end) {
                        (Some(1), false) => self.calls.push(ChainCall::new("first", None)),
                        (Some(1), true) => self.calls.push(ChainCall::new("last", None)),
                        (Some(place @ 2..), false) => {
                            self.calls.push(ChainCall::new("nth", Value::Number(place - 1)))
                        }
                        _ => return refuse(test.span),
                    }
                }
                _ if test.is_positional() => return refuse(test.span),
                _ => self.filter(vec![test])?,
            }
        }
        Ok(())
    }

    fn is_at_one_node(&self) -> bool {
        self.plain_steps.is_empty()
            && self.calls.last().is_none_or(|last| matches!(last.method, "first" | "last" | "nth"))
    }

    /// Writes the calls that find a step's elements. It takes out of `perceived` the tests that those make.
    fn search(&mut self, mut step: Step, perceived: &mut Vec<&Expr>) -> Result<()> {
        let takes_any_name = step.element_name().is_none_or(|name| name.is_any());
        let is_bare =
            step.axis() == Some(Axis::Descendant) && step.element_name().is_some() && takes_any_name;
        // From an element, `getByText` may find that element itself.
        let takes_text = self.is_at_page() && self.plain_steps.is_empty();
        let itself = Motion::Axis(Axis::Itself, NodeTest::ANY);
        if is_bare && let Some(call) = calls::get_by(perceived, takes_text)? {
            self.write_plain_steps()?;
            self.calls.push(call);
            step.motion = itself;
        } else if let Motion::Group(inner) = &step.motion {
            self.write_plain_steps()?;
            self.nodes(inner)?;
            step.motion = itself;
        }
        let changes_nothing =
            step.axis() == Some(Axis::Itself) && takes_any_name && step.predicates.is_empty();
        if !changes_nothing || self.calls.is_empty() {
            self.plain_steps.push(step);
        }
        self.write_plain_steps()
    }
}

fn as_css(expr: &Expr, setting: Setting) -> Option<String> {
    let css = to_css(expr, setting).ok()?;
    if setting.strict || css.is_roundabout {
        return None;
    }
    css::for_playwright(&css.text, setting.origin, setting.markup).map(str::to_owned)
}

fn as_xpath(expr: &Expr, setting: Setting) -> Result<String> {
    let (xpath, _) = to_xpath(expr, setting)?;
    // Playwright splits a selector at each `>>` outside quotes, and takes a backslash to escape a quote.
    if xpath.contains(r"\'") || xpath.contains(r#"\""#) {
        let why = "Playwright would misread a string of the XPath that ends with a backslash";
        return Err(Error::untranslatable(why, expr.span));
    }
    // From an element, Playwright would put a dot before the slash.
    let needs_brackets = xpath.starts_with('/') && setting.origin == Origin::Element;
    Ok(if needs_brackets { format!("xpath=({xpath})") } else { format!("xpath={xpath}") })
}

/// Whether Playwright lists what the step finds from one node in the order that the step counts in.
fn is_listed_in_order(step: &Step) -> bool {
    let goes_down = |step: &Step| {
        matches!(step.motion, Motion::Root | Motion::Axis(Axis::Descendant | Axis::Itself, _))
            && !step.is_positional()
    };
    match &step.motion {
        Motion::Group(inner) => {
            !is_perceived(inner) || inner.steps().is_none_or(|steps| steps.iter().all(goes_down))
        }
        _ => step.axis().is_some_and(|axis| !axis.is_reverse()),
    }
}
