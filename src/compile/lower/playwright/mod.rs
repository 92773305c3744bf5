//! A query as a locator of Playwright's. What its calls cannot say goes into them as CSS or XPath.

mod css;

use crate::compile::chain::{Call, Chain, Value};
use crate::compile::ir::{
    Aria, Axis, Expr, Form, Kind, Match, Motion, NodeTest, Origin, Step, Test, Trait, Type, Wording, Words,
};
use crate::compile::lower::{Setting, css::to_css, xpath::to_xpath};
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, Result, Span};
use crate::markup::spaced;

pub(crate) fn to_chain(expr: &Expr, setting: Setting) -> Result<Chain> {
    if let Some((what, span)) = expr.non_elements(setting.markup, setting.origin) {
        return Err(Error::untranslatable(
            format!("a locator of Playwright's finds elements, but this can give {what}"),
            span,
        ));
    }
    let mut chain = Chain::default();
    Writer(setting).nodes(expr, &mut chain, true)?;
    Ok(chain)
}

fn is_perceived(expr: &Expr) -> bool {
    expr.any(&mut |own| matches!(own.kind, Kind::Test(Test::Aria(_)) | Kind::Listed(_)))
}

fn refuse<T>(span: Span) -> Result<T> {
    Err(Error::untranslatable("Playwright's calls cannot say this in this place", span))
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        Kind::And(all) => all.iter().flat_map(conjuncts).collect(),
        _ => vec![expr],
    }
}

/// The argument, and whether it needs `exact`.
fn worded(wording: &Wording, span: Span) -> Result<(Value, bool)> {
    Ok(match &wording.0 {
        Form::Pattern(pattern) => (Value::Pattern(pattern.clone()), false),
        Form::Text { how: Match::Equals, text, any_case: false } => (Value::Text(text.clone()), true),
        Form::Text { how: Match::Contains, text, any_case: true } => (Value::Text(text.clone()), false),
        Form::Text { how, text, any_case } => {
            let escaped = text.chars().map(|own| {
                if r"\^$.|?*+()[]{}".contains(own) { format!("\\{own}") } else { own.to_string() }
            });
            let start = if matches!(how, Match::Equals | Match::StartsWith) { "^" } else { "" };
            let end = if matches!(how, Match::Equals | Match::EndsWith) { "$" } else { "" };
            let pattern = Pattern::new(
                &format!("{start}{}{end}", escaped.collect::<String>()),
                if *any_case { "i" } else { "" },
            );
            (Value::Pattern(pattern.map_err(|error| error.at(span))?), false)
        }
    })
}

fn exactly(call: Call, is_exact: bool) -> Call {
    if is_exact { call.with("exact", Value::Truth(true)) } else { call }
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
    if xpath.contains("\\'") || xpath.contains("\\\"") {
        let why = "Playwright would misread a string of the XPath that ends with a backslash";
        return Err(Error::untranslatable(why, expr.span));
    }
    // From an element, Playwright would put a dot before the slash.
    let needs_brackets = xpath.starts_with('/') && setting.origin == Origin::Element;
    Ok(if needs_brackets { format!("xpath=({xpath})") } else { format!("xpath={xpath}") })
}

struct Writer(Setting);

impl Writer {
    /// `is_top` says that the chain starts where the whole query does.
    fn nodes(&self, expr: &Expr, chain: &mut Chain, is_top: bool) -> Result<()> {
        let from_page = is_top && chain.0.is_empty() && self.0.origin == Origin::Document;
        if !is_perceived(expr) {
            return self.plain(expr, chain, from_page);
        }
        if self.0.strict {
            let why = "Playwright's roles, labels and texts are not exactly these, as under a modal dialog";
            return Err(Error::untranslatable(why, expr.span).with_help("do without the strict form"));
        }
        match &expr.kind {
            Kind::Union(branches) => {
                let mut all = Chain::default();
                for branch in branches {
                    let mut own = Chain::default();
                    self.nodes(branch, &mut own, from_page)?;
                    if all.0.is_empty() { all = own } else { all.0.push(Call::new("or", Value::Chain(own))) }
                }
                if chain.0.is_empty() {
                    *chain = all
                } else {
                    chain.0.push(Call::new("locator", Value::Chain(all)))
                }
                Ok(())
            }
            Kind::Path(steps) => self.path(steps, chain, from_page),
            _ => refuse(expr.span),
        }
    }

    /// CSS is what people write. But Playwright's enters shadow roots, so the strict form is XPath.
    fn plain(&self, expr: &Expr, chain: &mut Chain, from_page: bool) -> Result<()> {
        let origin = if from_page { Origin::Document } else { Origin::Element };
        let setting = Setting { origin, ..self.0 };
        let selector = match as_css(expr, setting) {
            Some(css) => css,
            None => as_xpath(expr, setting)?,
        };
        chain.0.push(Call::new("locator", Value::Text(selector)));
        Ok(())
    }

