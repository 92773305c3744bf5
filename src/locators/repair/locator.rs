//! A locator's IR as a chain of links, each part with the user's spelling. A part that is new is printed by a back end.

use super::hooks::{Hook, Rename};
use crate::compile::ir::{Axis, Expr, Kind, Motion, Name, NodeTest, Step, Test};
use crate::locators::page::steps::{self, UNWRITTEN};
use crate::{Language, Markup, Query, Target, Translator};

/// What a locator is written in, and for.
#[derive(Clone, Copy)]
pub(super) struct Syntax {
    pub language: Language,
    pub markup: Markup,
}

#[derive(Clone)]
pub(super) struct Condition {
    pub expr: Expr,
    /// Without XPath's brackets. `None` if the locator's language cannot say it.
    pub spelling: Option<String>,
    /// Conditions that XPath's `and` joins have the same number.
    pub bracket: Option<usize>,
}

/// One step.
#[derive(Clone)]
pub(super) struct Link {
    /// `Itself` for the conditions after a group, as in `(//a)[2]`.
    pub axis: Axis,
    /// The spelling of all that stands between the link before and the tag. `None` once the axis has been changed.
    pub joint: Option<String>,
    pub name: Name,
    pub tag: String,
    pub conditions: Vec<Condition>,
}

/// A locator in CSS or in XPath.
#[derive(Clone)]
pub(super) struct Locator {
    pub query: Query,
    pub syntax: Syntax,
    /// The parentheses that it starts with.
    opening: String,
    pub links: Vec<Link>,
}

impl Syntax {
    pub fn is_css(self) -> bool {
        self.language == Language::Css
    }

    /// What a back end prints for `//step`, without those slashes.
    fn lowered(self, step: Step) -> Option<String> {
        let target = match self.language {
            Language::Css => Target::Css,
            Language::XPath => Target::XPath,
            _ => return None,
        };
        let query = steps::query(steps::in_page(Axis::Descendant, vec![step]));
        let translation = Translator::new(target).markup(self.markup).translate(query).ok()?;
        Some(translation.as_str().trim_start_matches('/').to_owned())
    }

    pub fn condition(self, expr: Expr) -> Condition {
        let spelling =
            self.lowered(steps::child(Name::ANY, [expr.clone()])).and_then(|step| match self.is_css() {
                true => Some(step.trim_start_matches('*').to_owned()),
                false => Some(step.strip_prefix("*[")?.strip_suffix(']')?.to_owned()),
            });
        Condition { expr, spelling, bracket: None }
    }

    /// A step to children with that name.
    pub fn link(self, name: Name) -> Link {
        let tag = self.lowered(steps::child(name.clone(), [])).unwrap_or_default();
        Link { axis: Axis::Child, joint: None, name, tag, conditions: Vec::new() }
    }

    /// The test that was `spelled` so, for the new hook. Where it can, it changes the value and nothing else.
    pub fn renamed(self, spelled: &str, Rename { old, new }: &Rename) -> Condition {
        let quoted = spelled
            .match_indices(&old.value)
            .map(|(place, _)| place)
            .find(|place| spelled[..*place].trim_end().ends_with(['\'', '"']));
        let is_plain = match quoted {
            Some(_) => !new.value.contains(['\'', '"', '\\']),
            None => {
                new.value.starts_with(char::is_alphabetic)
                    && new.value.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
            }
        };
        let is_same_test = (&old.attribute, old.how) == (&new.attribute, new.how) && !new.value.is_empty();
        let mut condition = self.condition(new.to_expr(self.markup));
        if let Some(place) = quoted.or(spelled.rfind(&old.value))
            && is_same_test
            && is_plain
        {
            condition.spelling =
                Some([&spelled[..place], &new.value, &spelled[place + old.value.len()..]].concat());
        }
        condition
    }
}

