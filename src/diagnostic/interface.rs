//! Advice in the words of each interface. A new language adds one table here.

use super::advice::{Advice, Control, Part};

/// Where a message is shown. Advice names a function, a flag or an argument to suit it.
///
/// ```
/// use elkweri::{Interface, Query};
///
/// let error = Query::parse("div > p").unwrap_err();
/// assert!(error.to_string().contains("Query::css"));
/// assert!(error.worded_for(Interface::Command).to_string().contains("--from css"));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interface {
    /// This crate.
    #[default]
    Rust,
    /// The `elkweri` command.
    Command,
    /// The Python package.
    Python,
    /// The Java package.
    Java,
    /// The JavaScript package.
    JavaScript,
    /// The playground's page.
    Playground,
}

/// Advice, and its words for one interface.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Help {
    advice: Advice,
    words: String,
}

impl Help {
    pub fn new(advice: Advice) -> Self {
        Self { advice, words: String::new() }.worded_for(Interface::Rust)
    }

    pub fn worded_for(self, interface: Interface) -> Self {
        let table = match interface {
            Interface::Rust => rust,
            Interface::Command => command,
            Interface::Python => python,
            Interface::Java => java,
            Interface::JavaScript => javascript,
            Interface::Playground => playground,
        };
        let word = |part: &Part| match part {
            Part::Words(words) => words.clone(),
            Part::Control(control) => table(control),
        };
        Self { words: self.advice.0.iter().map(word).collect(), ..self }
    }

    pub fn advice(&self) -> &Advice {
        &self.advice
    }

    pub fn as_str(&self) -> &str {
        &self.words
    }
}

const ONLY_IN_RUST: &str = "only the Rust library";

fn rust(control: &Control) -> String {
    let name = match control {
        Control::FromCombinators => "`Query::parse`",
        Control::FromCss => "`Query::css`",
        Control::FromXPath => "`Query::xpath`",
        Control::FromEtree => "`Query::etree`",
        Control::FromPlaywright => "`Query::playwright`",
        Control::AutoTarget => "`Target::Auto`",
        Control::Strict => "`Translator::strict`",
        Control::Relative => "`Translator::relative`",
        Control::ForXml => "`Translator::markup`",
        Control::Namespace(prefix, uri) => return format!("`({prefix:?}, {uri:?})` in `Query::parse_as`"),
        Control::Variable => "`Query::bind`",
        Control::Select => "`select`",
        Control::Evaluate => "`evaluate`",
        Control::Suggest => "a `Suggester`",
        Control::Live => "`selenium::find`, with `Query::parse_live`,",
        Control::Markup => "`Loader::markup`",
        Control::Encoding(None) => "`Loader::encoding`",
        Control::Encoding(Some(label)) => return format!("`Loader::encoding({label:?})`"),
        Control::Open => "`Document::open`",
        Control::Recover => "`Loader::recover`",
        Control::Fragment => "`Document::parse_fragment`",
        Control::Expression(query) => return format!("`{query}`"),
        Control::Stream => "`Loader::stream`",
        Control::MaxSize => "`Loader::max_size`",
        Control::MaxDepth => "`Loader::max_depth`",
        Control::MaxExpansion => "`Loader::max_expansion`",
        Control::Import => "`Document::import`",
    };
    name.to_owned()
}

