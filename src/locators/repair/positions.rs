//! A position in a locator: among like items it is a claim, and elsewhere it is a hook.

use super::claims::{Pair, is_item, item_around};
use super::edits::{Editor, Variant};
use super::matching::weights::edit;
use super::menus::{is_in_menu, is_layout};
use super::names::gist;
use super::reading::{Atom, Link};
use crate::Target;
use crate::locators::page::Outline;

impl Editor<'_, '_> {
    /// The item whose place the link's position gives, if it is one.
    pub fn counted(&self, link: &Link, one: usize) -> Option<usize> {
        let before = &self.pairing.old;
        let item = match link.axis {
            None => item_around(before, one),
            Some(_) => Some(one).filter(|one| is_item(before, *one)),
        };
        // A path from the root has a position at every step, and nobody chose those in a menu.
        item.filter(|item| !(self.reading.is_absolute() && is_in_menu(before, *item)))
    }

    pub fn positions(
        &self,
        link: &Link,
        atom: &Atom,
        (place, from_end): (Option<usize>, bool),
        pair: Pair,
    ) -> Result<Vec<Variant>, String> {
        let (before, after) = (&self.pairing.old, self.pairing.later());
        if let Some(item) = self.counted(link, pair.0) {
            let other = if item == pair.0 { pair.1 } else { item_around(after, pair.1).unwrap_or(pair.1) };
            let other = self.pairing.wrapper_of((item, other));
            self.pairing.check_order((item, other), (place == Some(1)).then_some(from_end))?;
            let [was, is] = [before[item].of_type.0, after[other].of_type.0];
            if is < was && !from_end && place.is_some() {
                return Err(format!("it is now item {is} of its list, and the test asks for item {was}"));
            }
        } else if is_item(before, pair.0) && before[pair.0].tag != "tr" {
            // An entry of a menu may gain and lose neighbours, but not change places with one.
            self.pairing.check_order(pair, (place == Some(1)).then_some(from_end))?;
        } else if before[pair.0].tag == "td" && !is_layout(before, pair.0) {
            let is_moved = match self.column(before, pair.0).zip(self.column(after, pair.1)) {
                Some((was, is)) => was != is,
                None => before[pair.0].position != after[pair.1].position,
            };
            if is_moved {
                return Err("it stands in another column".to_owned());
            }
        }
        let (entry, spelled) = (&after[pair.1], &self.reading.text()[atom.range.clone()]);
        let Some(place) = place else { return Ok(vec![Variant::default()]) };
        let is_css = self.reading.language == Target::Css;
        let is_of_type =
            if is_css { spelled.ends_with("type") || spelled.contains("type(") } else { link.tag.is_some() };
        let is_plain = is_css || link.goes_down() && link.atoms[0].range == atom.range;
        let own = if is_of_type { entry.of_type.0 } else { entry.position };
        let written = |place: usize| match (is_css, is_of_type) {
            (true, true) => format!(":nth-of-type({place})"),
            (true, false) => format!(":nth-child({place})"),
            (false, _) => place.to_string(),
        };
        let variant = |place: usize, cost| Variant::new(cost, atom.range.clone(), written(place));
        Ok(match (is_plain, from_end) {
            (true, false) if own == place => vec![Variant::default()],
            (true, false) => vec![variant(own, edit::POSITION)],
            (true, true) if self.counted(link, pair.0).is_none() => {
                vec![Variant::default(), variant(own, edit::POSITION)]
            }
            (_, true) => vec![Variant::default()],
            (false, false) => {
                let near = [1, -1, 2, -2, 3].into_iter().filter_map(|step| place.checked_add_signed(step));
                let near =
                    near.filter(|own| *own > 0).zip(edit::POSITION..).map(|(own, cost)| variant(own, cost));
                std::iter::once(Variant::default()).chain(near).collect()
            }
        })
    }

    /// The gist of the header over a cell.
    fn column(&self, page: &Outline<'_>, cell: usize) -> Option<String> {
        let table = page.ancestors(cell).find(|above| page[*above].tag == "table")?;
        let row = (table..page[table].end).find(|inner| page[*inner].tag == "tr")?;
        let header = *page[row].children.get(page[cell].position - 1)?;
        (page[header].tag == "th").then(|| gist(&page[header].element.text_content()))
    }
}
