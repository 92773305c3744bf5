//! Arguments that mean something else in jQuery, BeautifulSoup or Playwright, and here match nothing.

use crate::compile::ir::Match;
use crate::compile::mend::{Correction, Typed};
use crate::compile::parse::combinator::{self, Head, Operation, Term, TextMethod};
use crate::compile::parse::{self, Language};
use crate::diagnostic::{Control, Span, Warning, advice};
use crate::markup::Vocabulary;

/// The codes of these rules. A page that has the very class, id or attribute shows that it was meant.
pub(crate) const HABITS: [&str; 2] = [SELECTOR, KEYWORD];
const SELECTOR: &str = "selector-in-argument";
const KEYWORD: &str = "not-an-attribute";

/// What the rules found in one query.
#[derive(Default)]
pub(super) struct Habits {
    /// The code and the place of the first slip that has a correction, and the query with all of them corrected.
    pub corrected: Option<(&'static str, Span, Correction)>,
    /// The slips that have none.
    pub warnings: Vec<Warning>,
}

/// One argument that was meant otherwise.
struct Rewrite {
    code: &'static str,
    reason: &'static str,
    meant: Vec<Operation>,
}

pub(super) fn habits(typed: Typed<'_>) -> Habits {
    let has_arguments = typed.language == Language::Elkweri && typed.text.contains('(');
    let Some(Ok(mut term)) = has_arguments.then(|| combinator::parse(typed.text)) else {
        return Habits::default();
    };
    let mut reader = HabitReader { typed, first: None, reasons: Vec::new(), warnings: Vec::new() };
    reader.correct(&mut term);
    let HabitReader { first, reasons, warnings, .. } = reader;
    let corrected = first.map(|(code, span)| {
        (code, span, Correction { language: Language::Elkweri, text: combinator::print(&mut term), reasons })
    });
    Habits { corrected, warnings }
}

struct HabitReader<'a> {
    typed: Typed<'a>,
    first: Option<(&'static str, Span)>,
    reasons: Vec<&'static str>,
    warnings: Vec<Warning>,
}

impl HabitReader<'_> {
    fn correct(&mut self, term: &mut Term) {
        if let Head::Tag(tag) = &term.head {
            self.warnings.extend(selector_as_tag(tag, term.span));
        }
        for (mut operation, span) in std::mem::take(&mut term.operations) {
            if let Operation::Binary(_, inner)
            | Operation::Has(inner)
            | Operation::Not(inner)
            | Operation::Closest(inner) = &mut operation
            {
                self.correct(inner);
            }
            let Some(Rewrite { code, reason, meant }) = self.rewrite(&term.head, &operation, span) else {
                self.warnings.extend(self.without_correction(&term.head, &operation, span));
                term.operations.push((operation, span));
                continue;
            };
            self.first.get_or_insert((code, span));
            if !self.reasons.contains(&reason) {
                self.reasons.push(reason);
            }
            term.operations.extend(meant.into_iter().map(|operation| (operation, span)));
        }
    }

    /// `'text'='Tea'` says that the attribute is meant.
    fn is_quoted(&self, span: Span) -> bool {
        self.typed.text.get(span.range()).unwrap_or_default().trim_start_matches('(').starts_with(['\'', '"'])
    }

    fn rewrite(&self, head: &Head, operation: &Operation, span: Span) -> Option<Rewrite> {
        match operation {
            Operation::Id(id) => compound(&format!("#{id}")),
            Operation::Class(class) => compound(&format!(".{class}")),
            _ if self.is_quoted(span) => None,
            Operation::Value(name, how, value) => sign_in_value(name, *how, value)
                .or_else(|| other_spelling(name, *how, value))
                .or_else(|| text_keyword(head, name, *how, value))
                .or_else(|| option_of_role(head, operation)),
            _ => option_of_role(head, operation),
        }
    }

    fn without_correction(&self, head: &Head, operation: &Operation, span: Span) -> Option<Warning> {
        let keyword = |name: &str, help: &str| {
            let is_meant = self.is_quoted(span) || is_custom(head);
            let message = format!("`{name}` is read as an attribute");
            (!is_meant).then(|| Warning::new(KEYWORD, message).at(span).with_help(help))
        };
        match operation {
            Operation::Id(id) => self.whole_selector(head, &format!("#{id}"), span),
            // A class with a space has the warning `not-one-word`.
            Operation::Class(class) if !class.contains(' ') => {
                self.whole_selector(head, &format!(".{class}"), span)
            }
            Operation::Present(name, _) if name == "recursive" => {
                keyword(name, "write `/` for children, and `//` for descendants")
            }
            Operation::Value(name, ..) if name == "limit" => keyword(name, "write `[0]` for the first match"),
            _ => None,
        }
    }

    /// `li('.a:first-child')`, `div('#a > p')`
    fn whole_selector(&self, head: &Head, selector: &str, span: Span) -> Option<Warning> {
        const OF_JQUERY: [&str; 7] = [":first", ":last", ":eq(", ":odd", ":even", ":visible", ":hidden"];
        // Tailwind has classes such as `w-[32px]`.
        let has_syntax = selector.contains([' ', '>', '+', '~', ',', '[', ':']) && !selector.contains("-[");
        let is_css = || parse::parse(Language::Css, selector, self.typed.namespaces).is_ok();
        let is_jquery = || selector.starts_with('.') && OF_JQUERY.iter().any(|name| selector.contains(name));
        (has_syntax && (is_css() || is_jquery())).then(|| {
            let tag = if let Head::Tag(tag) = head { tag.as_str() } else { "" };
            as_css(
                format!("an argument is one id or one class, and {selector:?} is a selector"),
                &format!("{tag}{selector}"),
                span,
            )
        })
    }
}

