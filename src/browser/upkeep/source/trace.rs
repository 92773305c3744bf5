//! Picks the strings that one search was given.

use std::fmt;

use super::data::Format;
use super::edit::Edit;
use super::evaluate::{Context, Evaluator};
use super::origin::Origin;
use super::strategy::looks_like_locator;
use super::syntax::{ScopeKind, Term};
use super::uses::takes_data;
use super::values::Value;
use super::{LARGEST_FILE, NodeId, ScopeId, Sources};
use crate::browser::upkeep::records::{By, Frame};

/// How many places a reason names.
const MOST_NAMED: usize = 4;

/// Whether the lines of a call stack are still where the run saw them.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::browser::upkeep) enum Lines {
    Exact,
    /// So a frame tells only its function.
    Moved,
}

/// Where the source spells a locator. That is one place, unless one variable is given the locator in several.
#[derive(Clone)]
pub(in crate::browser::upkeep) struct Trace {
    pub(super) origins: Vec<Origin>,
    /// The string that spells the most of it.
    pub main: NodeId,
}

/// Why a locator has no [`Trace`].
#[derive(Clone, PartialEq)]
pub(in crate::browser::upkeep) enum Untraced {
    /// The call is in a file with this extension.
    UnreadLanguage(String),
    OutsideFolder,
    /// The strings at these places could each be it.
    Ambiguous(Vec<String>),
    /// The search is given something that only the run knew.
    Unknown,
    /// The source shows nothing there that could be it.
    Absent,
}

impl fmt::Display for Untraced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnreadLanguage(extension) => {
                write!(f, "`fix` reads Python, Java and Kotlin, and this call is in a .{extension} file")
            }
            Self::OutsideFolder => {
                f.write_str("its source is not under this folder: run `fix` at the top of the project")
            }
            Self::Ambiguous(places) => write!(f, "several strings could be it: {}", places.join(", ")),
            Self::Unknown | Self::Absent => write!(
                f,
                "it is built at run time, or read from data that does not tell it from other values, \
                 or from a file that is ignored, is a link or has over {} MiB",
                LARGEST_FILE >> 20
            ),
        }
    }
}

impl Trace {
    /// Each string or name that it is made of.
    pub fn nodes(&self) -> Vec<NodeId> {
        let strategies =
            self.origins.iter().filter_map(|origin| Some(origin.strategy.as_ref()?.written.as_ref()?.node));
        self.origins.iter().flat_map(Origin::literals).chain(strategies).collect()
    }

    pub fn is_all_written(&self) -> bool {
        self.origins.iter().all(Origin::is_all_written)
    }

    /// Whether the edit changes this locator too.
    pub fn is_changed_by(&self, edit: &Edit) -> bool {
        self.origins.iter().any(|origin| {
            let letters = origin.letters.iter().flatten().map(|letter| (letter.literal, &letter.range));
            let strategy = origin.strategy.iter().flat_map(|strategy| &strategy.written);
            let mut spots = letters.chain(strategy.map(|written| (written.node, &written.range)));
            spots.any(|(node, range)| {
                node == edit.node && edit.range.start <= range.end && range.start <= edit.range.end
            })
        })
    }
}

fn why_unknown_file(frames: &[Frame]) -> Untraced {
    match frames.first().and_then(|frame| frame.file.rsplit_once('.')) {
        Some((_, extension))
            if !matches!(extension, "py" | "java" | "kt") && Format::of(extension).is_none() =>
        {
            Untraced::UnreadLanguage(extension.to_owned())
        }
        _ => Untraced::OutsideFolder,
    }
}

impl Sources {
    /// Where the source has the locator that those calls searched for, in a run that started in the folder `base`.
    pub fn trace(&self, base: &str, locator: &By, frames: &[Frame], lines: Lines) -> Result<Trace, Untraced> {
        let known: Vec<_> =
            frames.iter().filter_map(|frame| Some((frame, self.file_of(base, frame)?))).collect();
        if known.is_empty() {
            return Err(why_unknown_file(frames));
        }
        let evaluator = Evaluator::new(self, known, lines, &locator.value);
        let levels = (0..evaluator.frames.len()).map(|level| evaluator.origins_at(level, locator));
        let mut origins = levels.into_iter().find(|origins| !origins.is_empty()).unwrap_or_default();
        if !origins.iter().any(Origin::is_all_written) {
            origins.extend(evaluator.origins_in_data(base, locator));
        }
        let Some(most) = origins.iter().map(Origin::written).max() else {
            return Err(if evaluator.searches_for_unknown() { Untraced::Unknown } else { Untraced::Absent });
        };
        origins.retain(|origin| origin.written() == most);
        origins.sort_by_key(Origin::literals);
        origins.dedup_by_key(|origin| origin.literals());
        let main = origins[0].main().ok_or(Untraced::Unknown)?;
        if origins.len() > 1 && !self.are_of_one_variable(&origins) {
            let mains = origins.iter().filter_map(Origin::main).take(MOST_NAMED);
            return Err(Untraced::Ambiguous(mains.map(|literal| self.place(literal)).collect()));
        }
        Ok(Trace { origins, main })
    }

