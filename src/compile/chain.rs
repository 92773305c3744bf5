//! A locator of Playwright's as it is written: its calls with their arguments, and its source in each language.

use super::binding::{Binding, escaped};
use super::pattern::Pattern;
use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Chain(pub Vec<Call>);

/// The names are JavaScript's.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub method: &'static str,
    pub argument: Option<(Value, Span)>,
    pub options: Vec<(&'static str, Value, Span)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(String),
    Pattern(Pattern),
    Truth(bool),
    Number(i64),
    Chain(Chain),
}

const FILTERS: &[&str] = &["hasText", "hasNotText", "has", "hasNot"];

/// Each method with its options.
pub(crate) const METHODS: [(&str, &[&str]); 15] = [
    ("locator", FILTERS),
    (
        "getByRole",
        &[
            "name",
            "exact",
            "checked",
            "disabled",
            "expanded",
            "includeHidden",
            "level",
            "pressed",
            "selected",
        ],
    ),
    ("getByText", &["exact"]),
    ("getByLabel", &["exact"]),
    ("getByPlaceholder", &["exact"]),
    ("getByAltText", &["exact"]),
    ("getByTitle", &["exact"]),
    ("getByTestId", &[]),
    ("filter", &["hasText", "hasNotText", "has", "hasNot", "visible"]),
    ("and", &[]),
    ("or", &[]),
    ("first", &[]),
    ("last", &[]),
    ("nth", &[]),
    ("describe", &[]),
];

impl Call {
    pub fn new(method: &'static str, argument: impl Into<Option<Value>>) -> Self {
        let span = Span::default();
        Self { method, argument: argument.into().map(|own| (own, span)), options: Vec::new(), span }
    }

    pub fn with(mut self, option: &'static str, value: Value) -> Self {
        self.options.push((option, value, Span::default()));
        self
    }

    pub fn is_set(&self, option: &str) -> bool {
        self.options.iter().any(|(name, value, _)| *name == option && matches!(value, Value::Truth(true)))
    }

    fn source(&self, binding: Option<Binding>, is_first: bool) -> String {
        let (method, write) = (self.method, |value: &Value| value.source(binding));
        let argument = self.argument.iter().map(|(value, _)| match (value, binding) {
            (Value::Text(role), Some(Binding::Java)) if method == "getByRole" => {
                format!("AriaRole.{}", role.to_uppercase())
            }
            _ => write(value),
        });
        let each = |form: &dyn Fn(&str, String) -> String| {
            self.options.iter().map(|(name, value, _)| form(name, write(value))).collect::<Vec<_>>()
        };
        let (name, options) = match binding {
            Some(Binding::Python) if matches!(method, "first" | "last") => return method.to_owned(),
            Some(Binding::Python) => {
                let end = if matches!(method, "and" | "or") { "_" } else { "" };
                (snake(method) + end, each(&|name, value| format!("{}={value}", snake(name))).join(", "))
            }
            _ if self.options.is_empty() => (method.to_owned(), String::new()),
            Some(Binding::Java) => {
                let setters = each(&|name, value| format!(".set{}({value})", capital(name))).concat();
                (
                    method.to_owned(),
                    format!(
                        "new {}.{}Options(){setters}",
                        if is_first { "Page" } else { "Locator" },
                        capital(method)
                    ),
                )
            }
            _ => (
                method.to_owned(),
                format!("{{ {} }}", each(&|name, value| format!("{name}: {value}")).join(", ")),
            ),
        };
        format!(
            "{name}({})",
            argument.chain(Some(options).filter(|own| !own.is_empty())).collect::<Vec<_>>().join(", ")
        )
    }
}

impl Chain {
    /// Without a binding, it is JavaScript without `page.`, as Playwright prints a locator.
    pub fn source(&self, binding: Option<Binding>) -> String {
        let calls = self.0.iter().enumerate().map(|(place, call)| call.source(binding, place == 0));
        binding.map(|_| "page".to_owned()).into_iter().chain(calls).collect::<Vec<_>>().join(".")
    }
}

impl Value {
    fn source(&self, binding: Option<Binding>) -> String {
        let flags = |pattern: &Pattern, names: [&str; 3]| {
            let set = "ims".chars().zip(names).filter(|(flag, _)| pattern.flags().contains(*flag));
            let all = set.map(|(_, name)| name).collect::<Vec<_>>().join(" | ");
            format!("{}{}{all}", string(pattern.source(), binding), if all.is_empty() { "" } else { ", " })
        };
        match (self, binding) {
            (Self::Text(text), _) => string(text, binding),
            (Self::Pattern(own), Some(Binding::Python)) => {
                format!("re.compile({})", flags(own, ["re.IGNORECASE", "re.MULTILINE", "re.DOTALL"]))
            }
            (Self::Pattern(own), Some(Binding::Java)) => {
                format!(
                    "Pattern.compile({})",
                    flags(own, ["Pattern.CASE_INSENSITIVE", "Pattern.MULTILINE", "Pattern.DOTALL"])
                )
            }
            (Self::Pattern(own), _) => own.to_string(),
            (Self::Truth(truth), Some(Binding::Python)) => capital(&truth.to_string()),
            (Self::Truth(truth), _) => truth.to_string(),
            (Self::Number(number), _) => number.to_string(),
            (Self::Chain(chain), _) => chain.source(binding),
        }
    }
}

fn string(text: &str, binding: Option<Binding>) -> String {
    let binding = binding.unwrap_or(Binding::JavaScript);
    let quote = if binding == Binding::JavaScript { '\'' } else { '"' };
    let inside = text.chars().map(|letter| match letter {
        _ if letter == quote => format!("\\{quote}"),
        '"' => letter.to_string(),
        _ => escaped(letter, binding),
    });
    format!("{quote}{}{quote}", inside.collect::<String>())
}

fn snake(name: &str) -> String {
    name.chars()
        .map(|own| {
            if own.is_ascii_uppercase() { format!("_{}", own.to_ascii_lowercase()) } else { own.to_string() }
        })
        .collect()
}

fn capital(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}
