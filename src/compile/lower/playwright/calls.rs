//! The `getBy…` and `filter` calls for tests of roles, texts and states.

use super::{Writer, is_perceived, refuse, roles};
use crate::compile::chain::{Chain, ChainCall, Value};
use crate::compile::ir::{
    Aria, Axis, Expr, Form, Kind, Match, NodeTest, Origin, Step, Test, Trait, Type, Wording, Words,
};
use crate::compile::lower::Setting;
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Result, Span};
use crate::markup::spaced;

pub(super) fn as_aria(test: &Expr) -> Option<&Aria> {
    if let Kind::Test(Test::Aria(aria)) = &test.kind { Some(aria) } else { None }
}

/// The call for some of the tests, which it takes out. `takes_text` allows `getByText`.
pub(super) fn get_by(tests: &mut Vec<&Expr>, takes_text: bool) -> Result<Option<ChainCall>> {
    if let Some(call) = get_by_role(tests)? {
        return Ok(Some(call));
    }
    let found = tests
        .iter()
        .enumerate()
        .find_map(|(place, test)| Some((place, method_for(as_aria(test)?, takes_text)?)));
    let Some((place, (method, wording))) = found else { return Ok(None) };
    let (value, is_exact) = argument(&wording, tests.remove(place).span)?;
    Ok(Some(with_exact(ChainCall::new(method, value), is_exact && method != "getByTestId")))
}

fn method_for(test: &Aria, takes_text: bool) -> Option<(&'static str, Wording)> {
    let (words, wording) = match test {
        Aria::Label(text) => return Some(("getByLabel", Wording::exact(text))),
        Aria::Says(words, wording) => (words, wording),
        _ => return None,
    };
    let method = match words {
        Words::SmallestText if takes_text => "getByText",
        Words::Label => "getByLabel",
        Words::Attribute(name) => match name.as_str() {
            "placeholder" => "getByPlaceholder",
            "alt" => "getByAltText",
            "title" => "getByTitle",
            "data-testid" if !matches!(wording.0, Form::Text { any_case: true, .. }) => "getByTestId",
            _ => return None,
        },
        _ => return None,
    };
    Some((method, wording.clone()))
}

fn get_by_role(tests: &mut Vec<&Expr>) -> Result<Option<ChainCall>> {
    let found = tests.iter().enumerate().find_map(|(place, test)| match as_aria(test)? {
        Aria::Role(role) => Some((place, *role, false)),
        Aria::Cast { role, takes_hidden } => Some((place, *role, *takes_hidden)),
        _ => None,
    });
    let Some((place, role, takes_hidden)) = found else { return Ok(None) };
    let role_test = tests.remove(place);
    let mut call = ChainCall::new("getByRole", Value::Text(role.to_owned()));
    for test in std::mem::take(tests) {
        let name = as_aria(test).and_then(|aria| as_name(aria, takes_hidden));
        match (name, as_aria(test)) {
            (Some(name), _) if !call.has_option("name") => {
                let (value, is_exact) = argument(&name, test.span)?;
                call = with_exact(call.with("name", value), is_exact);
            }
            (_, Some(Aria::Trait(state)))
                if is_option_of(*state, role) && !call.has_option(state.parts().0) =>
            {
                let (option, setting) = state.parts();
                let value = setting.parse().map(Value::Truth).or(setting.parse().map(Value::Number));
                call = call.with(option, value.or_else(|_| refuse(test.span))?);
            }
            _ => tests.push(test),
        }
    }
    if let Some(Aria::Role(_)) = as_aria(role_test) {
        roles::check(role, call.has_option("name"), role_test.span)?;
    }
    Ok(Some(if takes_hidden { call.with("includeHidden", Value::Truth(true)) } else { call }))
}

fn as_name(test: &Aria, takes_hidden: bool) -> Option<Wording> {
    match (test, takes_hidden) {
        (Aria::Name(how, text), false) => {
            Some(Wording(Form::Text { how: *how, text: spaced(text), any_case: false }))
        }
        (Aria::Says(Words::Name, wording), false) | (Aria::Says(Words::NameWithHidden, wording), true) => {
            Some(wording.clone())
        }
        _ => None,
    }
}

