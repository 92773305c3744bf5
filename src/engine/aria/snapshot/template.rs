//! Reads the YAML that a test expects: a snapshot with parts left out, or with patterns for its texts.

use nom::branch::alt;
use nom::bytes::complete::take_till;
use nom::character::complete::{alpha1, anychar, char, multispace0, none_of};
use nom::combinator::{all_consuming, opt, recognize};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use saphyr_parser::{Event, ScalarStyle, StrInput};

use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::markup::spaced;

/// It makes every later recursion over a template safe.
const MOST_LEVELS: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// As it was written, without the indentation that all its lines share.
    pub(super) text: String,
    pub(super) root: Wanted,
}

#[derive(Clone, Debug)]
pub(super) enum Wanted {
    Text(Text),
    Entry(Box<WantedEntry>),
}

/// What is left out may be anything.
#[derive(Clone, Debug, Default)]
pub(super) struct WantedEntry {
    pub role: Option<String>,
    pub name: Option<Name>,
    pub states: Vec<(String, String)>,
    pub url: Option<Text>,
    pub children: Vec<Wanted>,
    pub strictness: Option<Strictness>,
}

#[derive(Clone, Debug)]
pub(super) enum Name {
    Whole(String),
    Pattern(Pattern),
}

/// A text between slashes is both: `/docs/` is an address, and a pattern too.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub written: String,
    pub pattern: Option<Pattern>,
}

/// The value of `/children`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strictness {
    Contain,
    Equal,
    DeepEqual,
}

impl Template {
    pub fn parse(source: &str) -> Result<Self> {
        let text = unindented(source.trim_start_matches('\u{feff}'));
        let mut top =
            Reader { events: saphyr_parser::Parser::new_from_str(&text), line: 1, depth: 0 }.document()?;
        let is_one_child =
            top.children.len() == 1 && top.strictness.is_none_or(|rule| rule == Strictness::Contain);
        let root = if is_one_child { top.children.remove(0) } else { Wanted::Entry(Box::new(top)) };
        Ok(Self { text, root })
    }
}

fn unindented(source: &str) -> String {
    let is_blank = |line: &&str| line.trim().is_empty();
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared = source.lines().filter(|line| !is_blank(line)).map(indent).min().unwrap_or_default();
    let lines = source.lines().skip_while(is_blank).map(|line| line.get(shared..).unwrap_or_default());
    lines.collect::<Vec<_>>().join("\n").trim_end().to_owned()
}

