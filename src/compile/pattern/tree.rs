//! A pattern without flags, and its text for Rust's engines.

use super::letters::Letters;

pub(super) enum Node {
    /// Any one of them.
    Letters(Letters),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Group(Group, Box<Node>),
    Repetition(Count, Box<Node>),
    Reference(Reference),
    Edge(Edge),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    /// With its number, from 1.
    Capture(usize),
    Atomic,
    Ahead {
        is_wanted: bool,
    },
    Behind {
        is_wanted: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Count {
    pub least: u32,
    pub most: Option<u32>,
    pub is_lazy: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub group: usize,
    pub ignores_case: bool,
    /// In JavaScript, a group that took no part matches the empty text. Elsewhere the reference fails.
    pub may_be_unset: bool,
}

/// A place between letters.
pub(super) enum Edge {
    Start,
    End,
    /// `\b` where a word is ASCII.
    AsciiWord,
    Word {
        letters: Letters,
        is_wanted: bool,
    },
    /// A test of what is around the place, in the syntax of the engine that backtracks.
    Around(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Engine {
    Linear,
    Backtracking,
}

impl Node {
    pub fn children(&self) -> &[Self] {
        match self {
            Self::Sequence(all) | Self::Choice(all) => all,
            Self::Group(_, inner) | Self::Repetition(_, inner) => std::slice::from_ref(inner),
            Self::Letters(_) | Self::Reference(_) | Self::Edge(_) => &[],
        }
    }

    /// Whether `test` holds for this node or any within it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn needs_backtracking(&self) -> bool {
        self.any(&|node| match node {
            Self::Group(group, _) => !matches!(group, Group::Capture(_)),
            Self::Edge(edge) => matches!(edge, Edge::Word { .. } | Edge::Around(_)),
            other => matches!(other, Self::Reference(_)),
        })
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Letters(_) => false,
            Self::Sequence(all) => all.iter().all(Self::may_be_empty),
            Self::Choice(all) => all.iter().any(Self::may_be_empty),
            Self::Group(Group::Capture(_) | Group::Atomic, inner) => inner.may_be_empty(),
            Self::Repetition(count, inner) => count.least == 0 || inner.may_be_empty(),
            Self::Group(..) | Self::Reference(_) | Self::Edge(_) => true,
        }
    }

    pub fn print(&self, engine: Engine) -> String {
        let each = || self.children().iter().map(|child| child.print(engine)).collect::<Vec<_>>();
        match self {
            Self::Letters(letters) => letters.to_string(),
            Self::Sequence(_) => each().concat(),
            Self::Choice(_) => format!("(?:{})", each().join("|")),
            Self::Group(group, inner) => group.around(&inner.print(engine)),
            Self::Repetition(Count { least, most, is_lazy }, inner) => {
                let most = most.map(|most| most.to_string()).unwrap_or_default();
                format!("(?:{}){{{least},{most}}}{}", inner.print(engine), if *is_lazy { "?" } else { "" })
            }
            Self::Reference(reference) => reference.print(),
            Self::Edge(edge) => edge.print(engine),
        }
    }
}

impl Group {
    fn around(self, inner: &str) -> String {
        match self {
            Self::Capture(_) => format!("({inner})"),
            Self::Atomic => format!("(?>{inner})"),
            // None of the three languages goes back into a lookahead to try for other groups.
            Self::Ahead { is_wanted: true } => format!("(?=(?>{inner}))"),
            Self::Ahead { is_wanted: false } => format!("(?!{inner})"),
            Self::Behind { is_wanted: true } => format!("(?<={inner})"),
            Self::Behind { is_wanted: false } => format!("(?<!{inner})"),
        }
    }
}

impl Reference {
    fn print(self) -> String {
        let Self { group, ignores_case, may_be_unset } = self;
        let same_text = format!(r"(?{}:\{group})", if ignores_case { "i" } else { "" });
        if may_be_unset { format!("(?({group}){same_text}|)") } else { same_text }
    }
}

impl Edge {
    fn print(&self, engine: Engine) -> String {
        let boundary = |word: &str| format!("(?:(?<={word})(?!{word})|(?<!{word})(?={word}))");
        match self {
            Self::Start => r"\A".to_owned(),
            Self::End => r"\z".to_owned(),
            Self::AsciiWord if engine == Engine::Linear => r"(?-u:\b)".to_owned(),
            Self::AsciiWord => boundary("[0-9A-Za-z_]"),
            Self::Word { letters, is_wanted: true } => boundary(&letters.to_string()),
            Self::Word { letters, is_wanted: false } => format!("(?!{})", boundary(&letters.to_string())),
            Self::Around(test) => (*test).to_owned(),
        }
    }
}
