//! Queries on a browser's running page. There is no browser I/O here: a [`Search`] hands out a script, and takes the reply.
//!
//! ```
//! use elkweri::live::{Context, Goal, Search, Step};
//!
//! let search = Search::new(vec![elkweri::Query::css("nav a")?], Context::Driver, Goal::Find);
//! assert_eq!(search.step(None)?, Step::Driver { by: "css selector", value: "nav a".into() });
//! # Ok::<(), elkweri::Error>(())
//! ```

mod misses;
mod plan;
pub(crate) mod protocol;
#[cfg(feature = "selenium")]
#[doc(hidden)]
pub mod selenium;
pub(crate) mod snapshot;
mod strategy;
#[doc(hidden)]
pub mod task;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::compile::ir::{Aria, Expr, Kind, Origin, Test, Trait};
use crate::compile::normalise::Purpose;
use crate::{Interface, Markup, Query, Result, Target, Translation, Translator, Warning};
use protocol::{Carry, Inspection, Plain, Reply, Request};
pub use strategy::query_of;
pub(crate) use strategy::strategy_of;

/// After this many scripts on a page that keeps changing, the next one carries every element.
const PATIENCE: usize = 3;

/// The pseudo-classes that only the browser can answer.
pub(crate) fn states_of(chain: &[Query]) -> Vec<String> {
    let mut states = Vec::new();
    for query in chain {
        query.parsed().walk(&mut |expr: &Expr| match &expr.kind {
            Kind::Test(Test::State(state)) => states.push(state.name().to_owned()),
            Kind::Test(Test::Browser(state)) => states.push(state.clone()),
            Kind::Test(Test::Aria(Aria::Trait(own))) => states.extend(
                match own {
                    Trait::Checked(_) | Trait::Selected(_) => &["checked", "indeterminate"][..],
                    Trait::Disabled(_) => &["disabled"],
                    Trait::Visible => &[crate::engine::document::facts::VISIBLE],
                    _ => &[],
                }
                .iter()
                .map(|own| (*own).to_owned()),
            ),
            _ => {}
        });
    }
    states
}

/// What a search starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Context {
    /// The driver's page.
    Driver,
    /// One of its elements.
    Element,
    /// One of its shadow roots.
    Shadow,
}

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// All the matches. An exact plain locator is left to the driver, which may sit out its implicit wait.
    Find,
    /// All the matches, at once.
    All,
    /// Exactly one match.
    One,
    /// Exactly one match, which can take a click.
    Click,
    /// Exactly one match, which can be typed into.
    Fill,
    /// No match that is shown.
    Gone,
}

/// What the caller must do next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "step", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    /// Find the elements with this locator. That ends the search.
    Driver {
        /// WebDriver's strategy.
        by: &'static str,
        /// The selector or the XPath.
        value: String,
    },
    /// Execute this script, with the start or null as its argument. It returns a reply and a list of
    /// elements. Pass the reply to [`Search::step`].
    Script {
        /// The script's source.
        script: String,
    },
    /// The goal is met.
    #[non_exhaustive]
    Found {
        /// The matches, as places in the list of elements that the last script returned.
        elements: Vec<usize>,
        /// Whether to click with the pointer. The element's own click would be refused as intercepted.
        by_pointer: bool,
        /// The keys that select the field's text, so that typing replaces it. With none, clear it through the driver.
        selecting_keys: Option<String>,
    },
    /// The goal is not met now. Start again a little later.
    Wait {
        /// What is still awaited.
        awaited: String,
    },
}

/// One search of a browser's page. It holds no state, so it serves any number of tries.
#[derive(Clone, Debug)]
pub struct Search {
    chain: Vec<Query>,
    context: Context,
    goal: Goal,
    is_whole: bool,
}

impl Search {
    /// Each query of the `chain` starts at the matches of the one before.
    pub fn new(chain: Vec<Query>, context: Context, goal: Goal) -> Self {
        Self { chain, context, goal, is_whole: false }
    }

    /// Always takes the whole page. That is slower, and is the reference that a partial snapshot is held to.
    #[must_use]
    pub fn with_whole_page(self) -> Self {
        Self { is_whole: true, ..self }
    }