    fn path(&self, steps: &[Step], chain: &mut Chain, mut from_page: bool) -> Result<()> {
        let mut pending = Vec::new();
        for step in steps {
            if matches!(step.motion, Motion::Root) && from_page {
                continue;
            }
            if !step.children().any(is_perceived) {
                pending.push(step.clone());
                continue;
            }
            let tests: Vec<_> = step.predicates.iter().flat_map(conjuncts).collect();
            let counted =
                step.predicates.iter().position(Expr::is_positional).unwrap_or(step.predicates.len());
            let (filters, rest) =
                tests.split_at(step.predicates[..counted].iter().flat_map(conjuncts).count());
            let (mut perceived, others): (Vec<&Expr>, Vec<&Expr>) =
                filters.iter().partition(|own| is_perceived(own));
            let mut own = Step { predicates: others.into_iter().cloned().collect(), ..step.clone() };
            if own.axis() == Some(Axis::Child)
                && rest.is_empty()
                && pending.pop_if(|last: &mut Step| last.is_anywhere()).is_some()
            {
                own = own.along_instead(Axis::Descendant);
            }
            let is_single = pending.is_empty()
                && chain.0.last().is_none_or(|last| matches!(last.method, "first" | "last" | "nth"));
            let is_bare =
                own.axis() == Some(Axis::Descendant) && own.element_name().is_some_and(|name| name.is_any());
            // From an element, `getByText` may find that element itself.
            let takes_text = from_page && pending.is_empty();
            let search = if is_bare { self.search(&mut perceived, takes_text)? } else { None };
            let inner = if let Motion::Group(inner) = &own.motion { Some((**inner).clone()) } else { None };
            if search.is_some() || inner.is_some() {
                self.flush(&mut pending, chain, &mut from_page)?;
                own.motion = Motion::Axis(Axis::Itself, NodeTest::ANY);
            }
            chain.0.extend(search);
            if let Some(inner) = &inner {
                self.nodes(inner, chain, from_page)?;
            }
            from_page &= chain.0.is_empty();
            pending.extend(Some(own).filter(|own| {
                own.axis() != Some(Axis::Itself)
                    || !own.predicates.is_empty()
                    || own.element_name().is_some_and(|name| !name.is_any())
                    || chain.0.is_empty()
            }));
            self.flush(&mut pending, chain, &mut from_page)?;
            self.filter(perceived, chain)?;
            for test in rest {
                let is_in_order = is_single
                    && inner
                        .as_ref()
                        .map_or(step.axis().is_some_and(|axis| !axis.is_reverse()), goes_in_order);
                match test.kind {
                    Kind::Test(Test::Position(series))
                        if is_in_order && series.single().is_some_and(|place| place > 0) =>
                    {
                        chain.0.push(match (series.first, series.from_end) {
                            (1, false) => Call::new("first", None),
                            (1, true) => Call::new("last", None),
                            (place, false) => Call::new("nth", Value::Number(place - 1)),
                            _ => return refuse(test.span),
                        });
                    }
                    _ if test.is_positional() => return refuse(test.span),
                    _ => self.filter(vec![test], chain)?,
                }
            }
        }
        self.flush(&mut pending, chain, &mut from_page)
    }

    fn flush(&self, pending: &mut Vec<Step>, chain: &mut Chain, from_page: &mut bool) -> Result<()> {
        let Some(span) = pending.first().map(|first| first.span) else { return Ok(()) };
        // Each call gives only elements, so a step to any node cannot end one.
        if !pending.iter().fold(true, |is_element, step| step.selects_elements(is_element)) {
            return refuse(span);
        }
        let root = from_page.then(|| Step::new(Motion::Root, span));
        self.plain(
            &Kind::Path(root.into_iter().chain(pending.drain(..)).collect()).at(span),
            chain,
            std::mem::take(from_page),
        )
    }

