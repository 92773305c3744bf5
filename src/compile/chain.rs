//! A locator of Playwright's as it is written: its calls with their arguments, and its source in each language.

use super::binding::{Binding, escaped};
use super::pattern::Pattern;
use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Chain(pub Vec<ChainCall>);

/// The names are JavaScript's.
#[derive(Clone, Debug)]
pub(crate) struct ChainCall {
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
            "description",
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

impl ChainCall {
    pub fn new(method: &'static str, argument: impl Into<Option<Value>>) -> Self {
        let span = Span::default();
        Self { method, argument: argument.into().map(|value| (value, span)), options: Vec::new(), span }
    }

    pub fn with(mut self, option: &'static str, value: Value) -> Self {
        self.options.push((option, value, Span::default()));
        self
    }

    pub fn known_options(&self) -> &'static [&'static str] {
        METHODS.iter().find(|(method, _)| *method == self.method).map_or(&[], |(_, options)| options)
    }

    pub fn has_option(&self, option: &str) -> bool {
        self.options.iter().any(|(name, ..)| *name == option)
    }

    pub fn is_set(&self, option: &str) -> bool {
        self.options.iter().any(|(name, value, _)| *name == option && matches!(value, Value::Truth(true)))
    }

    fn source(&self, binding: Option<Binding>, is_first: bool) -> String {
        let name = match (self.method, binding) {
            ("first" | "last", Some(Binding::Python)) => return self.method.to_owned(),
            ("and" | "or", Some(Binding::Python)) => format!("{}_", self.method),
            (method, Some(Binding::Python)) => snake_case(method),
            (method, _) => method.to_owned(),
        };
        let mut arguments = Vec::from_iter(self.argument.as_ref().map(|(value, _)| match (value, binding) {
            (Value::Text(role), Some(Binding::Java)) if self.method == "getByRole" => {
                format!("AriaRole.{}", role.to_uppercase())
            }
            _ => value.source(binding),
        }));
        if !self.options.is_empty() {
            arguments.push(self.options_source(binding, is_first));
        }
        format!("{name}({})", arguments.join(", "))
    }

    fn options_source(&self, binding: Option<Binding>, is_first: bool) -> String {
        let each = |write: fn(&str, String) -> String| -> Vec<_> {
            self.options.iter().map(|(name, value, _)| write(name, value.source(binding))).collect()
        };
        match binding {
            Some(Binding::Python) => each(|name, value| format!("{}={value}", snake_case(name))).join(", "),
            Some(Binding::Java) => {
                let owner = if is_first { "Page" } else { "Locator" };
                let setters = each(|name, value| format!(".set{}({value})", capitalised(name))).concat();
                format!("new {owner}.{}Options(){setters}", capitalised(self.method))
            }
            _ => format!("{{ {} }}", each(|name, value| format!("{name}: {value}")).join(", ")),
        }
    }
}

impl Chain {
    /// Without a binding, it is JavaScript without `page.`, as Playwright prints a locator.
    pub fn source(&self, binding: Option<Binding>) -> String {
        let calls = self.0.iter().enumerate().map(|(place, call)| call.source(binding, place == 0));
        let calls = calls.collect::<Vec<_>>().join(".");
        if binding.is_some() { format!("page.{calls}") } else { calls }
    }
}

impl Value {
    fn source(&self, binding: Option<Binding>) -> String {
        match (self, binding) {
            (Self::Text(text), _) => string(text, binding),
            (Self::Pattern(pattern), Some(Binding::Python)) => compiled(pattern, "re", "IGNORECASE", binding),
            (Self::Pattern(pattern), Some(Binding::Java)) => {
                compiled(pattern, "Pattern", "CASE_INSENSITIVE", binding)
            }
            (Self::Pattern(pattern), _) => pattern.to_string(),
            (Self::Truth(truth), Some(Binding::Python)) => capitalised(&truth.to_string()),
            (Self::Truth(truth), _) => truth.to_string(),
            (Self::Number(number), _) => number.to_string(),
            (Self::Chain(chain), _) => chain.source(binding),
        }
    }
}

/// `re.compile("a", re.IGNORECASE)`. Python and Java differ only in the class, and in their word for the flag `i`.
fn compiled(pattern: &Pattern, class: &str, any_case: &str, binding: Option<Binding>) -> String {
    let known = [('i', any_case), ('m', "MULTILINE"), ('s', "DOTALL")];
    let set = known.into_iter().filter(|(flag, _)| pattern.flags().contains(*flag));
    let flags: Vec<_> = set.map(|(_, name)| format!("{class}.{name}")).collect();
    let comma = if flags.is_empty() { "" } else { ", " };
    format!("{class}.compile({}{comma}{})", string(pattern.source(), binding), flags.join(" | "))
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

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}
