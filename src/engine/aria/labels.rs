//! Which `<label>` is for which control.

use super::page::Page;
use crate::engine::document::facts::FORM_ASSOCIATED;
use crate::engine::document::index::Id;
use crate::markup::matchable;
use crate::markup::roles::LABELABLE;

impl Page<'_, '_> {
    fn is_labelable(self, id: Id) -> bool {
        LABELABLE.contains(&self.tag(id)) && !(self.tag(id) == "input" && self.is(id, "type", &["hidden"]))
            || self.has_state(id, FORM_ASSOCIATED)
    }

    fn control_of(self, label: Id) -> Option<Id> {
        match self.get(label, "for") {
            Some(wanted) => self.by_id(label, wanted).filter(|control| self.is_labelable(*control)),
            None => self.descendants(label).find(|inner| self.is_labelable(*inner)),
        }
    }

    /// The texts that `.labelled()` finds the element by.
    pub fn label_texts(self, id: Id) -> Vec<String> {
        let given = self.get(id, "aria-label").map(matchable);
        self.labels(id).flat_map(|label| self.label_text(label)).chain(given).collect()
    }

    /// A label's text without that of a `select` or `textarea` in it. XPath 1.0 can only cut out a
    /// string, so this cuts that control's text from the end, and where it first occurs.
    fn label_text(self, label: Id) -> Vec<String> {
        let whole = matchable(&self.rendered_text(label));
        let control = self.descendants(label).find(|inner| matches!(self.tag(*inner), "select" | "textarea"));
        let part = control.map(|control| matchable(&self.rendered_text(control))).unwrap_or_default();
        let mut texts = vec![matchable(&whole.replacen(&part, "", 1))];
        texts.extend(whole.strip_suffix(&part).map(matchable));
        texts.dedup();
        texts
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
        let from_first = pairs[pairs.partition_point(|(other, _)| *other < control)..].iter();
        from_first.take_while(move |(other, _)| *other == control).map(|(_, label)| *label)
    }
}
