//! What the scanner must hand over where only a part of the page is built. That is every tag, but few
//! of the attributes and texts.

use std::rc::Rc;

use html5ever::{LocalName, local_name};

use crate::engine::document::read::{KeepAttribute, Part};

pub(super) struct Needs<'a> {
    /// `None` if every attribute is needed: for a whole page, or for a part that has markup.
    attributes: Option<&'a Part>,
    /// `None` for a whole page.
    texts: Option<TextClaim>,
}

/// Says that texts matter for as long as it lives. Its copies count themselves.
///
/// White space, a comment or a script's text can have an effect in two places: within an element whose content is
/// kept, and where it would reopen a formatting element. So each element of either kind holds a claim. The tree builder
/// must hold an element for as long as it can add to it or reopen it, so no claim ends too early.
#[derive(Clone, Default)]
pub(super) struct TextClaim(Rc<()>);

impl TextClaim {
    fn has_copies(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }
}

impl<'a> Needs<'a> {
    pub fn new(part: Option<&'a Part>) -> Self {
        Self { attributes: part.filter(|part| !part.has_markup()), texts: part.map(|_| TextClaim::default()) }
    }

    pub fn is_whole(&self) -> bool {
        self.texts.is_none()
    }

    pub fn is_text_needed(&self) -> bool {
        self.texts.as_ref().is_none_or(TextClaim::has_copies)
    }

    pub fn claim_text(&self) -> TextClaim {
        self.texts.clone().unwrap_or_default()
    }

    pub fn of_attribute(&self, name: &str) -> KeepAttribute {
        self.attributes.map_or(KeepAttribute::Value, |part| part.keep_of_attribute(name))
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
