//! Reads an EBNF file, makes sentences from it, and tells whether a text is one of them.

use std::collections::{BTreeMap, BTreeSet};

use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while1};
use nom::character::complete::{char, multispace1};
use nom::combinator::{all_consuming, opt, recognize};
use nom::multi::{many0, many1, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

/// From this depth on, nothing is repeated, so that a sentence ends.
const DEEPEST: usize = 14;

enum Node {
    Terminal(String),
    /// A rule, or what the file describes only in words.
    Name(String),
    Sequence(Vec<Node>),
    /// Each alternative with its text, by which a test can name it.
    Choice(Vec<(String, Node)>),
    Optional(Box<Node>),
    Repeated(Box<Node>),
}

/// What stands for a name: one of the samples, which `¦` separates.
pub type Leaf = (&'static str, &'static str);

pub struct Grammar {
    rules: BTreeMap<String, Node>,
    leaves: BTreeMap<&'static str, &'static str>,
    /// The rules within which no white space may stand.
    tokens: &'static [&'static str],
}

#[derive(Default)]
pub struct Sentence {
    pub tokens: Vec<String>,
    pub alternatives: BTreeSet<String>,
}

/// A small generator of its own, so that the sentences never change.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

fn space(input: &str) -> IResult<&str, &str> {
    recognize(many0(alt((multispace1, delimited(tag("(*"), take_until("*)"), tag("*)")))))).parse(input)
}

fn sign<'a>(sign: char) -> impl Parser<&'a str, Output = char, Error = nom::error::Error<&'a str>> {
    preceded(space, char(sign))
}

fn name(input: &str) -> IResult<&str, String> {
    let words = take_while1(|c: char| c.is_alphanumeric() || "_+ ".contains(c));
    preceded(space, words).map(|words: &str| words.trim().to_owned()).parse(input)
}

fn choice(input: &str) -> IResult<&str, Node> {
    let sequence =
        separated_list1(sign(','), terminated(factor, opt((sign('-'), factor)))).map(Node::Sequence);
    let named =
        nom::combinator::consumed(sequence).map(|(text, node): (&str, Node)| (text.trim().to_owned(), node));
    separated_list1(sign('|'), named).map(Node::Choice).parse(input)
}

fn factor(input: &str) -> IResult<&str, Node> {
    let between = |mark: &'static str| delimited((space, tag(mark)), take_until(mark), tag(mark));
    alt((
        alt((between("\""), between("'"))).map(|text: &str| Node::Terminal(text.to_owned())),
        between("?").map(|words: &str| Node::Name(words.trim().to_owned())),
        delimited(sign('('), choice, sign(')')),
        delimited(sign('['), choice, sign(']')).map(|inner| Node::Optional(Box::new(inner))),
        delimited(sign('{'), choice, sign('}')).map(|inner| Node::Repeated(Box::new(inner))),
        name.map(Node::Name),
    ))
    .parse(input)
}