    /// The `getBy…` call for some of the tests, which it takes out.
    fn search(&self, tests: &mut Vec<&Expr>, takes_text: bool) -> Result<Option<Call>> {
        let aria =
            |test: &Expr| if let Kind::Test(Test::Aria(own)) = &test.kind { Some(own.clone()) } else { None };
        let role = tests.iter().enumerate().find_map(|(place, test)| match aria(test)? {
            Aria::Role(role) => Some((place, role, false)),
            Aria::Cast { role, takes_hidden } => Some((place, role, takes_hidden)),
            _ => None,
        });
        if let Some((place, role, takes_hidden)) = role {
            if role == "generic" {
                return refuse(tests[place].span);
            }
            let mut call = Call::new("getByRole", Value::Text(role.to_owned()));
            tests.remove(place);
            for test in std::mem::take(tests) {
                let name = match aria(test) {
                    Some(Aria::Name(how, text)) => {
                        Some(Wording(Form::Text { how, text: spaced(&text), any_case: false }))
                    }
                    Some(Aria::Says(Words::Name, wording)) => Some(wording),
                    _ => None,
                };
                let is_free = |option: &str| call.options.iter().all(|(own, ..)| *own != option);
                call = match (name, aria(test)) {
                    (Some(name), _) if is_free("name") => worded(&name, test.span)
                        .map(|(value, is_exact)| exactly(call.with("name", value), is_exact))?,
                    (_, Some(Aria::Trait(own)))
                        if own != Trait::Visible
                            && is_free(own.parts().0)
                            && own.roles().is_none_or(|all| all.contains(&role)) =>
                    {
                        let (option, value) = own.parts();
                        let value = value.parse().map(Value::Truth).or(value.parse().map(Value::Number));
                        call.with(option, value.or_else(|_| refuse(test.span))?)
                    }
                    _ => {
                        tests.push(test);
                        call
                    }
                };
            }
            return Ok(Some(if takes_hidden {
                call.with("includeHidden", Value::Truth(true))
            } else {
                call
            }));
        }
        for (place, test) in tests.iter().enumerate() {
            let (method, wording) = match aria(test) {
                Some(Aria::Label(text)) => ("getByLabel", Wording::exact(text)),
                Some(Aria::Says(words, wording)) => match words {
                    Words::SmallestText if takes_text => ("getByText", wording),
                    Words::Label => ("getByLabel", wording),
                    Words::Attribute(name) if name == "placeholder" => ("getByPlaceholder", wording),
                    Words::Attribute(name) if name == "alt" => ("getByAltText", wording),
                    Words::Attribute(name) if name == "title" => ("getByTitle", wording),
                    Words::Attribute(name)
                        if name == "data-testid"
                            && !matches!(wording.0, Form::Text { any_case: true, .. }) =>
                    {
                        ("getByTestId", wording)
                    }
                    _ => continue,
                },
                _ => continue,
            };
            let (value, is_exact) = worded(&wording, test.span)?;
            tests.remove(place);
            return Ok(Some(exactly(Call::new(method, value), is_exact && method != "getByTestId")));
        }
        Ok(None)
    }

    /// Keeps those of the chain's matches that pass the tests.
    fn filter(&self, mut tests: Vec<&Expr>, chain: &mut Chain) -> Result<()> {
        while let Some(search) = self.search(&mut tests, true)? {
            // The other side of `and` is searched from the chain's start, so it finds only what lies below that.
            let may_leave = |call: &Call| matches!(&call.argument, Some((Value::Text(text), _)) if call.method == "locator" && text.starts_with("xpath=") && !text.starts_with("xpath=.//") && !text.starts_with("xpath=//"));
            if self.0.origin == Origin::Element && chain.0.iter().any(may_leave) {
                return refuse(search.span);
            }
            chain.0.push(Call::new("and", Value::Chain(Chain(vec![search]))));
        }
        for test in tests {
            let (inner, is_wanted) =
                if let Kind::Not(inner) = &test.kind { (&**inner, false) } else { (test, true) };
            let (option, value) = match &inner.kind {
                Kind::Test(Test::Aria(Aria::Trait(Trait::Visible))) => ("visible", Value::Truth(is_wanted)),
                Kind::Test(Test::Aria(Aria::Says(
                    Words::Text,
                    wording @ Wording(
                        Form::Pattern(_) | Form::Text { how: Match::Contains, any_case: true, .. },
                    ),
                ))) => (if is_wanted { "hasText" } else { "hasNotText" }, worded(wording, test.span)?.0),
                _ if !is_perceived(test) => {
                    self.plain(
                        &Step::along(Axis::Itself, NodeTest::ANY, test.span).with(test.clone()).into_path(),
                        chain,
                        false,
                    )?;
                    continue;
                }
                _ if inner.value_type() == Type::Nodes => {
                    let mut own = Chain::default();
                    Self(Setting { origin: Origin::Element, ..self.0 }).nodes(inner, &mut own, false)?;
                    (if is_wanted { "has" } else { "hasNot" }, Value::Chain(own))
                }
                _ => return refuse(test.span),
            };
            chain.0.push(Call::new("filter", None).with(option, value));
        }
        Ok(())
    }
}

/// Whether Playwright lists its matches as the document has them.
fn goes_in_order(expr: &Expr) -> bool {
    let goes_down = |step: &Step| {
        matches!(step.motion, Motion::Root | Motion::Axis(Axis::Descendant | Axis::Itself, _))
            && !step.is_positional()
    };
    !is_perceived(expr) || expr.steps().is_none_or(|steps| steps.iter().all(goes_down))
}
