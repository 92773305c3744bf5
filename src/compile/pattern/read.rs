//! Reads a pattern's structure, which the three languages share: choices, groups, repetitions and classes.

use super::dialect::{Dialect, Mode};
use super::escapes::Member;
use super::letters::{Folding, Letters, unit_of};
use super::tree::{Count, Group, Node, Reference};
use super::{invalid, unsupported};
use crate::diagnostic::{Error, Result};

/// It makes every later recursion over the tree safe.
const MOST_NESTING: usize = 24;

pub(super) fn pattern(source: &str, mode: Mode) -> Result<Node> {
    let mut reader = Reader { rest: source, mode, group_names: Vec::new(), depth: 0 };
    if mode.flags.is_literal {
        return Ok(reader.literal(source));
    }
    let tree = reader.choice()?;
    if reader.rest.is_empty() { Ok(tree) } else { Err(invalid("a `)` closes no group")) }
}

pub(super) struct Reader<'a> {
    pub rest: &'a str,
    pub mode: Mode,
    /// One for each capturing group so far.
    pub group_names: Vec<Option<&'a str>>,
    depth: usize,
}

fn nothing_to_repeat() -> Error {
    invalid("a repetition has nothing to repeat")
}

impl<'a> Reader<'a> {
    pub fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(text) else { return false };
        self.rest = rest;
        true
    }

    pub fn until(&mut self, end: char) -> Result<&'a str> {
        let (inside, rest) =
            self.rest.split_once(end).ok_or_else(|| invalid(format!("a `{end}` is missing")))?;
        self.rest = rest;
        Ok(inside)
    }

    pub fn code_of(&self, letter: char) -> u32 {
        if self.mode.counts_units() { unit_of(letter) } else { letter.into() }
    }

    fn range(&self, first: u32, last: u32) -> Letters {
        let letters = Letters::range(first..=last, self.mode.counts_units());
        match self.mode.folding() {
            Folding::WithTurkish if self.mode.is_java() && first != last => letters.with_java_cases(),
            folding => letters.folded(folding),
        }
    }

    pub fn letters_of(&self, member: Member) -> Letters {
        match member {
            Member::Code(code) => self.range(code, code),
            Member::Class(letters) => letters,
        }
    }

    fn letter(&self, letter: char) -> Node {
        Node::Letters(self.letters_of(Member::Code(self.code_of(letter))))
    }

    fn literal(&self, text: &str) -> Node {
        Node::Sequence(text.chars().map(|letter| self.letter(letter)).collect())
    }

    /// `a|b`
    fn choice(&mut self) -> Result<Node> {
        let mut branches = vec![self.sequence()?];
        while self.eat("|") {
            branches.push(self.sequence()?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    /// `ab*c`
    fn sequence(&mut self) -> Result<Node> {
        let mut items = Vec::new();
        let mut is_repeated = false;
        loop {
            self.skip_comments()?;
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                return Ok(Node::Sequence(items));
            }
            let count = self.count()?;
            if let Some(count) = count {
                let item = items.pop().ok_or_else(nothing_to_repeat)?;
                if is_repeated {
                    return Err(nothing_to_repeat());
                }
                items.push(self.repetition(count, item));
            } else if self.mode.is_java() && self.eat(r"\Q") {
                let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
                items.extend(quoted.chars().map(|letter| self.letter(letter)));
                self.rest = rest;
            } else {
                items.push(self.atom()?);
            }
            is_repeated = count.is_some();
        }
    }

    /// Python's `(?#…)`, and with `re.VERBOSE` white space and `# …`.
    fn skip_comments(&mut self) -> Result<()> {
        let is_verbose = self.mode.flags.is_verbose;
        loop {
            if is_verbose {
                self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r', '\u{b}', '\u{c}']);
            }
            if is_verbose && self.eat("#") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else if self.mode.dialect == Dialect::Python && self.eat("(?#") {
                self.until(')')?;
            } else {
                return Ok(());
            }
        }
    }

    /// `*`, `+?` or `{2,3}`. Any other `{` is a letter.
    fn count(&mut self) -> Result<Option<Count>> {
        let (least, most) = if self.eat("*") {
            (0, None)
        } else if self.eat("+") {
            (1, None)
        } else if self.eat("?") {
            (0, Some(1))
        } else if let Some(bounds) = self.bounds()? {
            bounds
        } else {
            return Ok(None);
        };
        Ok(Some(Count { least, most, is_lazy: self.eat("?") }))
    }

    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let Some((inside, rest)) = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) else {
            return Ok(None);
        };
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let has_start = !least.is_empty() || self.mode.dialect == Dialect::Python && inside.contains(',');
        if !(has_start && is_digits(least) && is_digits(most)) {
            return Ok(None);
        }
        self.rest = rest;
        let number = |digits: &str| match digits {
            "" => Ok(None),
            _ => digits.parse().map(Some).map_err(|_| unsupported("such a large count")),
        };
        let (least, most) = (number(least)?.unwrap_or(0), number(most)?);
        if most.is_some_and(|most| most < least) {
            return Err(invalid("a count runs backwards"));
        }
        Ok(Some((least, most)))
    }

    /// In Python and Java, `a*+` gives nothing back.
    fn repetition(&mut self, count: Count, item: Node) -> Node {
        let repetition = Node::Repetition(count, Box::new(item));
        let is_possessive = self.mode.dialect != Dialect::JavaScript && !count.is_lazy && self.eat("+");
        if is_possessive { Node::Group(Group::Atomic, Box::new(repetition)) } else { repetition }
    }

    fn atom(&mut self) -> Result<Node> {
        Ok(match self.next().ok_or_else(|| invalid("it ends too early"))? {
            '.' => Node::Letters(self.mode.any_letter()),
            '^' => self.mode.start(),
            '$' => self.mode.end(),
            '[' => Node::Letters(self.class()?),
            '(' => self.group()?,
            '\\' => self.escape()?,
            letter => self.letter(letter),
        })
    }

    /// What follows `(`.
    fn group(&mut self) -> Result<Node> {
        let (outer, is_python) = (self.mode, self.mode.dialect == Dialect::Python);
        let is_javascript = outer.dialect == Dialect::JavaScript;
        let group = if !self.eat("?") {
            Some(self.capture(None)?)
        } else if self.eat(":") {
            None
        } else if let Some(lookaround) = self.lookaround() {
            Some(lookaround)
        } else if self.eat(if is_python { "P<" } else { "<" }) {
            let name = self.until('>')?;
            Some(self.capture(Some(name))?)
        } else if is_javascript {
            return Err(invalid("JavaScript has no group that starts so: give flags beside the pattern"));
        } else if is_python && self.eat("P=") {
            return self.named_reference(')');
        } else if self.eat(">") {
            Some(Group::Atomic)
        } else if self.inline_flags()? == ')' {
            // `(?i)` holds to the end of the group around it.
            return Ok(Node::Sequence(Vec::new()));
        } else {
            None
        };
        self.depth += 1;
        if self.depth > MOST_NESTING {
            return Err(unsupported(format!("more than {MOST_NESTING} levels of groups")));
        }
        let inner = self.choice()?;
        if !self.eat(")") {
            return Err(invalid("opening parenthesis without closing parenthesis"));
        }
        (self.mode, self.depth) = (outer, self.depth - 1);
        Ok(match group {
            Some(group) => Node::Group(group, Box::new(inner)),
            None => inner,
        })
    }

    fn capture(&mut self, name: Option<&'a str>) -> Result<Group> {
        if name.is_some() && self.group_names.contains(&name) {
            return Err(unsupported("two groups of one name"));
        }
        self.group_names.push(name);
        Ok(Group::Capture(self.group_names.len()))
    }

    fn lookaround(&mut self) -> Option<Group> {
        let kinds = [
            ("=", Group::Ahead { is_wanted: true }),
            ("!", Group::Ahead { is_wanted: false }),
            ("<=", Group::Behind { is_wanted: true }),
            ("<!", Group::Behind { is_wanted: false }),
        ];
        kinds.into_iter().find(|(start, _)| self.eat(start)).map(|(_, group)| group)
    }

    /// The `i-s` of `(?i-s)` or `(?i-s:…)`. It gives the sign that ends them.
    fn inline_flags(&mut self) -> Result<char> {
        let mut is_on = true;
        loop {
            match self.next().ok_or_else(|| invalid("a `)` is missing"))? {
                end @ (')' | ':') => return Ok(end),
                '-' => is_on = false,
                letter => self.mode.flags.switch(self.mode.dialect, letter, is_on)?,
            }
        }
    }

    pub fn named_reference(&mut self, end: char) -> Result<Node> {
        let name = self.until(end)?;
        let place = self.group_names.iter().position(|known| *known == Some(name));
        self.reference(place.ok_or_else(|| invalid(format!("no group before it is named `{name}`")))? + 1)
    }

    pub fn reference(&self, group: usize) -> Result<Node> {
        if self.mode.folding() == Folding::WithTurkish {
            return Err(unsupported("a reference that ignores the case of any script"));
        }
        let may_be_unset = self.mode.dialect == Dialect::JavaScript;
        Ok(Node::Reference(Reference { group, ignores_case: self.mode.flags.ignores_case, may_be_unset }))
    }

    /// What follows `[`. Only in JavaScript does a `]` at the start end it.
    fn class(&mut self) -> Result<Letters> {
        let is_negated = self.eat("^");
        let mut letters = Letters::none();
        let mut may_end = self.mode.dialect == Dialect::JavaScript;
        while !(may_end && self.eat("]")) {
            letters.add(&self.class_item()?);
            may_end = true;
        }
        Ok(if is_negated { letters.negated() } else { letters })
    }

    /// `a`, `\d` or `a-z`
    fn class_item(&mut self) -> Result<Letters> {
        let first = self.member()?;
        let may_start_range = matches!(first, Member::Code(_)) || !self.mode.is_java();
        if !may_start_range || self.rest.starts_with("-]") || !self.eat("-") {
            return Ok(self.letters_of(first));
        }
        match (first, self.member()?) {
            (Member::Code(first), Member::Code(last)) if first > last => {
                Err(invalid("a range of letters runs backwards"))
            }
            (Member::Code(first), Member::Code(last)) => Ok(self.range(first, last)),
            // Beside a class such as `\d`, the hyphen is a letter.
            (first, last) => {
                let mut letters = self.letters_of(first);
                letters.add(&self.letters_of(Member::Code('-'.into())));
                letters.add(&self.letters_of(last));
                Ok(letters)
            }
        }
    }

    fn member(&mut self) -> Result<Member> {
        if self.mode.is_java() && (self.rest.starts_with('[') || self.rest.starts_with("&&")) {
            return Err(unsupported("a class within a class, or `&&`,"));
        }
        match self.next().ok_or_else(|| invalid("a `]` is missing"))? {
            '\\' => self.escaped_member(),
            letter => Ok(Member::Code(self.code_of(letter))),
        }
    }
}
