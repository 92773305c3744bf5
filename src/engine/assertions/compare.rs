//! Comparing a page with the markup that a test expects.

use rustc_hash::FxHashSet;

use super::outline::{Outline, Token, lines};
use crate::diagnostic::{Error, ErrorKind, Result, diff};
use crate::engine::document::tree::{self, RawNode};
use crate::engine::document::{Document, Element};
use crate::engine::explain::Expected;
use crate::engine::search::Selection;
use crate::markup::{Markup, Vocabulary};

/// How many parts of the page are weighed for the nearest, and how many equal ones are listed.
const WEIGHED: usize = 2000;
const LISTED: usize = 3;
/// A part with more than this many times the tokens of the expected markup is weighed by its start alone.
const LARGEST_RATIO: usize = 8;
pub(super) const LEGEND: &str = "(- expected, + found)";

/// The expected markup, as it reads in running text and as it reads within a `pre`.
pub(super) struct ExpectedMarkup {
    collapsed: Vec<Token>,
    preformatted: Vec<Token>,
}

impl ExpectedMarkup {
    /// Markup that the parser would lose a part of is refused, since that part would never be compared.
    pub fn parse(text: &str, markup: Markup) -> Result<Self> {
        let text = text.trim_start_matches('\u{FEFF}').trim_ascii();
        let first_tag = first_tag(text);
        let is_page = markup == Markup::Html && matches!(&*first_tag, "html" | "!doctype");
        let foreign_root = match Vocabulary::of(&first_tag) {
            Vocabulary::Svg => Some("svg"),
            Vocabulary::MathMl => Some("math"),
            Vocabulary::Html | Vocabulary::Either => None,
        };
        // `<path/>` ends at once only within an `<svg>`.
        let foreign_root = foreign_root.filter(|root| *root != first_tag);
        let document = match (markup, foreign_root) {
            (Markup::Xml, _) => Document::parse_xml(&format!("<expected>{text}</expected>")),
            _ if is_page => Document::parse_html(text),
            (_, Some(root)) => Document::parse_fragment(&format!("<{root}>{text}")),
            (_, None) => Document::parse_fragment(text),
        };
        let document = document.map_err(|error| error.about("the expected markup"))?;
        let root = document.root().raw;
        let mut nodes = if is_page { vec![root.into()] } else { root.children() };
        if markup == Markup::Html && foreign_root.is_some() {
            nodes.splice(..1, tree::children(nodes[0].into()));
        }
        let [collapsed, preformatted] =
            [false, true].map(|keeps_spaces| Outline::new(&document, nodes.clone(), keeps_spaces).tokens);
        let fault = match document.dropped_tags.first() {
            Some(tag) => format!("has a `<{}>` that the HTML parser drops, since {}", tag.name, tag.cause()),
            None if markup == Markup::Html && swallows_what_follows(text) => {
                "ends within a tag or a comment".to_owned()
            }
            None if collapsed.is_empty() => "has no element and no text".to_owned(),
            None => return Ok(Self { collapsed, preformatted }),
        };
        Err(Error::new(ErrorKind::Syntax, format!("the expected markup {fault}")))
    }

    pub fn has_tag(&self, name: &str) -> bool {
        self.collapsed.iter().any(|token| matches!(token, Token::Open(tag, _) if tag == name))
    }

    /// As it reads at that token of the page.
    fn at(&self, page: &Outline<'_>, index: usize) -> &[Token] {
        if page.places[index].keeps_spaces { &self.preformatted } else { &self.collapsed }
    }

    /// The diff, unless the element equals this.
    pub fn mismatch(&self, element: Element<'_>) -> Option<String> {
        let found = Outline::of_node(element.document, element.raw.into());
        let expected = self.at(&found, 0);
        (expected != found.tokens).then(|| diff(&lines(expected), &lines(&found.tokens)))
    }

    /// The report, unless as many parts of `within` as expected equal this. A part is a run of siblings.
    pub fn miscount(&self, within: &Selection<'_>, expected: Expected) -> Option<String> {
        let document = within.document;
        let outlines: Vec<_> = outermost(within).map(|node| Outline::of_node(document, node)).collect();
        let equal: Vec<_> = outlines.iter().flat_map(|outline| self.equal_parts(outline)).collect();
        if expected.contains(equal.len()) {
            return None;
        }
        let noun = if expected.is_about_one() { "part" } else { "parts" };
        let mut report = format!("expected {expected} {noun} with this markup, found {}\n", equal.len());
        let nearest = if equal.len() < expected.least() { self.nearest(&outlines) } else { None };
        if nearest.is_none() {
            report.extend(lines(&self.collapsed).lines().map(|line| format!("\n  {line}")));
            report.push('\n');
        }
        report.extend(
            equal.iter().take(LISTED).map(|node| format!("\nfound at {}", document.node(*node).path())),
        );
        match nearest {
            Some((node, diff)) => {
                report += &format!(
                    "\nthe nearest part that differs is at {} {LEGEND}\n\n{diff}",
                    document.node(node).path()
                );
            }
            None if equal.is_empty() && matches!(self.collapsed[..], [Token::Text(_)]) => {
                report += "\na text must equal all the text between two tags, and no part of that";
            }
            None if equal.is_empty() => report += "\nnothing on the page is near",
            None => {}
        }
        Some(report)
    }