impl Grammar {
    pub fn new(ebnf: &str, leaves: &[Leaf], tokens: &'static [&'static str]) -> Self {
        let rule = (terminated(name, sign('=')), terminated(choice, sign(';')));
        let (_, rules) = all_consuming(terminated(many1(rule), space)).parse(ebnf).expect("the file is EBNF");
        Self { rules: rules.into_iter().collect(), leaves: leaves.iter().copied().collect(), tokens }
    }

    fn rule(&self, name: &str) -> &Node {
        self.rules.get(name).unwrap_or_else(|| panic!("`{name}` is no rule, and has no samples"))
    }

    /// The text of every alternative that a sentence of the rule can take.
    pub fn alternatives(&self, start: &str) -> BTreeSet<String> {
        let (mut seen, mut found) = (BTreeSet::from([start]), BTreeSet::new());
        let mut pending = vec![self.rule(start)];
        while let Some(node) = pending.pop() {
            match node {
                Node::Name(name) if !self.leaves.contains_key(&**name) && seen.insert(name) => {
                    pending.push(self.rule(name));
                }
                Node::Terminal(_) | Node::Name(_) => {}
                Node::Sequence(parts) => pending.extend(parts),
                Node::Choice(all) => {
                    found.extend(all.iter().map(|(text, _)| text.clone()));
                    pending.extend(all.iter().map(|(_, node)| node));
                }
                Node::Optional(inner) | Node::Repeated(inner) => pending.push(inner),
            }
        }
        found
    }

    pub fn sentence(&self, start: &str, dice: &mut Dice) -> Sentence {
        let mut sentence = Sentence::default();
        self.write(self.rule(start), 0, dice, &mut sentence);
        sentence
    }

    fn write(&self, node: &Node, depth: usize, dice: &mut Dice, out: &mut Sentence) {
        match node {
            Node::Terminal(text) => out.tokens.push(text.clone()),
            Node::Name(name) => self.write_name(name, depth, dice, out),
            Node::Sequence(parts) => parts.iter().for_each(|part| self.write(part, depth, dice, out)),
            Node::Choice(all) => {
                let (text, chosen) = &all[dice.below(all.len())];
                out.alternatives.insert(text.clone());
                self.write(chosen, depth, dice, out);
            }
            Node::Optional(inner) if dice.below(2) == 0 => self.write(inner, depth, dice, out),
            Node::Optional(_) => {}
            Node::Repeated(inner) => {
                while depth < DEEPEST && dice.below(4 + out.tokens.len()) == 0 {
                    self.write(inner, depth, dice, out);
                }
            }
        }
    }

    fn write_name(&self, name: &str, depth: usize, dice: &mut Dice, out: &mut Sentence) {
        if let Some(samples) = self.leaves.get(name) {
            let samples: Vec<_> = samples.split('¦').collect();
            return out.tokens.push(samples[dice.below(samples.len())].to_owned());
        }
        let start = out.tokens.len();
        self.write(self.rule(name), depth + 1, dice, out);
        if self.tokens.contains(&name) {
            let token = out.tokens.split_off(start).concat();
            out.tokens.push(token);
        }
    }

    /// Whether the tokens are a sentence. `kinds` tells which tokens a leaf or a rule for a token stands for.
    pub fn has(&self, start: &str, tokens: &[String], kinds: fn(&str, &str) -> bool) -> bool {
        self.ends(self.rule(start), &BTreeSet::from([0]), tokens, kinds).contains(&tokens.len())
    }

    /// The places at which `node` can end, if it starts at one of `starts`.
    fn ends(
        &self,
        node: &Node,
        starts: &BTreeSet<usize>,
        tokens: &[String],
        kinds: fn(&str, &str) -> bool,
    ) -> BTreeSet<usize> {
        let after = |node, starts: &BTreeSet<usize>| self.ends(node, starts, tokens, kinds);
        let after_token = |fits: &dyn Fn(&str) -> bool| {
            let fitting = starts.iter().filter(|start| tokens.get(**start).is_some_and(|token| fits(token)));
            fitting.map(|start| start + 1).collect()
        };
        match node {
            _ if starts.is_empty() => BTreeSet::new(),
            Node::Terminal(text) => after_token(&|token| token.trim() == text),
            Node::Name(name) if self.leaves.contains_key(&**name) || self.tokens.contains(&&**name) => {
                after_token(&|token| kinds(name, token))
            }
            Node::Name(name) => after(self.rule(name), starts),
            Node::Sequence(parts) => parts.iter().fold(starts.clone(), |starts, part| after(part, &starts)),
            Node::Choice(all) => all.iter().flat_map(|(_, alternative)| after(alternative, starts)).collect(),
            Node::Optional(inner) => starts | &after(inner, starts),
            Node::Repeated(inner) => starts | &after(node, &(&after(inner, starts) - starts)),
        }
    }
}