fn as_css(message: String, selector: &str, span: Span) -> Warning {
    Warning::new(SELECTOR, message)
        .at(span)
        .with_help(advice![format!("write `{selector}` with "), Control::FromCss])
}

/// `tag('li.new')`
fn selector_as_tag(tag: &str, span: Span) -> Option<Warning> {
    let (name, _) = tag.split_once([' ', '.', '#', '[', '>', ','])?;
    let is_of_html = name.is_empty() || name == "a" || Vocabulary::of(name) == Vocabulary::Html;
    is_of_html.then(|| as_css(format!("a tag is one name, and {tag:?} is a selector"), tag, span))
}

/// A custom element may have any attribute.
fn is_custom(head: &Head) -> bool {
    matches!(head, Head::Tag(tag) if tag.contains(['-', '.', ':']))
}

/// The ids and classes of `#a.b.c`, if it has nothing else. `.p-0.5` is one class, since no name starts with a digit.
fn ids_and_classes(selector: &str) -> Option<Vec<Operation>> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    let names = selector.strip_prefix(['#', '.'])?.split(['#', '.']);
    let filter = |(sign, name): (&str, &str)| {
        let filter = if sign == "#" { Operation::Id } else { Operation::Class };
        is_name(name).then(|| filter(name.to_owned()))
    };
    selector.matches(['#', '.']).zip(names).map(filter).collect()
}

/// `li('.a.b')` is `li('.a')('.b')`.
fn compound(selector: &str) -> Option<Rewrite> {
    let meant = ids_and_classes(selector).filter(|filters| filters.len() > 1)?;
    Some(Rewrite { code: SELECTOR, reason: "an argument is one id or one class", meant })
}

/// `li(class_='.a')` is `li('.a')`.
fn sign_in_value(name: &str, how: Match, value: &str) -> Option<Rewrite> {
    let has_sign = matches!((name, value.chars().next()?), ("id", '#') | ("class", '.'));
    let meant = ids_and_classes(value)?;
    (has_sign && matches!(how, Match::Equals | Match::Word)).then_some(Rewrite {
        code: SELECTOR,
        reason: "an attribute's value has no `#` or `.` before it",
        meant,
    })
}

/// `li(className='a')` is `li('.a')`, and `label(htmlFor='a')` is `label(for='a')`.
fn other_spelling(name: &str, how: Match, value: &str) -> Option<Rewrite> {
    let attribute = match &*name.replace('_', "").to_ascii_lowercase() {
        "class" | "cls" | "klass" | "classname" | "classes" | "cssclass" => "class",
        "for" | "htmlfor" => "for",
        _ => return None,
    };
    let meant = match (attribute, how) {
        ("class", Match::Equals) => {
            value.split_ascii_whitespace().map(|class| Operation::Class(class.into())).collect()
        }
        _ => vec![Operation::Value(attribute.to_owned(), how, value.to_owned())],
    };
    let reason = "a keyword is an attribute's name as HTML spells it";
    (!name.eq_ignore_ascii_case(attribute)).then_some(Rewrite { code: KEYWORD, reason, meant })
}

/// `li(text='Tea')` is `li.text_is('Tea')`.
fn text_keyword(head: &Head, name: &str, how: Match, value: &str) -> Option<Rewrite> {
    let method = match &*name.replace('_', "").to_ascii_lowercase() {
        "text" | "string" | "innertext" | "textcontent" | "textis" | "textequals" if how == Match::Equals => {
            TextMethod::Is
        }
        "text" | "string" | "innertext" | "textcontent" | "contains" | "hastext" | "textcontains" => {
            TextMethod::Contains
        }
        _ => return None,
    };
    // `<body text=…>` is an old way to give a colour.
    let may_have_it = is_custom(head) || matches!(head, Head::Tag(tag) if tag == "body");
    (!may_have_it).then(|| Rewrite {
        code: KEYWORD,
        reason: "a keyword tests an attribute, and not the text",
        meant: vec![Operation::Text(method, value.to_owned())],
    })
}

/// `role('button', name='Save')` is `role('button').named('Save')`, and `level=2` is a state.
fn option_of_role(head: &Head, operation: &Operation) -> Option<Rewrite> {
    let is_caption = |text: &str| text.starts_with(char::is_uppercase) || text.contains(' ');
    let meant = match operation {
        _ if !matches!(head, Head::Role(_)) => return None,
        Operation::Value(name, Match::Equals, text) if name == "name" && is_caption(text) => {
            Operation::Text(TextMethod::Named, text.clone())
        }
        Operation::Value(name, Match::Equals, level) if name == "level" => {
            Operation::State(name.clone(), level.clone())
        }
        Operation::Present(name, truth) if matches!(&**name, "pressed" | "expanded" | "visible") => {
            Operation::State(name.clone(), truth.to_string())
        }
        _ => return None,
    };
    Some(Rewrite {
        code: KEYWORD,
        reason: "a keyword tests an attribute, and is no option of the role",
        meant: vec![meant],
    })
}
