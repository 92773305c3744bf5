//! Derives from a query which parts of the page it can depend on.
//!
//! If each element that a step could match is sent, with its ancestors, then the query finds in that
//! part of the tree what it finds in the whole. A test of neighbours breaks this, and so gets the whole page.

use super::protocol::{Letters, Want};
use crate::compile::ir::{
    Aria, AttributeTest, Axis, Expr, Function, Kind, Match, Motion, NodeTest, Space, Stage, Step, Test, Type,
    Words,
};
use crate::markup::matchable;
use crate::markup::roles::{LABELABLE, tags_for, words_for};
use crate::markup::{foreign_attribute_case, is_spellable, svg_element_case};

/// What to send for queries that each start at the matches of the one before, and whether the
/// text or the name of the first one's start is read. `None` is the whole page.
pub(super) fn wants(chain: &[Expr]) -> Option<(Vec<Want>, bool)> {
    let mut planner = Planner(Vec::new());
    let mut is_read = false;
    for (place, expr) in chain.iter().rev().enumerate() {
        is_read = planner.nodes(expr, is_read, place == 0)?;
    }
    Some((planner.0, is_read))
}

/// Each method gives whether the content of the context node is read, or `None` for the whole page.
struct Planner(Vec<Want>);

impl Planner {
    /// `is_read` is about the nodes that `expr` selects.
    fn nodes(&mut self, expr: &Expr, mut is_read: bool, mut is_result: bool) -> Option<bool> {
        let steps = match &expr.kind {
            Kind::Path(steps) => steps,
            Kind::Union(all) => {
                return all
                    .iter()
                    .try_fold(false, |any, one| Some(self.nodes(one, is_read, is_result)? | any));
            }
            Kind::Listed(stages) => {
                let mut is_start_read = false;
                for stage in stages.iter().rev() {
                    match stage {
                        Stage::Step(step, _) => is_read = self.nodes(step, is_read, is_result)?,
                        Stage::Within(other) | Stage::Without(other) => {
                            is_start_read |= self.nodes(other, false, false)?
                        }
                        Stage::Nth(..) => {}
                    }
                }
                return Some(is_read || is_start_read);
            }
            _ => return None,
        };
        for (place, step) in steps.iter().enumerate().rev() {
            for predicate in &step.predicates {
                is_read |= self.condition(predicate)?;
            }
            is_read = match &step.motion {
                Motion::Root if is_read => return None,
                Motion::Root => false,
                Motion::Scope | Motion::Axis(Axis::Itself, _) => continue,
                Motion::Group(inner) => self.nodes(inner, is_read, is_result)?,
                Motion::Axis(Axis::Next | Axis::Previous | Axis::Namespace, _) => return None,
                Motion::Axis(Axis::Attribute, _) => false,
                Motion::Axis(Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf, _) if !is_read => false,
                Motion::Axis(_, NodeTest::Name(_)) => {
                    let name = letters(step);
                    self.0.push(Want { selector: selector(step)?, deep: is_read, result: is_result, name });
                    false
                }
                // Whatever the next step reaches is sent with its ancestors.
                _ if step.is_anywhere() && !is_read && steps.get(place + 1).is_some_and(goes_down) => false,
                Motion::Axis(Axis::Child | Axis::Descendant | Axis::DescendantOrSelf, _)
                    if step.predicates.is_empty() && place + 1 == steps.len() =>
                {
                    true
                }
                Motion::Axis(..) => return None,
            };
            is_result = false;
        }
        Some(is_read)
    }

    fn condition(&mut self, expr: &Expr) -> Option<bool> {
        match &expr.kind {
            Kind::And(all) | Kind::Or(all) => {
                all.iter().try_fold(false, |any, one| Some(self.condition(one)? | any))
            }
            Kind::Not(inner) => self.condition(inner),
            Kind::Test(Test::Matches(path)) => self.nodes(path, false, false),
            Kind::Test(Test::Aria(Aria::Says(
                Words::Row | Words::Column | Words::Description | Words::DescriptionWithHidden,
                _,
            ))) => None,
            Kind::Test(Test::Aria(Aria::Says(words, _))) => Some(!matches!(words, Words::Attribute(_))),
            Kind::Test(Test::Aria(Aria::Name(..) | Aria::Label(_)) | Test::Empty) => Some(true),
            Kind::Test(Test::Sibling(..) | Test::Lang(_)) => None,
            Kind::Test(_) => Some(false),
            _ if expr.value_type() == Type::Nodes => self.nodes(expr, false, false),
            _ => self.value(expr),
        }
    }