fn is_option_of(state: Trait, role: &str) -> bool {
    state != Trait::Visible && state.roles().is_none_or(|roles| roles.contains(&role))
}

/// The string or the pattern, and whether it needs `exact`.
fn argument(wording: &Wording, span: Span) -> Result<(Value, bool)> {
    let (how, text, any_case) = match &wording.0 {
        Form::Pattern(pattern) => return Ok((Value::Pattern(pattern.clone()), false)),
        Form::Text { how, text, any_case } => (*how, text, *any_case),
    };
    let (start, end) = match (how, any_case) {
        (Match::Equals, false) => return Ok((Value::Text(text.clone()), true)),
        (Match::Contains, true) => return Ok((Value::Text(text.clone()), false)),
        (Match::Equals, true) => ("^", "$"),
        (Match::Contains, false) => ("", ""),
        (Match::StartsWith, _) => ("^", ""),
        (Match::EndsWith, _) => ("", "$"),
        _ => return refuse(span),
    };
    let mut source = start.to_owned();
    for letter in text.chars() {
        if r"\^$.|?*+()[]{}".contains(letter) {
            source.push('\\');
        }
        source.push(letter);
    }
    let pattern = Pattern::new(&(source + end), if any_case { "i" } else { "" });
    Ok((Value::Pattern(pattern.map_err(|error| error.at(span))?), false))
}

fn with_exact(call: ChainCall, is_exact: bool) -> ChainCall {
    if is_exact { call.with("exact", Value::Truth(true)) } else { call }
}

/// Whether the call may find elements that are not below the one that it starts at.
fn may_leave(call: &ChainCall) -> bool {
    let Some((Value::Text(selector), _)) = &call.argument else { return false };
    let xpath = selector.strip_prefix("xpath=");
    call.method == "locator"
        && xpath.is_some_and(|xpath| !xpath.starts_with(".//") && !xpath.starts_with("//"))
}

impl Writer {
    /// Keeps those of the chain's matches that pass the tests.
    pub(super) fn filter(&mut self, mut tests: Vec<&Expr>) -> Result<()> {
        while let Some(search) = get_by(&mut tests, true)? {
            // The other side of `and` is searched from the chain's start, so it finds only what lies below that.
            if self.setting.origin == Origin::Element && self.calls.iter().any(may_leave) {
                return refuse(search.span);
            }
            self.calls.push(ChainCall::new("and", Value::Chain(Chain(vec![search]))));
        }
        for test in tests {
            if is_perceived(test) {
                let (option, value) = self.filter_option(test)?;
                self.calls.push(ChainCall::new("filter", None).with(option, value));
            } else {
                self.locator(
                    &Step::along(Axis::Itself, NodeTest::ANY, test.span).with(test.clone()).into_path(),
                )?;
            }
        }
        Ok(())
    }

    fn filter_option(&self, test: &Expr) -> Result<(&'static str, Value)> {
        let (inner, is_wanted) =
            if let Kind::Not(inner) = &test.kind { (&**inner, false) } else { (test, true) };
        let is_loose = |wording: &Wording| {
            matches!(wording.0, Form::Pattern(_) | Form::Text { how: Match::Contains, any_case: true, .. })
        };
        match as_aria(inner) {
            Some(Aria::Trait(Trait::Visible)) => Ok(("visible", Value::Truth(is_wanted))),
            Some(Aria::Says(Words::Text, wording)) if is_loose(wording) => {
                Ok((if is_wanted { "hasText" } else { "hasNotText" }, argument(wording, test.span)?.0))
            }
            _ if inner.value_type() == Type::Nodes => {
                let chain =
                    Self::new(Setting { origin: Origin::Element, ..self.setting }, false).chain_of(inner)?;
                Ok((if is_wanted { "has" } else { "hasNot" }, Value::Chain(chain)))
            }
            _ => refuse(test.span),
        }
    }
}