    /// What is doubtful in the queries.
    pub fn warnings(&self) -> Vec<Warning> {
        let assumed = self.translation(Markup::Html).map(|own| own.warnings()).unwrap_or_default();
        let leaving = assumed.into_iter().filter(|warning| warning.code() == "leaves-element");
        self.chain.iter().flat_map(|query| query.warnings(Markup::Html)).chain(leaving).collect()
    }

    /// The first step, or the one that follows a script's reply.
    pub fn step(&self, reply: Option<&str>) -> Result<Step> {
        let Some(reply) = reply.map(Reply::parse).transpose()? else {
            // A selector that is the same for XML is exact on any page.
            return match self.plain().filter(|plain| !plain.run && plain.by != "xpath") {
                Some(plain)
                    if self.translation(Markup::Xml).is_some_and(|own| own.as_str() == plain.value) =>
                {
                    Ok(Step::Driver { by: plain.by, value: plain.value })
                }
                _ => self.ask(0, Carry::Few),
            };
        };
        let answer: Vec<usize> = match &reply.snapshot {
            Some(snapshot) => {
                let page = snapshot.page()?;
                let found = misses::follow(&page, reply.start, &self.chain)?.unwrap_or_default();
                let numbers = found.into_iter().filter_map(|element| page.number(element));
                numbers.filter(|number| !snapshot.rows[*number].shadow).collect()
            }
            None => match self.plain().filter(|plain| !plain.run) {
                Some(plain) => return Ok(Step::Driver { by: plain.by, value: plain.value }),
                None => reply.carried.clone(),
            },
        };
        self.conclude(answer, &reply)
    }

    /// The script whose reply [`explain`](Self::explain) takes. Its argument is that of any other.
    pub fn explanation_script(&self) -> String {
        Request { rendering: true, frames: true, states: states_of(&self.chain), ..Request::default() }
            .script()
    }

    /// Why the page does not have the matches that the goal needs.
    pub fn explain(&self, reply: &str, interface: Interface) -> Result<String> {
        let expected = match self.goal {
            Goal::Find | Goal::All => (1..).into(),
            Goal::One | Goal::Click | Goal::Fill => 1.into(),
            Goal::Gone => 0.into(),
        };
        self.explain_for(reply, expected, interface)
    }

    fn explain_for(&self, reply: &str, expected: crate::Expected, interface: Interface) -> Result<String> {
        let reply = Reply::parse(reply)?;
        misses::explain(&reply.snapshot.unwrap_or_default(), reply.start, &self.chain, expected, interface)
    }

    fn conclude(&self, answer: Vec<usize>, reply: &Reply) -> Result<Step> {
        let acts = matches!(self.goal, Goal::Click | Goal::Fill);
        if (acts || self.goal == Goal::One) && answer.len() != 1 {
            return Ok(Step::Wait { awaited: format!("exactly one match of {}", self.described()) });
        }
        let places: FxHashMap<usize, usize> = reply.carried.iter().copied().zip(0..).collect();
        let elements: Option<Vec<usize>> = answer.iter().map(|number| places.get(number).copied()).collect();
        let elements = match elements.filter(|_| !acts || reply.inspected.len() == 1) {
            Some(elements) => elements,
            None if reply.turn < PATIENCE => return self.ask(reply.turn + 1, Carry::Numbered(answer)),
            None if acts || reply.turn > PATIENCE => {
                return Ok(Step::Wait { awaited: "the page to stop changing".to_owned() });
            }
            None => return self.ask(reply.turn + 1, Carry::All),
        };
        let is_shown = |place: &usize| reply.inspected.get(*place).is_some_and(|own| !own.hidden);
        let inspected = reply.inspected.first().filter(|_| acts);
        let lacking = match self.goal {
            Goal::Gone => elements.iter().any(is_shown).then(|| "be gone".to_owned()),
            _ => inspected.and_then(obstacle),
        };
        Ok(match lacking {
            Some(lacking) => Step::Wait { awaited: format!("{} to {lacking}", self.described()) },
            None => Step::Found {
                elements,
                by_pointer: inspected.is_some_and(|own| own.indirect),
                selecting_keys: inspected.and_then(selecting_keys),
            },
        })
    }