    /// Where each equal part starts. They do not overlap.
    fn equal_parts<'d>(&self, page: &Outline<'d>) -> Vec<RawNode<'d>> {
        let (mut starts, mut index) = (Vec::new(), 0);
        while index < page.tokens.len() {
            let expected = self.at(page, index);
            if page.tokens[index..].starts_with(expected) {
                starts.push(page.places[index].node);
                index += expected.len();
            } else {
                index += 1;
            }
        }
        starts
    }

    /// Of the unequal parts that start with the same tag, the one that shares most with this, and its diff.
    fn nearest<'d>(&self, outlines: &[Outline<'d>]) -> Option<(RawNode<'d>, String)> {
        let wanted = features(&self.collapsed);
        let siblings = sibling_ends(&self.collapsed).count();
        let starts_alike = |token: &Token| match (token, &self.collapsed[0]) {
            (Token::Open(tag, _), Token::Open(wanted, _)) => tag == wanted,
            (Token::Text(_), Token::Text(_)) => true,
            _ => false,
        };
        let part = |page: &Outline<'_>, start: usize, most: usize| {
            let rest = &page.tokens[start..page.tokens.len().min(start.saturating_add(most))];
            start..start + sibling_ends(rest).take(siblings).last().unwrap_or(rest.len())
        };
        let starts = outlines.iter().flat_map(|page| (0..page.tokens.len()).map(move |start| (page, start)));
        let candidates = starts.filter(|(page, start)| {
            starts_alike(&page.tokens[*start]) && !page.tokens[*start..].starts_with(self.at(page, *start))
        });
        let weighed = candidates.take(WEIGHED).map(|(page, start)| {
            let found = features(&page.tokens[part(page, start, LARGEST_RATIO * self.collapsed.len())]);
            let likeness = wanted.intersection(&found).count() as f64 / wanted.union(&found).count() as f64;
            (likeness, page, start)
        });
        let (_, page, start) = weighed
            .filter(|(likeness, ..)| *likeness > 0.0)
            .min_by(|one, other| other.0.total_cmp(&one.0))?;
        let found = &page.tokens[part(page, start, usize::MAX)];
        Some((page.places[start].node, diff(&lines(self.at(page, start)), &lines(found))))
    }
}

/// The name of the tag that the text starts with, in lower case.
fn first_tag(text: &str) -> String {
    let ends_name = |c: char| c.is_ascii_whitespace() || c == '>' || c == '/';
    text.strip_prefix('<')
        .and_then(|rest| rest.split(ends_name).next())
        .unwrap_or_default()
        .to_ascii_lowercase()
}

/// After `<a href="/x>Tea</a>` or `<!-- Tea`, the parser would not read what follows as text.
fn swallows_what_follows(text: &str) -> bool {
    const PROBE: char = '\u{10FFFD}';
    Document::parse_fragment(&format!("{text}{PROBE}"))
        .is_ok_and(|part| !part.root().text_content().contains(PROBE))
}

/// The nodes that are not within another of them.
fn outermost<'d>(selection: &Selection<'d>) -> impl Iterator<Item = RawNode<'d>> {
    let all: FxHashSet<_> = selection.nodes.iter().collect();
    selection.nodes.iter().filter(move |node| {
        !std::iter::successors(node.parent(), RawNode::parent).any(|ancestor| all.contains(&ancestor))
    })
}

/// The index after each of the siblings that the tokens start with.
fn sibling_ends(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let depths = tokens.iter().scan(0_usize, |depth, token| {
        *depth = match token {
            Token::Open(..) => *depth + 1,
            Token::Text(_) => *depth,
            Token::Close => depth.checked_sub(1)?,
        };
        Some(*depth)
    });
    depths.enumerate().filter(|(_, depth)| *depth == 0).map(|(index, _)| index + 1)
}

/// The tags, the words of each attribute and the words of the texts, by which two parts are alike.
fn features(tokens: &[Token]) -> FxHashSet<(&str, &str)> {
    let mut features = FxHashSet::default();
    for token in tokens {
        match token {
            Token::Open(tag, attributes) => {
                features.insert(("<", &**tag));
                for (name, value) in attributes {
                    features.extend(value.split(' ').map(|word| (&**name, word)));
                }
            }
            Token::Text(text) => features.extend(text.split_whitespace().map(|word| ("", word))),
            Token::Close => {}
        }
    }
    features
}
