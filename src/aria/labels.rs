//! Which `<label>` is for which control.

use super::page::Page;
use super::table::LABELABLE;
use crate::document::index::Id;

impl<'a> Page<'a, '_> {
    fn is_labelable(self, id: Id) -> bool {
        LABELABLE.contains(&self.tag(id)) && !(self.tag(id) == "input" && self.is(id, "type", &["hidden"]))
    }

    fn control_of(self, label: Id) -> Option<Id> {
        match self.get(label, "for") {
            Some(wanted) => self.by_id(wanted).filter(|control| self.is_labelable(*control)),
            None => self.descendants(label).find(|inner| self.is_labelable(*inner)),
        }
    }

    /// The control's labels, in document order.
    pub(super) fn labels(self, control: Id) -> impl Iterator<Item = Id> {
        let pairs = self.index.labelled.get_or_init(|| {
            let labels = (0..self.index.len() as Id)
                .filter(|id| self.index.is_element(*id) && self.tag(*id) == "label");
            let mut pairs: Vec<_> =
                labels.filter_map(|label| Some((self.control_of(label)?, label))).collect();
            pairs.sort_unstable();
            pairs
        });
        let own = pairs[pairs.partition_point(|(other, _)| *other < control)..].iter();
        own.take_while(move |(other, _)| *other == control).map(|(_, label)| *label)
    }
}
