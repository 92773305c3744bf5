//! Which CSS means to Playwright what it means to a browser.
//!
//! Playwright has an engine of its own for combinators, `:scope`, `:is()`, `:not()` and `:has()`. It keeps every part of a
//! selector within the element that it searches from, and `:has()` makes its subject that element.

use cssparser::{ParseError, Parser, Token};

use crate::compile::ir::Origin;
use crate::markup::Markup;

/// The children of HTML's root element.
const BELOW_ROOT: [&str; 3] = ["head", "body", "frameset"];

/// The selector for Playwright that finds what a browser's `querySelectorAll` finds with `css`, if there is a plain one.
pub(super) fn for_playwright(css: &str, origin: Origin, markup: Markup) -> Option<&str> {
    let list = selectors(&mut Parser::new(css));
    let check = Check { markup, has_scope: css.contains(":scope") };
    if origin == Origin::Document {
        let is_alike = !check.has_scope && list.iter().all(|selector| check.compounds(selector, false));
        return is_alike.then_some(css);
    }
    // `:scope a b` is `a b`, since Playwright stays within the element anyway.
    if let [selector] = &list[..]
        && let [first, second, ..] = &selector[..]
        && first.is_scope
        && second.combinator.is_none()
    {
        let is_alike = Check { has_scope: false, ..check }.compounds(&selector[1..], true);
        return if is_alike { css.strip_prefix(":scope ") } else { None };
    }
    let stays_within = |selector: &[Compound]| match selector {
        [scope, rest @ ..] if scope.is_scope => {
            rest.first().is_some_and(|child| child.combinator == Some('>') && check.is_below_body(child))
                && check.compounds(rest, true)
        }
        [_] => check.compounds(selector, true),
        _ => false,
    };
    list.iter().all(|selector| stays_within(selector)).then_some(css)
}

/// As much of a compound selector as decides how Playwright reads it.
#[derive(Default)]
struct Compound {
    /// The one before it. `None` is white space, or the start.
    combinator: Option<char>,
    tag: Option<String>,
    is_scope: bool,
    /// It has a namespace, or `:read-only` as a test for HTML.
    is_unreadable: bool,
    functions: Vec<(String, Vec<Vec<Compound>>)>,
}

#[derive(Clone, Copy)]
struct Check {
    markup: Markup,
    /// After `:scope`, Playwright starts `:has(> a)` at that element too.
    has_scope: bool,
}

impl Check {
    /// `is_confined` says that Playwright does not look above some element.
    fn compounds(self, compounds: &[Compound], is_confined: bool) -> bool {
        compounds.iter().all(|compound| {
            !compound.is_scope && !compound.is_unreadable && self.functions(compound, is_confined)
        })
    }

    fn functions(self, subject: &Compound, is_confined: bool) -> bool {
        subject.functions.iter().all(|(name, list)| match name.as_str() {
            "has" => list.iter().all(|selector| self.relative(subject, selector)),
            "is" | "not" => list.iter().all(|selector| {
                (selector.len() == 1 || !is_confined) && self.compounds(selector, is_confined)
            }),
            // The browser itself is asked about the others, such as `:nth-child(2 of a)`.
            _ => list.iter().all(|selector| self.compounds(selector, is_confined)),
        })
    }

    /// An argument of `:has()`. Playwright finds no child of the root element by `:has(> body)`.
    fn relative(self, subject: &Compound, selector: &[Compound]) -> bool {
        let starts_alike = selector.first().is_some_and(|first| match first.combinator {
            None => true,
            Some(_) if self.has_scope => false,
            Some('>') => self.is_below_root(subject) || self.is_below_body(first),
            Some(_) => true,
        });
        starts_alike && self.compounds(selector, true)
    }

    fn is_below_root(self, compound: &Compound) -> bool {
        self.markup == Markup::Html && compound.tag.as_ref().is_some_and(|tag| tag != "html")
    }

    fn is_below_body(self, compound: &Compound) -> bool {
        self.markup == Markup::Html && compound.tag.as_deref().is_some_and(|tag| !BELOW_ROOT.contains(&tag))
    }
}

/// Reads a list as the CSS back end prints it.
fn selectors(input: &mut Parser<'_>) -> Vec<Vec<Compound>> {
    let mut list = Vec::new();
    let mut selector = Vec::new();
    let mut compound: Option<Compound> = None;
    let mut combinator = None;
    let mut is_after_colon = false;
    while let Ok(token) = input.next_including_whitespace().cloned() {
        match token {
            Token::WhiteSpace(_) => selector.extend(compound.take()),
            Token::Delim(sign @ ('>' | '+' | '~')) => combinator = Some(sign),
            Token::Comma => {
                selector.extend(compound.take());
                list.push(std::mem::take(&mut selector));
            }
            _ => {
                let is_first = compound.is_none();
                let compound = compound
                    .get_or_insert_with(|| Compound { combinator: combinator.take(), ..Compound::default() });
                match &token {
                    Token::Ident(name) if is_first => compound.tag = Some(name.to_ascii_lowercase()),
                    Token::Ident(name) if is_after_colon && &**name == "scope" => compound.is_scope = true,
                    Token::Ident(name) if is_after_colon && &**name == "read-only" => {
                        compound.is_unreadable = true;
                    }
                    Token::Delim('|') => compound.is_unreadable = true,
                    Token::Function(name) => {
                        let inside =
                            input.parse_nested_block(|inside| Ok::<_, ParseError<()>>(selectors(inside)));
                        compound.functions.push((name.to_string(), inside.unwrap_or_default()));
                    }
                    _ => {}
                }
                is_after_colon = token == Token::Colon;
            }
        }
    }
    selector.extend(compound);
    list.push(selector);
    list
}