fn command(control: &Control) -> String {
    let name = match control {
        Control::FromCombinators => "`--from elkweri`",
        Control::FromCss => "`--from css`",
        Control::FromXPath => "`--from xpath`",
        Control::FromEtree => "`--from etree`",
        Control::FromPlaywright => "`--from playwright`",
        Control::AutoTarget => "`--to auto`",
        Control::Strict => "`--strict`",
        Control::Relative => "`--relative`",
        Control::ForXml => "`--xml`",
        Control::Namespace(prefix, uri) => return format!("`--ns {prefix}={uri}`"),
        Control::Variable => "`--var NAME=VALUE`",
        Control::Select => "`select`",
        Control::Evaluate => "a plain `elkweri select`",
        Control::Suggest => "`elkweri suggest`",
        Control::Live => "the library, with Selenium,",
        Control::Markup => "`--html` or `--xml`",
        Control::Encoding(None) => "`--encoding`",
        Control::Encoding(Some(label)) => return format!("`--encoding {label}`"),
        Control::Open => "the file's name as an argument",
        Control::Recover => "`--recover`",
        Control::Fragment => "the library",
        Control::Expression(query) => return format!("`{query}`"),
        Control::Stream => "`--stream TAG`",
        Control::MaxSize => "`--max-size`",
        Control::MaxDepth | Control::MaxExpansion | Control::Import => ONLY_IN_RUST,
    };
    name.to_owned()
}

fn python(control: &Control) -> String {
    let name = match control {
        Control::FromCombinators => "`Query.parse`",
        Control::FromCss => "`Query.css`",
        Control::FromXPath => "`Query.xpath`",
        Control::FromEtree => "`Query.etree`",
        Control::FromPlaywright => "`Query.playwright`",
        Control::AutoTarget => "`elkweri.selenium.by`",
        Control::Strict => "`strict=True`",
        Control::Relative => "`relative=True`",
        Control::ForXml => "`markup=\"xml\"`",
        Control::Namespace(prefix, uri) => return format!("`namespaces={{{prefix:?}: {uri:?}}}`"),
        Control::Variable => "a keyword argument of `xpath`",
        Control::Select => "`select`",
        Control::Evaluate => "`.xpath(…)`",
        Control::Suggest => "`elkweri.suggest`",
        Control::Live => "`elkweri.selenium.find`",
        Control::Markup => "`markup=`",
        Control::Encoding(None) => "`encoding=`",
        Control::Encoding(Some(label)) => return format!("`encoding={label:?}`"),
        Control::Open => "`Elkweri.open`",
        Control::Recover => "`recover=True`",
        Control::Fragment => "`Elkweri.fragment`",
        Control::Expression(query) => return format!("`{}`", super::python_expression(query)),
        Control::Stream => "`elkweri.stream`",
        Control::MaxSize => "`max_size=`",
        Control::Import => "`append`",
        Control::MaxDepth | Control::MaxExpansion => ONLY_IN_RUST,
    };
    name.to_owned()
}

fn java(control: &Control) -> String {
    let name = match control {
        Control::FromCombinators => "`Query.parse`",
        Control::FromCss => "`Query.css`",
        Control::FromXPath => "`Query.xpath`",
        Control::FromEtree => "`Query.etree`",
        Control::FromPlaywright => "`Query.playwright`",
        Control::AutoTarget => "`Elkweri.by`",
        Control::Strict => "`Option.STRICT`",
        Control::Relative => "`Option.RELATIVE`",
        Control::ForXml => "`Option.XML`",
        Control::Namespace(prefix, uri) => return format!("`Map.of({prefix:?}, {uri:?})` after the query"),
        Control::Variable => "`Query.bind`",
        Control::Select => "`Page.select`",
        Control::Evaluate => "`Page.evaluate`",
        Control::Suggest => "`Selection.suggest`",
        Control::Live => "`Elkweri.by`",
        Control::Markup => "`Page.parseHtml` or `Page.parseXml`",
        Control::Encoding(None) => "a `Charset`, by decoding the bytes yourself",
        Control::Encoding(Some(label)) => return format!("`new String(bytes, {label:?})`"),
        Control::Open => "`Page.open`",
        Control::Recover => "`Page.recover`",
        Control::Fragment => "`Page.fragment`",
        Control::Expression(query) => return format!("`{query}`"),
        Control::Stream => "the command",
        Control::MaxSize => "only the command",
        Control::MaxDepth | Control::MaxExpansion | Control::Import => ONLY_IN_RUST,
    };
    name.to_owned()
}