/// The text of a query in any language, with each hook renamed that `rename` knows.
pub(super) fn with_renames(query: &Query, markup: Markup, rename: impl Fn(&Hook) -> Option<Hook>) -> String {
    let (syntax, text) = (Syntax { language: query.language(), markup }, query.as_str());
    let mut edits = Vec::new();
    query.parsed().walk(&mut |expr| {
        let renamed = Hook::of(expr).and_then(|old| Some(Rename { new: rename(&old)?, old }));
        let spelled = text.get(expr.span.range()).zip(renamed);
        let spelling = spelled.and_then(|(spelled, rename)| syntax.renamed(spelled, &rename).spelling);
        edits.extend(spelling.map(|spelling| (expr.span.range(), spelling)));
    });
    edits.sort_by_key(|(range, _)| range.start);
    let (mut out, mut done) = (String::new(), 0);
    for (range, spelling) in edits {
        if range.start >= done {
            out.extend([&text[done..range.start], &spelling]);
            done = range.end;
        }
    }
    out + &text[done..]
}

impl Condition {
    pub fn is_position(&self) -> bool {
        matches!(self.expr.kind, Kind::Test(Test::Sibling(..))) || self.expr.is_positional()
    }

    /// The query that gives the element that it starts at, if that meets the condition.
    pub fn test(&self) -> Option<Query> {
        steps::query(Step::named(Axis::Itself, Name::ANY, UNWRITTEN).with(self.expr.clone()).into_path()).ok()
    }
}

impl Link {
    pub fn is_positional(&self) -> bool {
        self.conditions.iter().any(Condition::is_position)
    }

    /// Whether it asks for no more than a tag and a position.
    pub fn is_bare(&self) -> bool {
        self.conditions.iter().all(Condition::is_position)
    }

    /// Whether it has one hook twice, however that is spelled.
    pub fn repeats_itself(&self) -> bool {
        let hooks: Vec<_> =
            self.conditions.iter().filter_map(|condition| Hook::of(&condition.expr)).collect();
        hooks.iter().enumerate().any(|(place, hook)| hooks[..place].contains(hook))
    }

    pub fn goes_down(&self) -> bool {
        matches!(self.axis, Axis::Child | Axis::Descendant)
    }

    pub fn takes_tag(&self, tag: &str) -> bool {
        self.name.local.as_deref().is_none_or(|local| local.eq_ignore_ascii_case(tag))
    }

    /// The link without its joint.
    pub fn spelled(&self, syntax: Syntax) -> Option<String> {
        let mut out = self.tag.clone();
        for run in self.conditions.chunk_by(|one, next| one.bracket.is_some() && one.bracket == next.bracket)
        {
            let run =
                run.iter().map(|condition| condition.spelling.as_deref()).collect::<Option<Vec<_>>>()?;
            out += &if syntax.is_css() { run.concat() } else { format!("[{}]", run.join(" and ")) };
        }
        Some(out)
    }
}

impl Locator {
    /// `None` for a union, or another form that is no chain of steps.
    pub fn read(query: &Query, markup: Markup) -> Option<Self> {
        let (text, syntax) = (query.as_str(), Syntax { language: query.language(), markup });
        let steps = match &query.parsed().kind {
            Kind::Selector { elements, then } if then.is_empty() => elements,
            _ => query.parsed().steps()?,
        };
        let mut done = text.len() - text.trim_start_matches(['(', ' ']).len();
        let mut locator =
            Self { query: query.clone(), syntax, opening: text[..done].to_owned(), links: Vec::new() };
        locator.read_steps(steps, &mut done)?;
        // Whatever is spelled in a way that links cannot hold, as with parentheses of its own, is left alone.
        let letters = |text: &str| text.replace(char::is_whitespace, "");
        (!locator.links.is_empty() && letters(&locator.spelled()?) == letters(text)).then_some(locator)
    }

