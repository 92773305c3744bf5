//! One search of a page: the scripts that it hands out, and what it makes of their replies.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::older::Demand;
use super::protocol::{Carry, Plain, Report, Survey};
use super::{misses, plan};
use crate::compile::ir::{Aria, Expr, Kind, Origin, Test, Trait};
use crate::compile::normalise::Purpose;
use crate::{Expected, Interface, Markup, Query, Result, Target, Translation, Translator, Warning};

/// After this many scripts on a page that keeps changing, the next one carries every element.
pub(super) const PATIENCE: usize = 3;

/// The pseudo-classes that only the browser can answer.
pub(crate) fn states_of(chain: &[Query]) -> Vec<String> {
    let mut states = Vec::new();
    for query in chain {
        query.parsed().walk(&mut |expr: &Expr| match &expr.kind {
            Kind::Test(Test::State(state)) => states.push(state.name().to_owned()),
            Kind::Test(Test::Browser(state)) => states.push(state.clone()),
            Kind::Test(Test::Aria(Aria::Trait(state))) => states.extend(
                match state {
                    Trait::Checked(_) | Trait::Selected(_) => &["checked", "indeterminate"][..],
                    Trait::Disabled(_) => &["disabled"],
                    Trait::Visible => &[crate::engine::document::facts::VISIBLE],
                    _ => &[],
                }
                .iter()
                .map(|name| (*name).to_owned()),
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
    #[deprecated(note = "use `element` of `selenium::locate`")]
    One,
    /// Exactly one match, which can take a click.
    #[deprecated(note = "use `click` of `selenium::locate`")]
    Click,
    /// Exactly one match, which can be typed into.
    #[deprecated(note = "use `fill` of `selenium::locate`")]
    Fill,
    /// No match that is shown.
    #[deprecated(note = "use `wait_until_gone` of `selenium::locate`")]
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
        #[deprecated(note = "only `Goal::Click` sets it")]
        by_pointer: bool,
        /// The keys that select the field's text, so that typing replaces it. With none, clear it through the driver.
        #[deprecated(note = "only `Goal::Click` and `Goal::Fill` set it")]
        selecting_keys: Option<String>,
    },
    /// The goal is not met now. Start again a little later.
    Wait {
        /// What is still awaited.
        awaited: String,
    },
}

impl Step {
    pub(super) fn unsettled() -> Self {
        Self::Wait { awaited: "the page to stop changing".to_owned() }
    }
}

/// One search of a browser's page. It holds no state, so it serves any number of tries.
#[derive(Clone, Debug)]
pub struct Search {
    chain: Vec<Query>,
    context: Context,
    goal: Goal,
    is_whole: bool,
    /// Whether it starts at each of the elements that its scripts are given.
    has_several_starts: bool,
}

impl Search {
    /// Each query of the `chain` starts at the matches of the one before.
    pub fn new(chain: Vec<Query>, context: Context, goal: Goal) -> Self {
        Self { chain, context, goal, is_whole: false, has_several_starts: false }
    }

    /// Always takes the whole page. That is slower, and is the reference that a partial snapshot is held to.
    #[must_use]
    pub fn with_whole_page(self) -> Self {
        Self { is_whole: true, ..self }
    }

    pub(super) fn with_several_starts(self) -> Self {
        Self { has_several_starts: true, ..self }
    }

    /// The rows at which it starts. `None` is the page.
    fn starts<'a>(&self, reply: &'a Report) -> Option<&'a [usize]> {
        if self.has_several_starts {
            Some(&reply.given)
        } else {
            reply.start.as_ref().map(std::slice::from_ref)
        }
    }

    /// The script whose reply [`finds_from_each`](Self::finds_from_each) takes.
    pub(super) fn script_for_each(&self) -> String {
        self.script(0, Carry::Numbered(Vec::new()))
    }

    /// For each of several starts, whether anything is found from it.
    pub(super) fn finds_from_each(&self, reply: &str) -> Result<Vec<bool>> {
        let reply = Report::parse(reply)?;
        let page = reply.snapshot.unwrap_or_default().page()?;
        let finds_from = |start: &usize| {
            let found = misses::follow(&page, Some(&[*start]), &self.chain)?;
            Ok(found.is_some_and(|found| !found.is_empty()))
        };
        reply.given.iter().map(finds_from).collect()
    }

    /// What is doubtful in the queries.
    pub fn warnings(&self) -> Vec<Warning> {
        let assumed =
            self.translation(Markup::Html).map(|translation| translation.warnings()).unwrap_or_default();
        let leaving = assumed.into_iter().filter(|warning| warning.code() == "leaves-element");
        self.chain.iter().flat_map(|query| query.warnings(Markup::Html)).chain(leaving).collect()
    }

    /// The first step, or the one that follows a script's reply.
    pub fn step(&self, reply: Option<&str>) -> Result<Step> {
        let Some(reply) = reply.map(Report::parse).transpose()? else {
            // A selector that is the same for XML is exact on any page.
            return match self.plain().filter(|plain| !plain.run && plain.by != "xpath") {
                Some(plain)
                    if self
                        .translation(Markup::Xml)
                        .is_some_and(|for_xml| for_xml.as_str() == plain.value) =>
                {
                    Ok(Step::Driver { by: plain.by, value: plain.value })
                }
                _ => Ok(self.ask(0, Carry::Few)),
            };
        };
        let answer: Vec<usize> = match &reply.snapshot {
            Some(snapshot) => {
                let page = snapshot.page()?;
                let found = misses::follow(&page, self.starts(&reply), &self.chain)?.unwrap_or_default();
                let numbers = found.into_iter().filter_map(|element| page.number(element));
                numbers.filter(|number| !snapshot.rows[*number].shadow).collect()
            }
            None => match self.plain().filter(|plain| !plain.run) {
                Some(plain) => return Ok(Step::Driver { by: plain.by, value: plain.value }),
                None => reply.carried.clone(),
            },
        };
        Ok(match Demand::of(self.goal) {
            Some(demand) => demand.conclude(self, answer, &reply),
            None => self.conclude(answer, &reply),
        })
    }

    /// The script whose reply [`explain`](Self::explain) takes. Its argument is that of any other.
    pub fn explanation_script(&self) -> String {
        Survey { rendering: true, frames: true, states: states_of(&self.chain), ..Survey::default() }.script()
    }

    /// Why the page does not have the matches that the goal needs.
    pub fn explain(&self, reply: &str, interface: Interface) -> Result<String> {
        let expected = Demand::of(self.goal).map_or((1..).into(), Demand::expected);
        self.explain_for(reply, expected, interface)
    }

    pub(super) fn explain_for(
        &self,
        reply: &str,
        expected: Expected,
        interface: Interface,
    ) -> Result<String> {
        let mut reply = Report::parse(reply)?;
        misses::explain(
            &reply.snapshot.take().unwrap_or_default(),
            self.starts(&reply),
            &self.chain,
            expected,
            interface,
        )
    }

    /// The matches as elements, or else the script that carries them.
    pub(super) fn conclude(&self, answer: Vec<usize>, reply: &Report) -> Step {
        let places: FxHashMap<usize, usize> = reply.carried.iter().copied().zip(0..).collect();
        match answer.iter().map(|number| places.get(number).copied()).collect() {
            Some(elements) => Step::found(elements),
            None if reply.turn < PATIENCE => self.ask(reply.turn + 1, Carry::Numbered(answer)),
            None if reply.turn == PATIENCE => self.ask(reply.turn + 1, Carry::All),
            None => Step::unsettled(),
        }
    }

    pub(super) fn ask(&self, turn: usize, carry: Carry) -> Step {
        Step::Script { script: self.script(turn, carry) }
    }

    fn script(&self, turn: usize, carry: Carry) -> String {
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
        let (wants, deep_start) = match chain {
            Some(chain) if !self.is_whole => plan::wants(&chain).unzip(),
            _ => (None, None),
        };
        let request = Survey {
            turn,
            plain: self.plain(),
            wants,
            deep_start: deep_start == Some(true),
            rendering: self.chain.iter().any(Query::enters_shadows),
            states: states_of(&self.chain),
            carry,
            inspect: Demand::of(self.goal).and_then(Demand::inspection),
            ..Survey::default()
        };
        request.script()
    }

    /// Roles and labels follow the rendered page, which no locator sees. XPath does not see states either.
    fn translation(&self, markup: Markup) -> Option<Translation> {
        let [query] = &self.chain[..] else { return None };
        if query.enters_shadows()
            || self.context == Context::Shadow
            || self.is_whole
            || self.has_several_starts
        {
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

    pub(super) fn described(&self) -> String {
        self.chain.iter().rev().map(|query| format!("`{query}`")).collect::<Vec<_>>().join(" within ")
    }
}