fn javascript(control: &Control) -> String {
    let name = match control {
        Control::FromCombinators => "`Query.parse`",
        Control::FromCss => "`Query.css`",
        Control::FromXPath => "`Query.xpath`",
        Control::FromEtree => "`Query.etree`",
        Control::FromPlaywright => "`Query.playwright`",
        Control::AutoTarget => "`translate()`",
        Control::Strict => "`{ strict: true }`",
        Control::Relative => "`{ relative: true }`",
        Control::ForXml => "`{ xml: true }`",
        Control::Namespace(prefix, uri) => return format!("`{{ {prefix:?}: {uri:?} }}` after the query"),
        Control::Variable => "`Query.bind`",
        Control::Select => "`Page.select`",
        Control::Evaluate => "`Page.evaluate`",
        Control::Suggest => "`Selection.suggest`",
        Control::Live => "`by` in elkweri/selenium",
        Control::Markup => "the option `markup`",
        Control::Encoding(None) => "a `TextDecoder`",
        Control::Encoding(Some(label)) => return format!("`new TextDecoder({label:?})`"),
        Control::Open => "`readFileSync`",
        Control::Recover => "`{ recover: true }`",
        Control::Fragment => "`Page.fragment`",
        Control::Expression(query) => return format!("`{query}`"),
        Control::Stream => "the command",
        Control::MaxSize => "only the command",
        Control::MaxDepth | Control::MaxExpansion | Control::Import => ONLY_IN_RUST,
    };
    name.to_owned()
}

fn playground(control: &Control) -> String {
    let name = match control {
        Control::FromCombinators => "the language “Combinators”",
        Control::FromCss => "the language “CSS”",
        Control::FromXPath => "the language “XPath”",
        Control::FromEtree => "the language “ElementPath”",
        Control::FromPlaywright => "the language “Playwright”",
        Control::AutoTarget => "the row “Selenium”",
        Control::Strict => "the box “Strict”",
        Control::Relative => "the box “From an element”",
        Control::Suggest => "a click on the element",
        Control::Live => "the library, with Selenium,",
        Control::Select => "this playground",
        Control::Markup => "the choice “Read as”",
        Control::Recover => "“XML with slips” under “Read as”",
        Control::Fragment => "the library",
        Control::Expression(query) => return format!("`{query}`"),
        Control::Namespace(prefix, uri) => return format!("`{prefix}={uri}` under “Prefixes”"),
        Control::Encoding(_) => "a copy that is saved as UTF-8",
        Control::Open => "“Open a file”",
        _ => "the command or the library",
    };
    name.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_interface_is_told_of_anothers_option() {
        let controls = [
            Control::FromCombinators,
            Control::FromCss,
            Control::FromXPath,
            Control::FromEtree,
            Control::FromPlaywright,
            Control::AutoTarget,
            Control::Strict,
            Control::Relative,
            Control::ForXml,
            Control::Namespace("n".into(), "urn:n".into()),
            Control::Variable,
            Control::Select,
            Control::Evaluate,
            Control::Suggest,
            Control::Live,
            Control::Markup,
            Control::Encoding(None),
            Control::Encoding(Some("utf-8")),
            Control::Open,
            Control::Recover,
            Control::Stream,
            Control::MaxSize,
            Control::MaxDepth,
            Control::MaxExpansion,
            Control::Import,
            Control::Fragment,
        ];
        let signs: [(Interface, &[&str]); 6] = [
            (Interface::Rust, &["::"]),
            (Interface::Command, &["--"]),
            (Interface::Python, &["=True", "=`", "`elkweri."]),
            (Interface::Java, &["Option.", "Map.of", "Elkweri.by"]),
            (Interface::JavaScript, &[": true", "TextDecoder"]),
            (Interface::Playground, &["“"]),
        ];
        for control in controls {
            for (interface, _) in signs {
                let help = Help::new(control.clone().into()).worded_for(interface);
                let mut foreign =
                    signs.iter().filter(|(other, _)| *other != interface).flat_map(|(_, signs)| *signs);
                assert!(!foreign.any(|sign| help.words.contains(sign)), "{interface:?}: {}", help.words);
            }
        }
    }
}
