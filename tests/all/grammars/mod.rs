//! The files in `grammar/` against the parsers.

mod ebnf;

use std::collections::BTreeMap;
use std::path::Path;

use elkweri::{Language, Query};

use ebnf::{Dice, Grammar, Leaf};

const SENTENCES: usize = 3000;

struct Syntax {
    language: Language,
    file: &'static str,
    start: &'static str,
    leaves: &'static [Leaf],
    /// The rules within which no white space may stand.
    tokens: &'static [&'static str],
    /// The query that some tokens spell.
    spell: fn(&[String]) -> String,
    /// Parts of the messages for what is well formed, but has no meaning. EBNF cannot say these rules.
    objections: &'static [&'static str],
    /// Whether the grammar allows so much, such as any argument in any call, that few of its sentences have a meaning.
    is_loose: bool,
}

const COMBINATORS: Syntax = Syntax {
    language: Language::Elkweri,
    file: "elkweri.ebnf",
    start: "query",
    leaves: &[
        ("letter", "a¦é"),
        ("digit", "1¦2"),
        ("literal", "'button'¦\"link\"¦r'i'¦u'''a'''¦'mixed'"),
        ("id_or_class", "'#a'¦'.b'"),
        ("locator", "'getByText(\"a\")'"),
    ],
    tokens: &["name", "integer", "keyword_name", "lookup"],
    spell: spaced,
    objections: &[
        "an attribute ends the query",
        "cannot match an attribute",
        "start a query, so they cannot follow",
        "`scope` has no meaning",
        "counts within one step",
        "there is no role",
        "there is no state",
        "there is no comparison",
        "flag",
        "the name is empty",
    ],
    is_loose: false,
};

const CSS: Syntax = Syntax {
    language: Language::Css,
    file: "css.ebnf",
    start: "list",
    leaves: &[
        ("ident", "n¦svg"),
        ("string", "'a b'¦\"\\\"\""),
        ("id hash", "#a"),
        ("white space", " ¦\n"),
        ("An+B", "2¦odd¦-n+3¦2n - 1"),
        ("a complex_list from which each invalid selector is dropped", "a, b > c¦a, 1¦"),
    ],
    tokens: &[],
    // A comment keeps two tokens apart, and is no white space.
    spell: |tokens| tokens.join("/**/"),
    objections: &["cannot be inside another `:has()`"],
    is_loose: false,
};

const XPATH: Syntax = Syntax {
    language: Language::XPath,
    file: "xpath.ebnf",
    start: "expr",
    leaves: &[
        ("ncname", "n¦svg¦div"),
        ("qname", "id¦string¦concat¦last"),
        ("character", "a¦ ¦]"),
        ("digits", "1¦20"),
        ("root", ROOT),
    ],
    tokens: &["name_test", "literal", "number"],
    spell: xpath,
    objections: &["needs nodes", "()` takes"],
    is_loose: false,
};

const ETREE: Syntax = Syntax {
    language: Language::Etree,
    file: "etree.ebnf",
    start: "path",
    leaves: &[("word", "n¦svg"), ("character", "a¦ ¦/"), ("digits", "1¦20")],
    tokens: &["name", "literal"],
    spell: spaced,
    objections: &[],
    is_loose: false,
};

const PLAYWRIGHT_CALLS: Syntax = Syntax {
    language: Language::Playwright,
    file: "playwright.ebnf",
    start: "call",
    leaves: &[
        ("name", "I"),
        ("setter", "setExact¦setHasText"),
        ("key", "exact¦hasText¦'has'"),
        ("integer", "1¦-1"),
        ("a string literal of that language, without interpolation", "'i'¦\"i\"¦'button'"),
        ("a regular expression literal of JavaScript", "/a/¦/[/]/i"),
    ],
    tokens: &[],
    // The name of a class of Java's is one token.
    spell: |tokens| format!("locator('a').{}", spaced(tokens).replace(" . I", ".I")),
    objections: &[
        "has no option",
        "takes one argument",
        "cannot take this",
        "needs an argument",
        "needs a locator before it",
        "there is no role",
        "expected a string",
        "flag",
    ],
    is_loose: true,
};

const PLAYWRIGHT_LINES: Syntax = Syntax {
    start: "line",
    leaves: &[
        ("call", "locator('a')¦getByRole('button', { name: 'a' })"),
        ("name", "not¦toBeVisible"),
        ("its arguments", "¦'a)', { force: true }"),
    ],
    spell: spaced,
    objections: &[],
    is_loose: false,
    ..PLAYWRIGHT_CALLS
};

const PLAYWRIGHT_SELECTORS: Syntax = Syntax {
    start: "selector",
    leaves: &[
        ("css", "a > b¦:visible"),
        ("xpath", "//a¦.."),
        ("quoted", "'a b'¦\"a\""),
        ("name", "name¦button"),
        ("word", "a"),
        ("letter", "i"),
        ("integer", "1¦-1"),
        ("any text", "a b"),
        ("a regular expression", "a+"),
        ("…", "a+"),
    ],
    // A `name` is a role, or in brackets the name of an option.
    spell: |tokens| format!("locator({:?})", tokens.concat().replace("[button", "[name")),
    objections: &["needs a selector before it", "there is no role", "a role cannot have", "flag"],
    ..PLAYWRIGHT_CALLS
};

