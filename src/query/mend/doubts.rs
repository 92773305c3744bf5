//! Queries that parse, with a meaning that nobody intends. Each keeps it, and gets a warning with the likely query.

use super::{Correction, LONGEST, Typed, chooser, slips};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Axis, Expr, Function, Kind, Space, Test};
use crate::markup::{Markup, Vocabulary};
use crate::normalise::lint;
use crate::parse::{self, Language};

impl Typed<'_> {
    /// `expr` is this query, as parsed.
    pub fn doubts(self, expr: &Expr, markup: Markup) -> Vec<Warning> {
        let html = markup == Markup::Html;
        let likely = match self.language {
            _ if self.text.len() > LONGEST => None,
            Language::Elkweri => self.node_test().or_else(|| self.underscores(expr).filter(|_| html)),
            Language::XPath => self.without_prefix().or_else(|| self.missing_quotes(expr).filter(|_| html)),
            Language::Css => self.curly_quotes(),
            Language::Etree => None,
        };
        let parsed = |likely: Correction| {
            Some((parse::parse(likely.language, &likely.text, self.namespaces).ok()?, likely))
        };
        match likely.and_then(parsed) {
            Some((meant, likely)) => {
                let warning = Warning::new(likely.sentence(self.language)).naming(chooser(likely.language));
                [vec![warning], lint(&meant.expr, markup)].concat()
            }
            None => lint(expr, markup),
        }
    }

    fn replaced(self, mut edits: Vec<(Span, String)>, reason: &'static str) -> Option<Correction> {
        edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        let mut text = self.text.to_owned();
        edits.iter().for_each(|(span, new)| text.replace_range(span.range(), new));
        (!edits.is_empty()).then(|| Correction { language: self.language, text, reasons: vec![reason] })
    }

    /// `h1/text()` is XPath.
    fn node_test(self) -> Option<Correction> {
        let path = self.text.trim();
        let last = path.rsplit_once('/')?.1.trim_start();
        let path =
            path.strip_prefix("page").filter(|rest| rest.trim_start().starts_with('/')).map(str::trim_start);
        ["text()", "node()", "comment()"].iter().any(|test| last.starts_with(test)).then(|| Correction {
            language: Language::XPath,
            text: path.map_or_else(|| format!("//{}", self.text.trim()), str::to_owned),
            reasons: vec!["here the last step is a tag, so `text()` finds `<text>` elements"],
        })
    }

    /// `div(data_testid='x')` is `div(data-testid='x')`.
    fn underscores(self, expr: &Expr) -> Option<Correction> {
        const HYPHENATED: [&str; 6] = ["data_", "aria_", "hx_", "ng_", "http_equiv", "accept_charset"];
        let mut edits = Vec::new();
        expr.walk(&mut |expr| {
            if let Kind::Test(Test::Attribute(test)) = &expr.kind
                && let Some(name) = test.name.local.as_deref()
                && HYPHENATED.iter().any(|start| name.starts_with(start))
                && let Some((before, _)) =
                    self.text.get(expr.span.range()).and_then(|filter| filter.split_once(name))
                && !before.ends_with(['\'', '"'])
            {
                let start = expr.span.start as usize + before.len();
                edits.push((Span::new(start, start + name.len()), name.replace('_', "-")));
            }
        });
        self.replaced(edits, "an underscore in an attribute's name is not read as a hyphen")
    }

    /// `[@type=text]` is `[@type='text']`.
    fn missing_quotes(self, expr: &Expr) -> Option<Correction> {
        let mut edits = Vec::new();
        expr.walk(&mut |expr| {
            let (subject, word) = match &expr.kind {
                Kind::Compare(comparison, left, right) if comparison.is_equality() => (&**left, &**right),
                Kind::Call(Function::Contains | Function::StartsWith, arguments) => {
                    (&arguments[0], &arguments[1])
                }
                _ => return,
            };
            let Some([step]) = word.steps() else { return };
            let name = step.element_name().filter(|name| name.space == Space::Unprefixed);
            let of_attribute =
                matches!(subject.steps(), Some([.., last]) if last.axis() == Some(Axis::Attribute));
            if let Some(name) = name.and_then(|name| name.local.as_deref())
                && self.text.get(word.span.range()) == Some(name)
                && (of_attribute || name != "a" && Vocabulary::of(name) != Vocabulary::Html)
            {
                edits.push((word.span, format!("'{name}'")));
            }
        });
        self.replaced(edits, "a word without quotes is a child element")
    }

    /// To CSS, `“q”` is a name.
    fn curly_quotes(self) -> Option<Correction> {
        let text = self
            .text
            .contains(['“', '‘', '”', '’'])
            .then(|| slips::straight_quotes(self.text, self.language))?;
        (text != self.text).then(|| Correction {
            language: self.language,
            text,
            reasons: vec!["curly quotes count as part of the value"],
        })
    }
}
