//! What the scanner must hand over where only a part of the page is built. That is every tag, but few
//! of the attributes and texts.

use std::rc::Rc;

use html5ever::{LocalName, local_name};

use crate::engine::document::read::{KeepAttribute, Part};

pub(super) struct Needs<'a> {
    /// `None` if every attribute is needed.
    part: Option<&'a Part>,
    /// Shared with each element that claims text. `None` if every text is needed.
    claims: Option<Rc<()>>,
}

impl<'a> Needs<'a> {
    pub fn new(part: Option<&'a Part>) -> Self {
        Self { part: part.filter(|part| !part.has_markup()), claims: part.map(|_| Rc::new(())) }
    }

    pub fn is_whole(&self) -> bool {
        self.claims.is_none()
    }

    /// Whether white space, a comment or a script's text can have any effect here.
    ///
    /// It can within an element whose content is kept, and where it would reopen a formatting element. Each element of
    /// either kind holds a claim, and the tree builder drops an element once it can neither add to it nor reopen it.
    pub fn text(&self) -> bool {
        self.claims.as_ref().is_none_or(|claims| Rc::strong_count(claims) > 1)
    }

    pub fn claim_on_text(&self) -> Rc<()> {
        self.claims.clone().unwrap_or_default()
    }

    pub fn attribute(&self, name: &str) -> KeepAttribute {
        self.part.map_or(KeepAttribute::Value, |part| part.keep_of_attribute(name))
    }
}

/// The tags whose attributes can change the tree's shape, or the page's encoding.
/// Formatting elements are compared by their attributes, but for `a`, of which only one is open at a time.
pub(super) fn has_telling_attributes(tag: &LocalName) -> bool {
    is_formatting(tag) && *tag != local_name!("a")
        || matches!(
            *tag,
            local_name!("input")
                | local_name!("meta")
                | local_name!("template")
                | local_name!("annotation-xml")
        )
}

#[rustfmt::skip]
pub(super) fn is_formatting(tag: &LocalName) -> bool {
    matches!(
        *tag,
        local_name!("a") | local_name!("b") | local_name!("big") | local_name!("code") | local_name!("em")
        | local_name!("font") | local_name!("i") | local_name!("nobr") | local_name!("s") | local_name!("small")
        | local_name!("strike") | local_name!("strong") | local_name!("tt") | local_name!("u")
    )
}