struct Reader<'a> {
    events: saphyr_parser::Parser<'a, StrInput<'a>>,
    line: usize,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn invalid(&self, why: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Syntax, format!("line {} of the ARIA snapshot is not valid: {why}", self.line))
    }

    fn next(&mut self) -> Result<Event<'a>> {
        match self.events.next() {
            Some(Ok((event, span))) => {
                self.line = span.start.line();
                Ok(event)
            }
            Some(Err(cause)) => {
                self.line = cause.marker().line();
                Err(self
                    .invalid(cause.info())
                    .with_help("put quotes around a text that has `: ` or ` #` in it"))
            }
            None => Ok(Event::StreamEnd),
        }
    }

    fn document(&mut self) -> Result<WantedEntry> {
        let mut top = None;
        loop {
            match self.next()? {
                Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd => {}
                Event::SequenceStart(..) if top.is_none() => {
                    top = Some(self.with_children(WantedEntry::default())?)
                }
                Event::StreamEnd if top.is_some() => return Ok(top.unwrap_or_default()),
                _ => return Err(self.invalid("it must be a list, with lines such as `- button \"Save\"`")),
            }
        }
    }

    /// Reads the items of a list that has begun.
    fn with_children(&mut self, mut entry: WantedEntry) -> Result<WantedEntry> {
        self.depth += 1;
        if self.depth > MOST_LEVELS {
            return Err(Error::limit(format!(
                "the ARIA snapshot nests deeper than the limit of {MOST_LEVELS} levels"
            )));
        }
        loop {
            match self.next()? {
                Event::SequenceEnd => break,
                Event::Scalar(key, ..) => entry.children.push(Wanted::Entry(Box::new(self.entry(&key)?))),
                Event::MappingStart(..) => self.pairs(&mut entry)?,
                _ => return Err(self.invalid("an item must start with a role, or with `text:`")),
            }
        }
        self.depth -= 1;
        Ok(entry)
    }

    /// Reads the `key: value` of an item.
    fn pairs(&mut self, parent: &mut WantedEntry) -> Result<()> {
        loop {
            let key = match self.next()? {
                Event::MappingEnd => return Ok(()),
                Event::Scalar(key, ..) => key,
                _ => return Err(self.invalid("an item must start with a role, or with `text:`")),
            };
            if key == "text" || key.starts_with('/') {
                let value = self.next()?;
                self.property(parent, &key, self.text(value)?)?;
                continue;
            }
            let entry = self.entry(&key)?;
            let entry = match self.next()? {
                Event::SequenceStart(..) => self.with_children(entry)?,
                value => WantedEntry { children: vec![Wanted::Text(self.text(value)?)], ..entry },
            };
            parent.children.push(Wanted::Entry(Box::new(entry)));
        }
    }

    fn property(&self, parent: &mut WantedEntry, key: &str, text: Text) -> Result<()> {
        match (key, text.written.as_str()) {
            ("text", _) => parent.children.push(Wanted::Text(text)),
            ("/url", _) => parent.url = Some(text),
            ("/children", "contain") => parent.strictness = Some(Strictness::Contain),
            ("/children", "equal") => parent.strictness = Some(Strictness::Equal),
            ("/children", "deep-equal") => parent.strictness = Some(Strictness::DeepEqual),
            ("/children", _) => return Err(self.invalid("`/children` is `contain`, `equal` or `deep-equal`")),
            // Playwright writes it, but does not compare it.
            ("/placeholder", _) => {}
            _ => return Err(self.invalid(format!("there is no property `{key}`"))),
        }
        Ok(())
    }

    fn text(&self, value: Event<'_>) -> Result<Text> {
        let written = match value {
            Event::Scalar(text, ScalarStyle::Plain, ..) if matches!(&*text, "" | "~" | "null") => None,
            Event::Scalar(text, ..) => Some(text.into_owned()),
            _ => None,
        };
        let written = written.ok_or_else(|| self.invalid("a text or a list must follow the colon"))?;
        let source = written.strip_prefix('/').and_then(|rest| rest.strip_suffix('/'));
        let pattern = match source.map(|source| Pattern::new(source, "")) {
            Some(Err(error)) if error.kind() == ErrorKind::Syntax => None,
            other => other.transpose()?,
        };
        Ok(Text { written, pattern })
    }

    /// `heading "Teas" [level=2]`
    fn entry(&self, key: &str) -> Result<WantedEntry> {
        let Ok((_, (role, name, states))) = key_parts(key) else {
            let error = self.invalid(format!("`{key}` is no role with a name and states"));
            return Err(error.with_help("write it as `heading \"Teas\" [level=2]`, or as `text: …`"));
        };
        let name = match name {
            Some(WrittenName::Quoted(text)) => {
                Some(spaced(&text)).filter(|name| !name.is_empty()).map(Name::Whole)
            }
            Some(WrittenName::Pattern(source)) => Some(Name::Pattern(Pattern::new(source, "")?)),
            None => None,
        };
        let role = (role != "fragment").then(|| role.to_owned());
        let mut entry = WantedEntry { role, name, ..WantedEntry::default() };
        for (state, setting) in states {
            let setting = setting.unwrap_or("true");
            self.check_state(state, setting)?;
            // Playwright writes `[active]` only in its snapshots for models, and does not compare it.
            if state != "active" {
                entry.states.push((state.to_owned(), setting.to_owned()));
            }
        }
        Ok(entry)
    }

    fn check_state(&self, state: &str, setting: &str) -> Result<()> {
        let is_truth = matches!(setting, "true" | "false");
        let is_valid = match state {
            "checked" | "pressed" => is_truth || setting == "mixed",
            "invalid" => is_truth || matches!(setting, "grammar" | "spelling"),
            "level" => setting.parse::<u32>().is_ok(),
            "active" | "disabled" | "expanded" | "required" | "selected" => is_truth,
            _ => return Err(self.invalid(format!("there is no state `{state}`"))),
        };
        if is_valid { Ok(()) } else { Err(self.invalid(format!("`{state}` cannot be `{setting}`"))) }
    }
}

enum WrittenName<'a> {
    Quoted(String),
    Pattern(&'a str),
}

type WrittenState<'a> = (&'a str, Option<&'a str>);

fn key_parts(key: &str) -> IResult<&str, (&str, Option<WrittenName<'_>>, Vec<WrittenState<'_>>)> {
    let name = alt((quoted.map(WrittenName::Quoted), slashed.map(WrittenName::Pattern)));
    all_consuming((padded(alpha1), opt(padded(name)), many0(padded(state)))).parse(key)
}

fn padded<'a, T>(
    inner: impl Parser<&'a str, Output = T, Error = nom::error::Error<&'a str>>,
) -> impl Parser<&'a str, Output = T, Error = nom::error::Error<&'a str>> {
    delimited(multispace0, inner, multispace0)
}

fn escaped(input: &str) -> IResult<&str, char> {
    preceded(char('\\'), anychar).parse(input)
}

/// `"Teas"`
fn quoted(input: &str) -> IResult<&str, String> {
    delimited(char('"'), many0(alt((escaped, none_of("\"")))), char('"')).map(String::from_iter).parse(input)
}

/// `/Teas?/`
fn slashed(input: &str) -> IResult<&str, &str> {
    let class = delimited(char('['), many0(alt((escaped, none_of("]")))), char(']')).map(|_| '[');
    delimited(char('/'), recognize(many0(alt((escaped, class, none_of("/"))))), char('/')).parse(input)
}

/// `[checked]` or `[level=2]`
fn state(input: &str) -> IResult<&str, WrittenState<'_>> {
    let setting =
        preceded(char('='), padded(take_till(|letter: char| letter == ']' || letter.is_whitespace())));
    delimited(char('['), (padded(alpha1), opt(setting)), char(']')).parse(input)
}
