//! What an item is: a row, a card, an entry of a list, or any other element that stands among its like.

use super::Outline;
use crate::Element;

/// How many siblings on each side are looked at for one that is alike.
const NEIGHBOURS: [isize; 4] = [-2, -1, 1, 2];

/// Whether its tag or its role says that it is one of a series, even while it is alone.
pub(crate) fn is_marked_as_item(element: Element<'_>) -> bool {
    matches!(element.local_name(), "li" | "tr" | "article" | "option")
        || matches!(element.get("role"), Some("row" | "listitem" | "article" | "option"))
}

impl Outline<'_> {
    /// Whether two siblings are of one make. They have the same tag, and that makes them items or cells; or they are
    /// controls of one kind; or they hold only a text; or they are built in the same way.
    fn are_alike(&self, one: usize, other: usize) -> bool {
        let class = |number: usize| self[number].element.classes().next();
        let tags = |number: usize| self[number].children.iter().map(|child| self[*child].tag);
        let is_text =
            |number: usize| self[number].children.is_empty() && self[number].text.as_deref() != Some("");
        let is_built_alike = match class(one).is_some() && class(one) == class(other) {
            true => tags(one).next() == tags(other).next(),
            false => tags(one).eq(tags(other)) && tags(one).any(|tag| tag != "div"),
        };
        let wraps_alike = || match (&self[one].children[..], &self[other].children[..]) {
            ([one], [other]) => self.are_alike(*one, *other),
            _ => false,
        };
        self[one].tag == self[other].tag
            && (is_marked_as_item(self[one].element)
                || matches!(self[one].tag, "td" | "th")
                || self[one].control.is_some() && self[one].control == self[other].control
                || is_text(one) && is_text(other)
                || is_built_alike
                || class(one) == class(other) && wraps_alike())
    }

    pub fn is_item(&self, number: usize) -> bool {
        let mut neighbours = NEIGHBOURS.into_iter().filter_map(|offset| self.sibling(number, offset));
        is_marked_as_item(self[number].element) || neighbours.any(|other| self.are_alike(number, other))
    }

    /// The items that the element is a part of, the nearest first. A cell is only a part of its row.
    pub fn items_around(&self, number: usize) -> impl Iterator<Item = usize> {
        self.ancestors(number)
            .filter(|above| !matches!(self[*above].tag, "td" | "th") && self.is_item(*above))
    }

    /// Whether it is a part of a menu, and no row of data: it is in the page's own header, footer or navigation, or
    /// it only groups controls. A navigation with a name, such as a breadcrumb, may have an order that means something.
    pub fn is_of_menu(&self, number: usize) -> bool {
        let is_content = |above: usize| matches!(self[above].tag, "main" | "article" | "dialog" | "ol");
        let landmark =
            self.ancestors(number).find(|above| matches!(self[*above].tag, "nav" | "header" | "footer"));
        let is_in_landmark = landmark
            .is_some_and(|landmark| self[landmark].element.get("aria-label").is_none())
            && !self.ancestors(number).any(is_content);
        let is_listed = is_marked_as_item(self[number].element) || matches!(self[number].tag, "td" | "th");
        is_in_landmark || !is_listed && !self.has_prose(number)
    }

    /// Whether it has words other than those of controls and their labels.
    fn has_prose(&self, number: usize) -> bool {
        let entry = &self[number];
        let tails = entry.children.iter().map(|child| self[*child].element.tail());
        let mut texts = std::iter::once(entry.element.text()).chain(tails).flatten();
        entry.control.is_none()
            && !matches!(entry.tag, "label" | "script" | "style")
            && (texts.any(|text| text.contains(char::is_alphanumeric))
                || entry.children.iter().any(|child| self.has_prose(*child)))
    }

    /// The wrappers that hold nothing but the element, the nearest first.
    pub fn wrappers(&self, number: usize) -> impl Iterator<Item = usize> {
        self.ancestors(number).take_while(|above| self[*above].children.len() == 1)
    }

    /// The element's place among its like, from 1.
    pub fn rank(&self, number: usize, from_end: bool) -> usize {
        let entry = &self[number];
        let Some(parent) = entry.parent else { return 1 };
        let (place, count) = entry.of_type;
        let siblings = &self[parent].children;
        let (place, passed) = match from_end {
            true => (count + 1 - place, &siblings[entry.index + 1..]),
            false => (place, &siblings[..entry.index]),
        };
        // Counted by what is unlike, since an outline may lack the middle of a long list.
        let is_unlike = |other: &&usize| self[**other].tag == entry.tag && !self.are_alike(number, **other);
        place - passed.iter().filter(is_unlike).count()
    }
}
