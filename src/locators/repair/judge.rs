//! Gives the verdict on a locator. `repair` and a watched suite both ask here.
//!
//! A repair is sure only if nothing casts a doubt on it: not the matching, not what a user perceives of the element,
//! and not the edit. Any other repair is a candidate.

use super::mending::{Aim, Mend, Mender};
use super::pairing::{Pair, Pairing};
use super::{Case, Offer, Outcome, RepairStatus};
use crate::locators::page::appearance::Appearance;

/// Of a longer list, only so many members are followed.
pub(super) const MOST_MEMBERS: usize = 200;
/// How many doubts a reason tells.
const TOLD: usize = 3;

pub(super) struct Judge<'a, 'd> {
    pub pairing: &'a Pairing<'d>,
    pub case: &'a Case<'a, 'd>,
}

impl<'d> Judge<'_, 'd> {
    pub fn outcome(&self) -> Outcome<'d> {
        let (pairing, case) = (self.pairing, self.case);
        let (count, members) = (case.before.len(), case.before.iter().take(MOST_MEMBERS));
        let numbers = members.filter_map(|old| pairing.old.number(*old));
        let mut fates: Vec<_> = numbers.map(|one| (one, pairing.fate(one, case.query.parsed()))).collect();
        fates.retain(|(_, fate)| !fate.likely.is_empty());
        let pairs: Vec<Pair> = fates.iter().map(|(one, fate)| (*one, fate.likely[0].0)).collect();
        let gone = count.min(MOST_MEMBERS) - pairs.len();
        let evidence = match &fates[..] {
            [] => {
                let reason = format!("nothing on the new page is its counterpart, and {}", self.so_far());
                return Outcome::new(RepairStatus::Gone, reason);
            }
            [(_, fate)] if count == 1 => fate.likely[0].1.clone(),
            _ if gone > 0 => format!("{} of its {count} elements have counterparts", pairs.len()),
            _ => format!("each of its {count} elements has a counterpart"),
        };

        let aim = Aim::new(pairing, case, &pairs);
        let doubt = fates.iter().find_map(|(_, fate)| fate.doubt);
        let is_among = gone == 0 && aim.is_among(&case.found);
        let is_found = is_among && (aim.is_found(&case.found) || doubt.is_some());
        let mut doubts = match is_found {
            true => Vec::from_iter(pairs.iter().find_map(|pair| pairing.change_of_meaning(*pair))),
            false => self.doubts(&pairs, gone, is_among),
        };
        doubts.extend(doubt.map(str::to_owned));
        if is_found && doubts.is_empty() {
            return Outcome { is_found, ..Outcome::new(RepairStatus::Unchanged, evidence) };
        }

        let mut mends = Mender { pairing, case, aim }.mends();
        if let Some(best) = mends.first() {
            doubts.extend(best.account.doubts.iter().cloned().chain(dropping(&best.account.drops)));
        }
        if doubts.is_empty() && mends.first().is_some_and(Mend::is_sure) {
            let sure = mends.iter().filter(|mend| mend.is_sure());
            let locators = sure.flat_map(|mend| mend.locators.clone()).collect();
            let offer = Offer { locators, ..self.offer(mends.remove(0), &pairs, &evidence) };
            let reason = format!("{}; {evidence}", self.so_far());
            return Outcome { offers: vec![offer], ..Outcome::new(RepairStatus::Repaired, reason) };
        } else if doubts.is_empty() {
            doubts.push(format!("{}, and no edit of it finds just its elements", self.so_far()));
        }

        let mut offers: Vec<_> = mends.into_iter().map(|mend| self.offer(mend, &pairs, &evidence)).collect();
        if count == 1 && doubt.is_some() {
            offers.extend(fates[0].1.likely.iter().skip(1).filter_map(|(other, evidence)| {
                let pairs = [(pairs[0].0, *other)];
                let mender = Mender { pairing, case, aim: Aim::new(pairing, case, &pairs) };
                Some(self.offer(mender.mends().into_iter().next()?, &pairs, evidence))
            }));
        }
        // The best for the likeliest element stays first, even if it must drop something.
        offers.get_mut(1..).unwrap_or_default().sort_by_key(|offer| !offer.drops.is_empty());
        doubts.dedup();
        doubts.truncate(TOLD);
        Outcome { is_found, offers, ..Outcome::new(RepairStatus::Unsure, doubts.join("; ")) }
    }

    /// Why no edit at all is sure. `is_among` is whether the locator finds the counterparts, and others too.
    fn doubts(&self, pairs: &[Pair], gone: usize, is_among: bool) -> Vec<String> {
        let count = self.case.before.len();
        let mut doubts =
            Vec::from_iter((gone > 0).then(|| format!("{gone} of its {count} elements are gone")));
        doubts.extend(self.differences(pairs));
        if is_among {
            doubts.push(format!("{}, and it found {count}", self.so_far()));
        } else if !pairs.is_sorted_by_key(|(_, other)| *other) {
            doubts.push("its elements have changed order".to_owned());
        }
        doubts
    }

    /// What a user would see to differ, in the first member in which anything does.
    fn differences(&self, pairs: &[Pair]) -> Vec<String> {
        let differences = |(one, other): &Pair| {
            Appearance::of(&self.pairing.old, *one).differences(&Appearance::of(&self.pairing.new, *other))
        };
        pairs.iter().map(differences).find(|all| !all.is_empty()).unwrap_or_default()
    }

    fn offer(&self, mend: Mend, pairs: &[Pair], evidence: &str) -> Offer<'d> {
        let reason = match dropping(&mend.account.drops) {
            Some(dropping) => format!("{dropping}; {evidence}"),
            None => evidence.to_owned(),
        };
        let (renames, drops) = (mend.account.renames, mend.account.drops);
        let (element, is_same_to_user) =
            (self.pairing.new[pairs[0].1].element, self.differences(pairs).is_empty());
        Offer { element, locators: mend.locators, renames, drops, is_same_to_user, reason }
    }

    fn so_far(&self) -> String {
        match self.case.found.len() {
            0 => "the query finds nothing now".to_owned(),
            1 if self.case.before.len() == 1 => "the query now finds another element".to_owned(),
            count => format!("the query now finds {count}"),
        }
    }
}

fn dropping(drops: &[String]) -> Option<String> {
    (!drops.is_empty()).then(|| format!("it drops `{}`", drops.join("`, `")))
}