    /// The same for the calls of an earlier run, whose lines may or may not have moved.
    pub fn trace_remembered(&self, base: &str, locator: &By, frames: &[Frame]) -> Result<Trace, Untraced> {
        self.trace(base, locator, frames, Lines::Exact).or_else(|why| match why {
            Untraced::Absent => self.trace(base, locator, frames, Lines::Moved),
            _ => Err(why),
        })
    }

    /// Whether the strings in which the origins differ are all given to one variable.
    fn are_of_one_variable(&self, origins: &[Origin]) -> bool {
        let each: Vec<_> = origins.iter().map(Origin::literals).collect();
        let differing =
            each.iter().flatten().filter(|literal| !each.iter().all(|literals| literals.contains(literal)));
        let variables: Vec<_> = differing.map(|literal| self.variable_of(*literal)).collect();
        variables.iter().all(|variable| variable.is_some() && *variable == variables[0])
    }

    /// The variable of a function or a module that the literal goes into. An item of a table is no such value.
    fn variable_of(&self, literal: NodeId) -> Option<(ScopeId, &str)> {
        let is_part_of_value = |at: &NodeId| match self.term(*at) {
            Term::Text(_) | Term::Join(_) | Term::Percent(..) | Term::Choice(..) => true,
            Term::List(items) => items.len() == 2 && self.parent(literal) == Some(*at),
            Term::Call(call) => call.name == "format" || self.strategy_of(*at, call).is_some(),
            _ => false,
        };
        let binding = self.ancestors_or_self(literal).find(|at| !is_part_of_value(at))?;
        let (scope, term) = (self.scope_of(binding), self.term(binding));
        let is_variable =
            term.binds() && !term.binds_member() && !matches!(self.scope(scope).kind, ScopeKind::Class(_));
        is_variable.then_some((scope, term.name()?))
    }

    /// Each string of a program that is this locator as a whole, whether or not a run has met it.
    pub fn copies_of(&self, locator: &By) -> Vec<NodeId> {
        let is_it = |at: &NodeId| {
            let is_equal = |letters: &[(char, _)]| letters.iter().map(|(c, _)| *c).eq(locator.value.chars());
            self.term(*at).as_text().is_some_and(|literal| is_equal(&literal.letters))
                && self.is_locator(*at, locator)
        };
        let nodes = |&file: &usize| (0..self.tree(file).nodes.len()).map(move |node| NodeId { file, node });
        self.programs_with(&locator.value).iter().flat_map(nodes).filter(is_it).collect()
    }

    /// A plain word is a locator only beside its strategy.
    fn is_locator(&self, literal: NodeId, locator: &By) -> bool {
        if !locator.is_simple() && looks_like_locator(&locator.value) {
            return true;
        }
        let mut locators = Vec::new();
        let holders = self
            .parent(literal)
            .map(|parent| Evaluator::without_stack(self).values(parent, &Context::Unknown));
        holders.iter().flatten().for_each(|holder| holder.add_locators(&mut locators));
        let mut origins =
            locators.into_iter().filter_map(|(strategy, text)| Origin::new(locator, Some(strategy), &text));
        origins.any(|origin| origin.main() == Some(literal))
    }
}

impl Evaluator<'_> {
    /// What the calls of one frame may have searched with.
    fn origins_at(&self, level: usize, locator: &By) -> Vec<Origin> {
        let (context, mut with_strategy, mut bare) = (Context::Frame(level), Vec::new(), Vec::new());
        for (at, call) in self.calls_at(level) {
            let arguments = self.arguments(at, call, &context);
            let mut locators = self.locators(at, call, &arguments);
            let held =
                call.receiver.into_iter().flat_map(|receiver| self.values(at.with(receiver), &context));
            held.for_each(|value| value.add_locators(&mut locators));
            with_strategy.extend(
                locators
                    .into_iter()
                    .filter_map(|(strategy, text)| Origin::new(locator, Some(strategy), &text)),
            );

            // A strategy may come from anywhere, and a library may take a selector alone.
            let is_after_strategy = call.name.starts_with("find_element") && arguments.len() == 2;
            let may_take_selector = !takes_data(&call.name)
                || !self.sources.defines(&call.name) && looks_like_locator(&locator.value);
            let is_selector = is_after_strategy || !locator.is_simple() && may_take_selector;
            for value in
                arguments.get(usize::from(is_after_strategy)).into_iter().flat_map(|(_, values)| values)
            {
                let Value::Text(text) = value else { continue };
                bare.extend(
                    Origin::bare(locator, text).filter(|origin| is_selector || origin.strategy.is_some()),
                );
            }
        }
        let is_written = with_strategy.iter().any(|origin| origin.written() > 0);
        if is_written || bare.is_empty() { with_strategy } else { bare }
    }

    /// Whether a search of the innermost call is given something of which the source tells nothing.
    fn searches_for_unknown(&self) -> bool {
        let mut searches =
            self.calls_at(0).into_iter().filter(|(_, call)| call.name.to_lowercase().starts_with("find"));
        searches.any(|(at, call)| {
            let arguments = self.arguments(at, call, &Context::Frame(0));
            arguments.last().is_some_and(|(_, values)| values.iter().all(Value::is_unknown))
        })
    }
}
