//! Slips that only the page can show: the query finds nothing, and the one that was probably meant finds something.

use super::trace::Tracer;
use crate::compile::doubts::HABITS;
use crate::compile::ir::{
    Aria, AttributeTest, Axis, Expr, Kind, Match, Motion, NodeTest, Step, Test, TextTest,
};
use crate::compile::parse::Language;
use crate::diagnostic::{Span, Warning, advice, offered};
use crate::engine::document::tree::{self, RawNode};
use crate::engine::query::Query;
use crate::engine::search::StartNodes;
use crate::markup::attributes::{is_boolean, is_word_list};
use crate::markup::{Markup, Vocabulary, has_caseless_value};

/// A condition that is stricter than it looks, and the one that was probably meant.
struct StrictCondition {
    code: &'static str,
    reason: String,
    span: Span,
    meant: String,
}

impl StartNodes<'_> {
    /// The query's warnings, but for those that this page shows to be needless.
    pub(crate) fn doubts(&self, query: &Query) -> Vec<Warning> {
        let mut warnings = query.warnings(self.document.markup());
        warnings
            .retain(|warning| !(HABITS.contains(&warning.code()) && self.is_met_as_written(query, warning)));
        warnings
    }

    /// Whether any element of the page meets the condition that the warning is about, such as `'#user.name'`.
    fn is_met_as_written(&self, query: &Query, warning: &Warning) -> bool {
        let (Ok(program), Some(start)) = (self.program(query), self.nodes.first()) else { return false };
        let tracer = Tracer::new(self.document, query);
        program.expr.any(&mut |condition| {
            let is_doubted = matches!(condition.kind, Kind::Test(Test::Attribute(_)))
                && Some(condition.span.range()) == warning.span();
            is_doubted && {
                let anywhere = Step::along(Axis::DescendantOrSelf, NodeTest::ANY, condition.span);
                let found = tracer.select(anywhere.with(condition.clone()).into_path(), &[tree::top(*start)]);
                found.is_ok_and(|found| !found.is_empty())
            }
        })
    }

    /// For a query that finds nothing: the slip that is the cause, with the query that finds something.
    pub(crate) fn hint(&self, query: &Query) -> Option<Warning> {
        if self.document.markup() == Markup::Xml {
            return super::namespaces::default_namespace(self, query);
        }
        if !matches!(query.language(), Language::Elkweri | Language::Css | Language::XPath) {
            return None;
        }
        let (program, tracer) = (self.program(query).ok()?, Tracer::new(self.document, query));
        let warning = |code, reason: &str, span, meant: String| {
            let finds = !self.select(&query.rewritten(&meant).ok()?, true).ok()?.is_empty();
            let help = advice!["write ", offered(meant, query.is_built())];
            finds.then(|| Warning::new(code, reason).at(span).with_help(help))
        };
        if let Some(step) = self.step_from_document(&program.expr) {
            let meant = tracer
                .descending(step.span)
                .or_else(|| tracer.with(Span { end: step.span.start, ..step.span }, "//"))?;
            return warning(
                "child-of-document",
                "the document's only child is its root element",
                step.span,
                meant,
            );
        }
        if let Some(word) = word_for_tag(query) {
            let reason = format!("`{word}` is read as a tag, and the page has it as a text");
            return warning("text-as-tag", &reason, program.expr.span, format!("x.text_contains('{word}')"));
        }
        let mut strict = Vec::new();
        program.expr.walk(&mut |condition| strict.extend(tracer.strict_condition(condition)));
        strict.sort_by_key(|condition| condition.span.start);
        strict.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        let first = strict.first()?;
        let mut meant = query.as_str().to_owned();
        for condition in strict.iter().rev() {
            meant.get(condition.span.range())?;
            meant.replace_range(condition.span.range(), &tracer.bracketed(condition.span, &condition.meant));
        }
        warning(first.code, &first.reason, first.span, meant)
    }

    /// The first step, if it asks for a child of the document other than `html`, as `page / div` does.
    fn step_from_document<'e>(&self, path: &'e Expr) -> Option<&'e Step> {
        let step = match path.steps()? {
            [Step { motion: Motion::Root, .. }, step, ..] => step,
            [step, ..] if matches!(self.nodes[..], [RawNode::Root(_)]) => step,
            _ => return None,
        };
        let name = step.element_name()?.local.as_deref()?;
        (step.axis() == Some(Axis::Child) && name != "html").then_some(step)
    }

    /// A search from no element finds nothing, whatever its query.
    pub(crate) fn nothing_searched(&self) -> Option<Warning> {
        self.nodes.is_empty().then(|| {
            Warning::new("nothing-searched", "the search starts from a selection that is empty")
                .with_help("check the query that gave that selection")
        })
    }
}

