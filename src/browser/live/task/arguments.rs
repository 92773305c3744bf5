//! Refuses a wrong argument before any command, in words that the caller knows.

use serde_json::Value;

use super::keys::{Chord, modifier};
use super::request::{Call, Request};
use crate::{Error, ErrorKind, Result};

/// A field of a request, what it must be, and the test of that.
type Rule = (&'static str, &'static str, fn(&Value) -> bool);

const RULES: [Rule; 12] = [
    ("timeout", "a timeout is a number", Value::is_number),
    ("text", "the text must be a string", Value::is_string),
    ("key", "a key is a string, such as \"Enter\"", Value::is_string),
    ("name", "the name must be a string", Value::is_string),
    ("force", "`force` is true or false", Value::is_boolean),
    ("checked", "`checked` is true or false", is_optional_truth),
    ("ignore_case", "the option to ignore case is true or false", is_optional_truth),
    ("button", "a button is \"left\", \"middle\" or \"right\"", is_button),
    ("modifiers", "`modifiers` is a list of names, such as [\"Shift\"]", is_strings),
    ("position", "a position has the numbers `x` and `y`", is_position),
    ("files", "each file must be a path", is_strings),
    ("options", "an option is chosen by a string, or by one of `value`, `label` and `index`", is_choices),
];

fn is_optional_truth(value: &Value) -> bool {
    value.is_boolean() || value.is_null()
}

fn is_button(value: &Value) -> bool {
    matches!(value.as_str(), Some("left" | "middle" | "right"))
}

fn is_strings(value: &Value) -> bool {
    value.as_array().is_some_and(|all| all.iter().all(Value::is_string))
}

fn is_position(value: &Value) -> bool {
    value.is_null() || value["x"].is_number() && value["y"].is_number()
}

fn is_choices(value: &Value) -> bool {
    serde_json::from_value::<Vec<super::Choice>>(value.clone()).is_ok()
}

fn invalid(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, why.into())
}

/// For a request from a language in which any value can be passed.
pub(super) fn check_types(request: &Value) -> Result<()> {
    let needed = match request["call"].as_str() {
        Some("fill" | "press_sequentially") => "text",
        Some("press") => "key",
        Some("get_attribute") => "name",
        _ => "",
    };
    for (field, rule, holds) in RULES {
        match request.get(field) {
            Some(value) if !holds(value) => return Err(invalid(format!("{rule}, not {value}"))),
            None if field == needed => return Err(invalid(format!("{rule}, and none was given"))),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn check(request: &Request) -> Result<()> {
    if request.timeout.is_nan() || request.timeout < 0.0 {
        return Err(invalid("a timeout cannot be negative"));
    }
    let is_of_page = matches!(&request.call, Call::Expect(assertion) if assertion.is_of_page());
    if is_of_page != request.path.links.is_empty() {
        return Err(invalid("only the page has an address and a title, and all else needs a locator"));
    }
    match &request.call {
        Call::Press { key } => Chord::parse(key, false).map(drop),
        Call::Click(options) | Call::Dblclick(options) => {
            options.modifiers.iter().try_for_each(|name| modifier(name, false).map(drop))
        }
        Call::Expect(assertion) => assertion.check(),
        _ => Ok(()),
    }
}