    fn read_steps(&mut self, steps: &[Step], done: &mut usize) -> Option<()> {
        let query = self.query.clone();
        let (text, mut is_anywhere) = (query.as_str(), false);
        for step in steps {
            let mut end = step.span.range().end;
            let (axis, name) = match &step.motion {
                _ if step.is_anywhere() => {
                    is_anywhere = true;
                    continue;
                }
                Motion::Root | Motion::Axis(Axis::Itself, NodeTest::Node) if step.predicates.is_empty() => {
                    continue;
                }
                Motion::Axis(Axis::Child, NodeTest::Name(name)) if is_anywhere => {
                    (Axis::Descendant, name.clone())
                }
                // A link's position on these axes would be among its siblings.
                Motion::Axis(Axis::Descendant, _) if step.is_positional() => return None,
                _ if is_anywhere => return None,
                Motion::Axis(axis, NodeTest::Name(name)) if axis.names_elements() => (*axis, name.clone()),
                Motion::Axis(Axis::Parent, NodeTest::Node) => (Axis::Parent, Name::ANY),
                Motion::Group(inner) => {
                    self.read_steps(inner.steps()?, done)?;
                    end = *done + text.get(*done..)?.find(')')? + 1;
                    (Axis::Itself, Name::ANY)
                }
                _ => return None,
            };
            let head = text.get(*done..end)?;
            let length = name.local.as_deref().map_or(usize::from(head.ends_with('*')), str::len);
            let (joint, tag) = head.split_at_checked(head.len().checked_sub(length)?)?;
            let mut link = Link {
                axis,
                joint: Some(joint.to_owned()),
                name,
                tag: tag.to_owned(),
                conditions: Vec::new(),
            };
            for (bracket, predicate) in step.predicates.iter().enumerate() {
                let parts = match &predicate.kind {
                    Kind::And(all) if !self.syntax.is_css() => all,
                    _ => std::slice::from_ref(predicate),
                };
                for expr in parts {
                    let spelling = Some(text.get(expr.span.range())?.to_owned());
                    link.conditions.push(Condition { expr: expr.clone(), spelling, bracket: Some(bracket) });
                }
                end = predicate.span.range().end;
                if !self.syntax.is_css() {
                    end += text.get(end..)?.find(']')? + 1;
                }
            }
            self.links.push(link);
            (*done, is_anywhere) = (end, false);
        }
        Some(())
    }

    /// Whether it is a path from the root element, as a browser's tools copy it.
    pub fn is_absolute(&self) -> bool {
        self.links.len() > 1 && self.links[0].name.local.as_deref() == Some("html")
    }

    /// Whether it goes by positions, so that a new container is a new step of it.
    pub fn is_path(&self) -> bool {
        self.is_absolute() || self.links.iter().any(|link| link.is_positional() && link.axis == Axis::Child)
    }

    /// Whether its first link may be outside the element that the search starts at.
    pub fn searches_page(&self) -> bool {
        self.syntax.is_css() || self.query.parsed().searches_page()
    }

    /// `None` if its language cannot say one of its conditions.
    fn spelled(&self) -> Option<String> {
        let mut out = self.opening.clone();
        for (place, link) in self.links.iter().enumerate() {
            let joint = match (self.syntax.is_css(), place, link.axis) {
                (true, 0, _) => "",
                (true, _, Axis::Child) => " > ",
                (true, ..) => " ",
                (false, 0, Axis::Child) if !self.searches_page() => "./",
                (false, 0, _) if !self.searches_page() => ".//",
                (false, _, Axis::Child) => "/",
                (false, ..) => "//",
            };
            out.extend([link.joint.as_deref().unwrap_or(joint), &link.spelled(self.syntax)?]);
        }
        Some(out)
    }

    /// The locator in its own language. A selector that has gained a test of a text is lowered whole, to XPath.
    pub fn to_query(&self, is_relative: bool) -> Option<Query> {
        if let Some(text) = self.spelled() {
            return self.query.rewritten(&text).ok();
        }
        let step = |link: &Link| Step {
            predicates: link.conditions.iter().map(|condition| condition.expr.clone()).collect(),
            ..Step::named(link.axis, link.name.clone(), UNWRITTEN)
        };
        let selector = Kind::Selector { elements: self.links.iter().map(step).collect(), then: Vec::new() };
        let translator = Translator::new(Target::XPath).markup(self.syntax.markup).relative(is_relative);
        let translation =
            self.syntax.is_css().then(|| translator.translate(steps::query(selector.at(UNWRITTEN))))?;
        steps::reread(&translation.ok()?).ok()
    }
}