    fn ask(&self, turn: usize, carry: Carry) -> Result<Step> {
        let normalised = |(place, query): (usize, &Query)| {
            let origin = if place == 0 && self.context == Context::Driver {
                Origin::Document
            } else {
                Origin::Element
            };
            query.normalised(Markup::Html, origin, Purpose::Search).map_err(|error| query.blame(error))
        };
        // The script takes all of an XML page, whose names and prefixes HTML's rules may refuse.
        let chain = self.chain.iter().enumerate().map(normalised).collect::<Result<Vec<_>>>().ok();
        let (wants, deep_start) =
            chain.filter(|_| !self.is_whole).and_then(|chain| plan::wants(&chain)).unzip();
        let inspect = match self.goal {
            Goal::Click => Some("click"),
            Goal::Fill => Some("fill"),
            Goal::Gone => Some("shown"),
            Goal::Find | Goal::All | Goal::One => None,
        };
        let request = Request {
            turn,
            plain: self.plain(),
            wants,
            deep_start: deep_start == Some(true),
            rendering: self.chain.iter().any(Query::enters_shadows),
            states: states_of(&self.chain),
            carry,
            inspect,
            ..Request::default()
        };
        Ok(Step::Script { script: request.script() })
    }

    /// Roles and labels follow the rendered page, which no locator sees. XPath does not see states either.
    fn translation(&self, markup: Markup) -> Option<Translation> {
        let [query] = &self.chain[..] else { return None };
        if query.enters_shadows() || self.context == Context::Shadow || self.is_whole {
            return None;
        }
        let target = if states_of(&self.chain).is_empty() { Target::Auto } else { Target::Css };
        Translator::new(target)
            .strict(true)
            .markup(markup)
            .relative(self.context == Context::Element)
            .translate(query)
            .ok()
    }

    fn plain(&self) -> Option<Plain> {
        let translation = self.translation(Markup::Html)?;
        let (by, value) = translation.by().ok()?;
        let warnings = translation.warnings();
        let has = |code| warnings.iter().any(|warning| warning.code() == code);
        (!has("unbound-variable")).then(|| Plain {
            by,
            value: value.to_owned(),
            quirks: !has("quirks-mode"),
            run: self.goal != Goal::Find,
        })
    }

    fn described(&self) -> String {
        self.chain.iter().rev().map(|query| format!("`{query}`")).collect::<Vec<_>>().join(" within ")
    }
}

/// What the element has yet to do, before it can be acted on.
fn obstacle(inspected: &Inspection) -> Option<String> {
    let flags = [
        (inspected.hidden, "be shown"),
        (inspected.disabled, "be enabled"),
        (inspected.read_only, "be a field that can be edited"),
        (inspected.moving, "stop moving"),
    ];
    if let Some((_, lacking)) = flags.into_iter().find(|(holds, _)| *holds) {
        return Some(lacking.to_owned());
    }
    let cover = inspected.cover.as_ref()?;
    Some(match cover[0].is_empty() {
        true => "come into the window".to_owned(),
        false => format!("be no longer covered by {}", marked(cover)),
    })
}

/// A start tag, from a tag, an id and a class.
fn marked([tag, id, class]: &[String; 3]) -> String {
    let marks = [("id", id), ("class", class)].into_iter().filter(|(_, value)| !value.is_empty());
    format!("<{tag}{}>", marks.map(|(name, value)| format!(" {name}={value:?}")).collect::<String>())
}

/// "Select all". WebDriver's own "clear" sends no `input` event, so frameworks put the old value back.
fn selecting_keys(inspected: &Inspection) -> Option<String> {
    const WITHOUT_TEXT: [&str; 6] = ["date", "datetime-local", "file", "month", "time", "week"];
    const CONTROL: char = '\u{E009}';
    const COMMAND: char = '\u{E03D}';
    let modifier = if inspected.mac { COMMAND } else { CONTROL };
    (!WITHOUT_TEXT.contains(&&*inspected.kind.to_ascii_lowercase())).then(|| format!("{modifier}a"))
}