fn spaced(tokens: &[String]) -> String {
    tokens.join(" ")
}

/// XPath's `/` on its own. The space tells it from the `/` between steps.
const ROOT: &str = "/ ";

fn xpath(tokens: &[String]) -> String {
    let mut text = spaced(tokens).replace("$ ", "$");
    for operator in ["*", "and", "or", "div", "mod"] {
        text = text.replace(&format!("{ROOT} {operator} "), &format!("(/) {operator} "));
    }
    text
}

impl Syntax {
    fn grammar(&self) -> Grammar {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammar").join(self.file);
        Grammar::new(&std::fs::read_to_string(path).unwrap(), self.leaves, self.tokens)
    }

    fn parse(&self, tokens: &[String]) -> elkweri::Result<Query> {
        let prefixes = [("n", "urn:n"), ("svg", "urn:svg"), ("div", "urn:div")];
        Query::parse_as(self.language, &(self.spell)(tokens), &prefixes)
    }

    /// Each sentence parses or has no meaning, and unless the grammar is loose, each of its alternatives is in one that parses.
    #[track_caller]
    fn check_sentences(&self) {
        let (grammar, mut dice) = (self.grammar(), Dice(1));
        let (mut untried, mut refused) = (grammar.alternatives(self.start), BTreeMap::new());
        let mut queries = 0;
        for number in 0..SENTENCES * 40 {
            let sentence = grammar.sentence(self.start, &mut dice);
            // The later sentences are only for the rare alternatives.
            if number >= SENTENCES && (self.is_loose || untried.is_empty()) {
                break;
            }
            if number >= SENTENCES && untried.is_disjoint(&sentence.alternatives) {
                continue;
            }
            match self.parse(&sentence.tokens) {
                Ok(_) => {
                    queries += 1;
                    untried.retain(|alternative| !sentence.alternatives.contains(alternative));
                }
                Err(error) if self.objections.iter().any(|part| error.message().contains(part)) => {}
                Err(error) => {
                    drop(refused.insert((self.spell)(&sentence.tokens), error.message().to_owned()))
                }
            }
        }
        assert!(refused.is_empty(), "{} are refused: {:#?}", refused.len(), shortest(refused.iter()));
        assert!(queries > SENTENCES / 50, "only {queries} sentences are queries");
        assert!(self.is_loose || untried.is_empty(), "no query has these: {untried:#?}");
    }

    /// With one token left out or repeated, a sentence parses only if it is still one.
    #[track_caller]
    fn check_near_misses(&self) {
        let (grammar, mut dice) = (self.grammar(), Dice(2));
        let (mut strays, mut misses) = (BTreeMap::new(), 0);
        for _ in 0..SENTENCES {
            let mut tokens = grammar.sentence(self.start, &mut dice).tokens;
            let place = dice.below(tokens.len());
            match dice.below(2) {
                0 => drop(tokens.remove(place)),
                _ => tokens.insert(place, tokens[place].clone()),
            }
            // Two strings in a row are one.
            tokens.dedup_by(|next, last| is_kind("literal", next) && is_kind("literal", last));
            match self.parse(&tokens) {
                Ok(query) if !grammar.has(self.start, &tokens, is_kind) => {
                    drop(strays.insert(query.to_string(), String::new()))
                }
                Ok(_) => {}
                Err(_) => misses += 1,
            }
        }
        assert!(strays.is_empty(), "{} parse: {:#?}", strays.len(), shortest(strays.iter()));
        assert!(misses > SENTENCES / 2);
    }
}

fn shortest<'a>(all: impl Iterator<Item = (&'a String, &'a String)>) -> Vec<String> {
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|(text, _)| text.len());
    all.iter().take(12).map(|(text, message)| format!("{text}  {message}")).collect()
}

/// Whether a token is of the kind that a grammar calls `name`.
fn is_kind(name: &str, token: &str) -> bool {
    let is_word = token.starts_with(|c: char| c.is_alphabetic() || c == '_') && !token.ends_with(['\'', '"']);
    match name {
        "literal" | "id_or_class" | "locator" => token.ends_with(['\'', '"']),
        "digits" | "integer" | "number" => !is_word && token.trim_end_matches('.').parse::<f64>().is_ok(),
        "lookup" => token.contains("__"),
        "root" => token.trim() == "/",
        "name_test" | "name" => is_word || token == "*" || token.starts_with('{'),
        _ => is_word,
    }
}

#[test]
fn the_combinator_language_is_as_its_grammar_says() {
    COMBINATORS.check_sentences();
    COMBINATORS.check_near_misses();
}

#[test]
fn xpath_is_as_its_grammar_says() {
    XPATH.check_sentences();
    XPATH.check_near_misses();
}

#[test]
fn element_path_is_as_its_grammar_says() {
    ETREE.check_sentences();
    ETREE.check_near_misses();
}

/// What CSS must refuse is held to Chromium, by the conformance suite.
#[test]
fn each_selector_of_the_grammar_parses() {
    CSS.check_sentences();
}

#[test]
fn each_locator_of_the_grammar_parses() {
    PLAYWRIGHT_LINES.check_sentences();
    PLAYWRIGHT_CALLS.check_sentences();
    PLAYWRIGHT_SELECTORS.check_sentences();
}
