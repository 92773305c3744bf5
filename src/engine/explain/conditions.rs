//! Near misses of a condition: how each node that it turned away differs from what it asks.

use rustc_hash::FxHashSet;

use super::shortened;
use super::steps::USUAL;
use super::trace::{Miss, Tracer};
use crate::compile::ir::{AttributeTest, Expr, Kind, Match, Name, Quantifier, Step, Test, TextTest};
use crate::compile::parse::Language;
use crate::diagnostic::{CLOSE, Result, Span, likeness};
use crate::engine::document::tree::{self, RawElement, RawNode};
use crate::markup::collapse;

/// The nearness of a node about which there is nothing particular to say.
const FAR: f64 = 0.1;
/// How many descendants are looked at for a text.
const WITHIN: usize = 16;
/// In an element with more bytes of text than this, one child with the wanted text is no near miss.
const SHORT_TEXT: usize = 400;
/// A text of this many bytes is too long to offer in a fix.
const LONGEST_IN_FIX: usize = 200;

impl<'d> Tracer<'_, 'd> {
    pub(super) fn rejected(&self, step: &Step, place: usize, nodes: &[RawNode<'d>]) -> Result<Vec<Miss<'d>>> {
        let mut misses = self.failing(&step.predicates[place], nodes)?;
        // Any element at all lacks a class or a text, so that alone makes none of them near.
        let is_telling = match &step.predicates[place].kind {
            Kind::Test(Test::Attribute(test)) => {
                !test.name.is_attribute("class") && !test.name.is_attribute("id")
            }
            Kind::Test(Test::Aria(_)) => true,
            _ => TextTest::of(&step.predicates[place]).is_none(),
        };
        if place == 0 && step.element_name().is_some_and(Name::is_any) {
            misses.retain(|miss| miss.nearness >= if is_telling { FAR } else { CLOSE });
        }
        // One that fails nothing else is nearer.
        let later: Vec<_> = step.predicates[place + 1..]
            .iter()
            .filter(|predicate| !predicate.is_positional())
            .cloned()
            .collect();
        if !later.is_empty() {
            let meeting: FxHashSet<_> = self.meeting(&later, nodes)?.into_iter().collect();
            misses
                .iter_mut()
                .filter(|miss| meeting.contains(&miss.node))
                .for_each(|miss| miss.nearness += CLOSE);
        }
        Ok(misses)
    }

    /// `nodes` all fail the condition.
    fn failing(&self, condition: &Expr, nodes: &[RawNode<'d>]) -> Result<Vec<Miss<'d>>> {
        let source = self.source(condition.span);
        let all = |difference: String| {
            nodes.iter().take(3).map(|node| Miss::new(*node, FAR, difference.clone())).collect::<Vec<_>>()
        };
        if let Some(test) = TextTest::of(condition).filter(|test| test.how != Match::Differs) {
            return nodes.iter().map(|node| self.text_miss(*node, &test, condition.span)).collect();
        }
        Ok(match &condition.kind {
            Kind::Test(Test::Attribute(test)) => {
                nodes.iter().map(|node| self.attribute_miss(*node, test, condition.span)).collect()
            }
            Kind::Test(Test::Aria(test)) => self.aria_misses(test, condition.span, nodes),
            Kind::Test(Test::Position(_) | Test::Sibling(..)) => {
                let counting = self.in_language(["from 0", "from 1", "from 1"]);
                all(format!("it is not at the position `{source}`, which counts {counting}"))
            }
            _ if condition.is_positional() => all(format!("it is not at a position that meets `{source}`")),
            Kind::Not(_) => all(format!("it is what `{source}` leaves out")),
            Kind::Or(operands) | Kind::And(operands) => {
                let mut misses = Vec::new();
                for operand in operands.iter().take(8) {
                    misses
                        .extend(self.failing(operand, &self.meeting(&[operand.clone().negated()], nodes)?)?);
                }
                misses
            }
            Kind::Path(_) => {
                let mut misses = self.trace(condition, nodes, 1)?.misses;
                misses.retain(|miss| miss.nearness >= CLOSE);
                misses.extend(all(format!("`{source}` finds nothing from it")));
                misses
            }
            _ => all(format!("it does not meet `{source}`")),
        })
    }

    fn attribute_miss(&self, node: RawNode<'d>, test: &AttributeTest, span: Span) -> Miss<'d> {
        let wanted = test.name.local.as_deref().unwrap_or_default();
        let attributes = node.element().into_iter().flat_map(tree::attributes);
        let attributes: Vec<_> = attributes
            .map(|attribute| (tree::attribute_name(attribute, self.document.markup()), attribute.value()))
            .collect();
        if let Some(((_, actual), value)) =
            attributes.iter().find(|(name, _)| test.name.matches(*name)).zip(test.value.as_ref())
        {
            let (nearness, difference) =
                difference(&format!("its `{wanted}`"), actual, value.how, &value.text);
            let is_one_word = value.how == Match::Equals
                && Match::Word.holds(actual, &value.text)
                && actual.trim() != value.text;
            let advice = self.in_language([
                "`'.class'` or `__word`",
                "`.class` or `~=`",
                "`contains(concat(' ',normalize-space(@a),' '),' word ')`",
            ]);
            return match is_one_word {
                true => Miss::new(
                    node,
                    USUAL,
                    format!("{difference}\nthat is one of its words: test for a word with {advice}"),
                )
                .fixed_by(self.with_attribute(span, wanted, Match::Word, Some(&value.text))),
                false => {
                    let alike = |word: &&str| (likeness(word, &value.text) * 1000.0) as u32;
                    let part = if value.how == Match::Equals {
                        Some(*actual)
                    } else {
                        actual.split_ascii_whitespace().max_by_key(alike)
                    };
                    Miss::new(node, nearness, difference).fixed_by(self.with_attribute(
                        span,
                        wanted,
                        value.how,
                        part.or(Some(actual)),
                    ))
                }
            };
        }
        let others = attributes.iter().filter_map(|(name, actual)| {
            let has_value = test.value.as_ref().map(|value| value.matches(actual, name.on_html));
            let alike = likeness(name.local, wanted);
            let nearness = match has_value {
                Some(true) => 0.9 + alike / 2.0,
                Some(false) => alike * 0.7,
                None => alike,
            };
            (nearness >= CLOSE).then(|| {
                Miss::new(
                    node,
                    nearness,
                    format!("it has no `{wanted}`, but its `{}` is {}", name.qualified(), quoted(actual)),
                )
                .fixed_by(match &test.value {
                    Some(value) => self.with_attribute(span, name.local, value.how, Some(&value.text)),
                    None => self.with_attribute(span, name.local, Match::Equals, None),
                })
            })
        });
        others
            .max_by(|a, b| a.nearness.total_cmp(&b.nearness))
            .unwrap_or_else(|| Miss::new(node, FAR / 2.0, format!("it has no `{wanted}`")))
    }

    fn text_miss(&self, node: RawNode<'d>, test: &TextTest<'_>, span: Span) -> Result<Miss<'d>> {
        let sources = match test.nodes {
            None => vec![node],
            Some((_, nodes)) => self.select(nodes.clone(), &[node])?,
        };
        let text_of = |node: RawNode<'d>| {
            if test.collapsed { collapse(&tree::text(node)) } else { tree::text(node).into_owned() }
        };
        let subject = match test.nodes {
            Some((_, nodes)) if !sources.iter().all(|source| source.text().is_some()) => {
                format!("the text of `{}`", self.source(nodes.span))
            }
            Some(_) => "its own text".to_owned(),
            None => "its text".to_owned(),
        };
        let only_first = matches!(test.nodes, Some((Quantifier::First, _)));
        if only_first && sources.iter().skip(1).any(|source| test.how.holds(&text_of(*source), test.text)) {
            return Ok(Miss::new(node, USUAL, "the function reads only the first of several nodes, and a later one has the text: test `.`, or put the test in a predicate on those nodes".to_owned()).fixed_by(self.with_text(span, test.how, test.text, None)));
        }
        let whole = collapse(&tree::text(node));
        let source_is_near =
            sources.iter().any(|source| test.how.holds(&collapse(&tree::text(*source)), test.text));
        if subject == "its own text" && !source_is_near && test.how.holds(&whole, test.text) {
            let advice = self.in_language([
                "`.text_is(…)`",
                "`:contains()`",
                "`normalize-space()` in place of `text()`",
            ]);
            return Ok(Miss::new(
                node,
                USUAL,
                format!("the text is there, but not as one text node of its own: use {advice}"),
            )
            .fixed_by(self.with_text(span, test.how, test.text, None)));
        }
        let has_it =
            |inner: &RawElement<'d>| test.how.holds(&collapse(&tree::text((*inner).into())), test.text);
        let holder = tree::elements(node).skip(1).take(WITHIN).find(has_it);
        let is_part_of_short_text =
            test.how == Match::Equals && whole != test.text && whole.len() < SHORT_TEXT;
        if let Some(holder) = holder
            && is_part_of_short_text
            && !source_is_near
        {
            let tag = holder.name().local_part();
            let difference = format!(
                "its text is {}, and {} is the text of a `<{tag}>` in it",
                quoted(&whole),
                quoted(test.text)
            );
            let nearness = USUAL + 1.0 / (whole.len() + 2) as f64;
            return Ok(Miss::new(node, nearness, difference).fixed_by(self.with_text(
                span,
                test.how,
                test.text,
                Some(tag),
            )));
        }
        let each = sources
            .iter()
            .take(if only_first { 1 } else { 20 })
            .map(|source| difference(&subject, &text_of(*source), test.how, test.text));
        let (nearness, mut difference) =
            each.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((FAR / 2.0, "it has no such text".to_owned()));
        if !test.collapsed && difference.ends_with(WHITE_SPACE) {
            let advice =
                self.in_language(["`.text_is(…)`", "XPath's `normalize-space()`", "`normalize-space()`"]);
            difference.push_str(&format!("\n{advice} collapses and trims it"));
        }
        // ElementPath compares the text as it is.
        let actual = if matches!(self.query.language(), Language::Etree) {
            tree::text(node).into_owned()
        } else {
            whole
        };
        let miss = Miss::new(node, nearness, difference);
        if actual.len() >= LONGEST_IN_FIX {
            return Ok(miss);
        }
        let fixes = [test.text, &actual].map(|text| self.with_text(span, test.how, text, None));
        Ok(miss.fixed_by(fixes.into_iter().flatten()))
    }
}

/// How many characters of a text are shown.
const QUOTED: usize = 80;
const WHITE_SPACE: &str = "only white space differs";

/// `Debug` shows a no-break space and other unseen characters as escapes.
pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", shortened(text, QUOTED))
}

/// Two texts that start alike for longer than a quotation are shown from a little before their first difference.
fn quoted_from_difference(actual: &str, wanted: &str) -> [String; 2] {
    let alike = actual.chars().zip(wanted.chars()).take_while(|(one, other)| one == other).count();
    [actual, wanted].map(|text| {
        if alike < QUOTED {
            return quoted(text);
        }
        quoted(&format!("…{}", text.chars().skip(alike - QUOTED / 4).collect::<String>()))
    })
}

/// How near `actual` is to passing the comparison, and a sentence on what differs.
pub(crate) fn difference(subject: &str, actual: &str, how: Match, wanted: &str) -> (f64, String) {
    let asked = match how {
        Match::Equals | Match::Dash => "not",
        Match::Differs => "and must not be",
        Match::Contains => "which does not contain",
        Match::StartsWith => "which does not start with",
        Match::EndsWith => "which does not end with",
        Match::Word | Match::XPathWord => "which lacks the word",
    };
    let [shown_actual, shown_wanted] = quoted_from_difference(actual, wanted);
    let sentence = format!("{subject} is {shown_actual}, {asked} {shown_wanted}");
    // The outer elements of a large page hold all of its text, and are never the nearest.
    if actual.len() > 20_000 || how == Match::Differs {
        return (FAR, sentence);
    }
    type Loosen = fn(&str) -> String;
    let causes: [(Loosen, &str); 5] = [
        (|text| collapse(text), WHITE_SPACE),
        (
            |text| collapse(&text.replace(['\u{A0}', '\u{202F}'], " ")),
            "a no-break space (`&nbsp;`, U+00A0) is not a space: use the same character as the page",
        ),
        (
            |text| text.to_lowercase(),
            "only letter case differs: the markup counts, not what CSS's `text-transform` shows",
        ),
        (
            |text| text.replace(['‘', '’'], "'").replace(['“', '”'], "\""),
            "one has curly quotes, the other straight ones",
        ),
        (|text| collapse(&text.replace('\u{A0}', " ")).to_lowercase(), "letter case and white space differ"),
    ];
    if let Some((_, cause)) = causes.iter().find(|(loosen, _)| how.holds(&loosen(actual), &loosen(wanted))) {
        // Of nested elements with the text, the innermost is the nearest.
        return (USUAL + 1.0 / (actual.len() + 2) as f64, format!("{sentence}: {cause}"));
    }
    let whole = likeness(actual.trim(), wanted);
    let nearness = match how {
        Match::Equals if !wanted.is_empty() && actual.contains(wanted) => {
            whole.max(CLOSE + 0.3 * wanted.len() as f64 / actual.len() as f64)
        }
        Match::Equals | Match::Dash => whole,
        _ => actual.split_whitespace().take(40).map(|word| likeness(word, wanted)).fold(whole, f64::max),
    };
    (nearness.max(FAR), sentence)
}
