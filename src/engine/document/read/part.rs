//! A description of the part of a document that is worth building.
//!
//! Names are compared without their prefix or their case. That keeps too much at times, and never too little.

/// How much of an element is built. The ancestors of whatever is built are built too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keep {
    Nothing,
    /// The element, with those attributes that the part names.
    Element,
    /// That, and each node within it.
    Nodes,
    /// That, with all attributes.
    Markup,
}

impl Keep {
    pub(super) fn has_content(self) -> bool {
        self >= Self::Nodes
    }

    /// For a child that needs this much on its own.
    pub(super) fn within(self, parent: Self) -> Self {
        if parent.has_content() { self.max(parent) } else { self }
    }
}

/// How much of an attribute is needed, outside what is kept as markup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum KeepAttribute {
    Nothing,
    /// Only whether it is there.
    Name,
    Value,
}

/// A test of a start tag.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TagFilter {
    Name(String),
    /// It has the attribute, and the value holds each of the pieces, in any case.
    Attribute {
        name: String,
        pieces: Vec<String>,
    },
    All(Vec<TagFilter>),
    Any(Vec<TagFilter>),
}

#[derive(Debug, Default)]
pub(crate) struct Part {
    pub elements: Vec<(TagFilter, Keep)>,
    /// `None` is any name.
    pub attributes: Vec<(Option<String>, KeepAttribute)>,
}

impl Part {
    /// Whether an element of this name can be needed for itself, whatever its attributes.
    pub(super) fn may_keep(&self, tag: &str) -> bool {
        self.elements.iter().any(|(filter, _)| filter.may_pass(tag))
    }

    /// `attributes` are pairs of a name and a value.
    pub(super) fn keep_of<'t>(
        &self,
        tag: &str,
        attributes: impl Iterator<Item = (&'t str, &'t str)> + Clone,
    ) -> Keep {
        let mut most = Keep::Nothing;
        for (filter, keep) in &self.elements {
            if *keep > most && filter.passes(tag, &attributes) {
                most = *keep;
            }
        }
        most
    }

    pub(super) fn keep_of_attribute(&self, name: &str) -> KeepAttribute {
        let matching = self
            .attributes
            .iter()
            .filter(|(kept, _)| kept.as_ref().is_none_or(|kept| has_local_name(name, kept)));
        matching.map(|(_, keep)| *keep).max().unwrap_or(KeepAttribute::Nothing)
    }

    pub(super) fn has_attribute(&self, name: &str) -> bool {
        self.keep_of_attribute(name) != KeepAttribute::Nothing
    }

    pub(super) fn has_markup(&self) -> bool {
        self.elements.iter().any(|(_, keep)| *keep == Keep::Markup)
    }
}

impl TagFilter {
    fn may_pass(&self, tag: &str) -> bool {
        match self {
            Self::Name(name) => has_local_name(tag, name),
            Self::Attribute { .. } => true,
            Self::All(filters) => filters.iter().all(|filter| filter.may_pass(tag)),
            Self::Any(filters) => filters.iter().any(|filter| filter.may_pass(tag)),
        }
    }

    fn passes<'t>(&self, tag: &str, attributes: &(impl Iterator<Item = (&'t str, &'t str)> + Clone)) -> bool {
        match self {
            Self::Name(name) => has_local_name(tag, name),
            Self::Attribute { name, pieces } => attributes.clone().any(|(written, value)| {
                has_local_name(written, name) && pieces.iter().all(|piece| holds_in_any_case(value, piece))
            }),
            Self::All(filters) => filters.iter().all(|filter| filter.passes(tag, attributes)),
            Self::Any(filters) => filters.iter().any(|filter| filter.passes(tag, attributes)),
        }
    }
}

/// In any case, and after any prefix.
pub(super) fn has_local_name(written: &str, local: &str) -> bool {
    let Some(start) = written.len().checked_sub(local.len()) else { return false };
    let (prefix, rest) = written.as_bytes().split_at(start);
    matches!(prefix.last(), None | Some(b':')) && rest.eq_ignore_ascii_case(local.as_bytes())
}

fn holds_in_any_case(value: &str, piece: &str) -> bool {
    piece.is_empty()
        || value.as_bytes().windows(piece.len()).any(|window| window.eq_ignore_ascii_case(piece.as_bytes()))
}
