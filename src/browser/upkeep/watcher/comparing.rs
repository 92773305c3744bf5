//! Compares the page as it is now with the page that a search is remembered from.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::SuiteWatcher;
use crate::RepairStatus;
use crate::browser::live::snapshot::Snapshot;
use crate::browser::upkeep::diagnose::{Now, diagnose};
use crate::browser::upkeep::privacy::scrubbed;
use crate::browser::upkeep::probe::{MOST_COMPARED, place_of};
use crate::browser::upkeep::records::Finding;
use crate::browser::upkeep::trial::{SuiteSearch, Trial};

/// How many remembered sightings a search from an element is compared with, since it may be of any round of a loop.
const MOST_ROUNDS: usize = 3;
/// A page that has less than this share of the remembered page's texts is another page, such as an error's.
const LEAST_SHARED_TEXTS: f64 = 0.25;

/// A search that does not find what it found.
pub(super) struct Breakage {
    pub finding: Finding,
    /// The number of the known sighting that it was compared with, if it was.
    pub sighting: Option<usize>,
}

fn texts(page: &Snapshot) -> FxHashSet<&str> {
    page.rows
        .iter()
        .filter_map(|row| row.text.as_deref())
        .map(str::trim)
        .filter(|text| !text.is_empty())
        .collect()
}

fn is_another_page(old: &Snapshot, new: &Snapshot) -> bool {
    let (old, new) = (texts(old), texts(new));
    // One of the texts may be that of the element which is gone.
    let others = old.len().saturating_sub(1);
    (old.intersection(&new).count() as f64) < LEAST_SHARED_TEXTS * others as f64
}

impl SuiteWatcher {
    /// What has become of the element that the trial's last search missed.
    pub(super) async fn diagnose_miss(&mut self, trial: &mut Trial) -> Option<Breakage> {
        let miss = trial.miss.as_mut()?;
        (miss.diagnosed, miss.is_settled) = (Some(Instant::now()), true);
        let search = miss.search.clone();
        let is_departure = trial.awaits_departure(&search);
        if trial.awaited(&search, None).is_empty() || is_departure && trial.has_found(&search) {
            return None;
        }
        let now = self.probe.look(&search, MOST_COMPARED).await?;
        let awaited = trial.awaited(&search, Some(&place_of(&now.reply.path)));
        let mut breakage = self.compare(&search, trial, &awaited, &now)?;
        // The element may simply have gone before the first poll. Whatever is like it now is then another.
        if is_departure && !breakage.finding.is_of_same_element() {
            return None;
        }
        self.probe.illustrate(&search, &mut breakage.finding).await;
        Some(breakage)
    }

    /// `None` if the search has found what one of the awaited sightings did, or if that cannot be told.
    pub(super) fn compare(
        &mut self,
        search: &SuiteSearch,
        trial: &mut Trial,
        awaited: &[usize],
        now: &Now,
    ) -> Option<Breakage> {
        let mut breakages = Vec::new();
        for &number in awaited.iter().take(if search.scoped { MOST_ROUNDS } else { 1 }) {
            let finding = self.compare_with(search, trial, number, now)?;
            let (frames, since, run) = (search.frames.clone(), trial.known.run, self.lessons.run);
            breakages.push(Breakage {
                finding: Finding { frames, since, run, ..finding },
                sighting: Some(number),
            });
        }
        let best = breakages.iter().position(|breakage| breakage.finding.is_sure());
        let best = best.or(breakages.iter().position(|breakage| breakage.finding.is_of_same_element()));
        breakages.into_iter().nth(best.unwrap_or_default())
    }

    fn compare_with(
        &mut self,
        search: &SuiteSearch,
        trial: &mut Trial,
        number: usize,
        now: &Now,
    ) -> Option<Finding> {
        if now.raw.partial {
            let reason = format!("the page has over {MOST_COMPARED} elements, which is too many to compare");
            return Some(Finding { locator: search.locator.clone(), reason, ..Finding::default() });
        }
        let sighting = &trial.known.sightings[number];
        let Some(old) = self.lessons.memory.page(&sighting.page) else {
            trial.is_damaged = true;
            return None;
        };
        self.secrets.know_page(&old, true);
        let [old, new] = [&old, &now.raw].map(|page| scrubbed(page, &self.secrets));
        let Some(mut finding) = diagnose(search, sighting, [&old, &new], now).ok()? else {
            trial.passed.push(number);
            return None;
        };
        let is_elsewhere = sighting.place != place_of(&now.reply.path);
        trial.is_off_course = is_elsewhere || is_another_page(&old, &new);
        // A failed step before this one may have left the test on a page with a similar element.
        if is_elsewhere && finding.is_sure() {
            finding.verdict = RepairStatus::Unsure;
            finding.reason = "the page has another address than when the test passed".to_owned();
            finding.repairs.clear();
            finding.renames.clear();
        }
        Some(finding)
    }
}