/// The query, if it is one word that is no tag of HTML's, as Django's `assertNotContains` would take it.
fn word_for_tag(query: &Query) -> Option<&str> {
    let word = query.as_str();
    let lower = word.to_ascii_lowercase();
    let is_tag = Vocabulary::of(&lower) != Vocabulary::Either || Vocabulary::is_shared(&lower);
    (query.language() == Language::Elkweri && word.chars().all(char::is_alphanumeric) && !is_tag)
        .then_some(word)
}

impl Tracer<'_, '_> {
    fn strict_condition(&self, condition: &Expr) -> Option<StrictCondition> {
        match &condition.kind {
            Kind::Test(Test::Attribute(test)) => self.whole_value(test, condition.span),
            Kind::Test(Test::Aria(Aria::Label(_))) => self.label_with_colon(condition.span),
            _ if self.query.language() == Language::Elkweri => self.uncollapsed(condition),
            _ => None,
        }
    }

    /// `class_='error'` misses `class="alert error"`, and `checked='checked'` a bare `checked`.
    fn whole_value(&self, test: &AttributeTest, span: Span) -> Option<StrictCondition> {
        let name = test.name.local.as_deref()?;
        let value = &test.value.as_ref().filter(|value| value.how == Match::Equals)?.text;
        if is_boolean(name) && ["", "true", "1", name].contains(&&*value.to_ascii_lowercase()) {
            let reason = format!("`{name}` counts by being there, and the page gives it another value");
            let meant = self.attribute_condition(name, Match::Equals, None)?;
            return Some(StrictCondition { code: "boolean-value", reason, span, meant });
        }
        if !is_word_list(name)
            && has_caseless_value(name)
            && value.bytes().any(|byte| byte.is_ascii_uppercase())
        {
            let reason = format!("this compares the case of `{name}` too, and the page has it in lower case");
            let meant = self.attribute_condition(name, Match::Equals, Some(&value.to_ascii_lowercase()))?;
            return Some(StrictCondition { code: "value-case", reason, span, meant });
        }
        if !is_word_list(name) || value.trim_ascii().is_empty() {
            return None;
        }
        let words = value
            .split_ascii_whitespace()
            .map(|word| self.attribute_condition(name, Match::Word, Some(word)));
        let meant = words.collect::<Option<Vec<_>>>()?.join(self.in_language([", ", "", " and "]));
        let reason =
            format!("this compares the whole of `{name}`, and the page has {value:?} among its words");
        Some(StrictCondition { code: "whole-attribute", reason, span, meant })
    }

    /// `labelled('Name')` misses the `Name:` that Django writes.
    fn label_with_colon(&self, span: Span) -> Option<StrictCondition> {
        let written = self.text_at(span);
        let (text, end) = written.split_at(written.rfind(['\'', '"'])?);
        let reason = "a label is compared whole, and the page has this one with a colon".to_owned();
        Some(StrictCondition { code: "label-colon", reason, span, meant: format!("{text}:{end}") })
    }

    /// `text_equals('Tea')` misses a text on a line of its own.
    fn uncollapsed(&self, condition: &Expr) -> Option<StrictCondition> {
        let test = TextTest::of(condition)?;
        let written = self.text_at(condition.span).strip_prefix(".text_equals")?;
        (test.how == Match::Equals).then(|| StrictCondition {
            code: "exact-text",
            reason: "`text_equals` compares white space too, and the page has this text with more".to_owned(),
            span: condition.span,
            meant: format!(".text_is{written}"),
        })
    }
}