    fn value(&mut self, expr: &Expr) -> Option<bool> {
        match &expr.kind {
            _ if expr.value_type() == Type::Nodes => self.nodes(expr, true, false),
            Kind::Call(Function::Lang, _) => None,
            Kind::Call(function, arguments) if arguments.is_empty() => Some(function.defaults_to_context()),
            Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Test(_) => self.condition(expr),
            _ => {
                let mut is_read = false;
                let is_unsafe = expr
                    .any_child(&mut |operand| self.value(operand).map(|reads| is_read |= reads).is_none());
                (!is_unsafe).then_some(is_read)
            }
        }
    }
}

fn goes_down(step: &Step) -> bool {
    match &step.motion {
        Motion::Axis(Axis::Child | Axis::Descendant, NodeTest::Name(_)) => true,
        Motion::Group(inner) => inner
            .branches()
            .iter()
            .all(|branch| branch.steps().and_then(<[Step]>::first).is_some_and(goes_down)),
        _ => false,
    }
}

/// The conditions that an element must meet even to be counted.
fn filters(step: &Step) -> impl Iterator<Item = &Expr> {
    step.predicates.iter().take_while(|predicate| !predicate.is_positional()).flat_map(|predicate| {
        match &predicate.kind {
            Kind::And(all) => all.as_slice(),
            _ => std::slice::from_ref(predicate),
        }
    })
}

fn letters(step: &Step) -> Option<Letters> {
    filters(step).find_map(|filter| {
        let (text, whole) = match &filter.kind {
            Kind::Test(Test::Aria(Aria::Name(how, text))) => (text, *how == Match::Equals),
            Kind::Test(Test::Aria(Aria::Label(text))) => (text, false),
            _ => return None,
        };
        // The script takes these two for white space, or for damaged text.
        Some(Letters {
            text: matchable(text).replace([' ', '\u{FEFF}', '\u{FFFD}'], ""),
            whole: whole && !text.contains('\u{FFFD}'),
        })
    })
}

/// A selector for at least the elements that pass the step. `None` if nothing narrows them down.
fn selector(step: &Step) -> Option<String> {
    let tag = step.element_name()?.local.as_deref().filter(|name| is_plain(name));
    let tag = tag.map(|tag| format!(":is({tag}, {})", svg_element_case(tag).unwrap_or(tag)));
    let parts: String = tag.into_iter().chain(filters(step).filter_map(narrowing)).collect();
    (!parts.is_empty()).then_some(parts)
}

fn is_plain(name: &str) -> bool {
    is_spellable(name) && !name.contains('.')
}

fn narrowing(condition: &Expr) -> Option<String> {
    let any = |all: Vec<String>| Some(format!(":is({})", all.join(", ")));
    match &condition.kind {
        Kind::Test(Test::Attribute(test)) => attribute(test),
        Kind::Test(Test::Aria(Aria::Says(Words::Attribute(name), _))) if is_plain(name) => {
            Some(format!("[{name}]"))
        }
        Kind::Test(Test::Aria(Aria::Role(role) | Aria::Cast { role, .. })) => {
            let tags = tags_for(role).into_iter().map(str::to_owned);
            any(tags.chain(words_for(role).map(|word| format!("[role*={word} i]"))).collect())
        }
        Kind::Test(Test::Aria(Aria::Label(_) | Aria::Says(Words::Label, _))) => Some(format!(
            ":is({}, [aria-label], [aria-labelledby], :enabled, :disabled)",
            LABELABLE.join(", ")
        )),
        Kind::Test(Test::State(state)) => Some(format!(":{}", state.name())),
        Kind::Test(Test::Browser(state)) => Some(format!(":{state}")),
        Kind::Or(all) => any(all.iter().map(narrowing).collect::<Option<_>>()?),
        Kind::Path(steps) => match &steps[..] {
            [step] if step.axis() == Some(Axis::Itself) => selector(step),
            _ => None,
        },
        _ => None,
    }
}

fn attribute(test: &AttributeTest) -> Option<String> {
    let name =
        test.name.local.as_deref().filter(|name| is_plain(name) && foreign_attribute_case(name).is_none());
    if test.name.space != Space::None {
        return None;
    }
    let mut selector = format!("[{}", name?);
    if let Some(value) = test.value.as_ref().filter(|value| {
        value.how != Match::Differs && !value.text.is_empty() && !value.text.contains('\u{FFFD}')
    }) {
        selector.push_str("*=");
        cssparser::serialize_string(&value.text, &mut selector).ok()?;
        selector.push_str(" i");
    }
    Some(selector + "]")
}
