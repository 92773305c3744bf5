//! Finds what became of a remembered element on the page as it is now, and locators for it.

use super::records::{By, Candidate, Finding, Sighting};
use super::trial::SuiteSearch;
use crate::browser::live::protocol::Report;
use crate::browser::live::snapshot::{Page, Row, Snapshot};
use crate::engine::explain::shown;
use crate::locators::repair::{Case, Wanted};
use crate::markup::collapse;
use crate::{Element, Query, RepairStatus, Repairer, Result};

const LONGEST_TEXT: usize = 60;
const LONGEST_SURROUNDINGS: usize = 200;

/// The page as it is now.
pub(super) struct Now {
    pub reply: Report,
    pub raw: Snapshot,
}

/// A search that starts in a shadow root sees only that, so it becomes the page. The rows keep their numbers.
fn visible_from(snapshot: &Snapshot, start: Option<usize>) -> Result<Page> {
    let parent =
        |number: &usize| snapshot.rows.get(*number).map(|row| row.parent).filter(|parent| parent < number);
    let is_root = |number: &usize| snapshot.rows.get(*number).is_some_and(|row| row.shadow);
    let Some(root) = std::iter::successors(start, parent).find(is_root) else { return snapshot.page() };
    let mut rows = vec![Row::default(); snapshot.rows.len()];
    rows[root].name = "html".to_owned();
    for (number, row) in
        snapshot.rows.iter().enumerate().skip(root + 1).take_while(|(_, row)| row.parent >= root)
    {
        rows[number] = row.clone();
    }
    Snapshot { rows, modal: None, frames: Vec::new(), ..*snapshot }.page()
}

/// The numbers of the rows that the locator finds.
fn run(page: &Page, start: Option<usize>, by: &By) -> Option<Vec<usize>> {
    let query = by.query().ok()?;
    let found = match start {
        Some(start) => page.element(start).ok()?.all(query),
        None => page.document.all(query),
    };
    Some(found.ok()?.into_iter().filter_map(|element| page.number(element)).collect())
}

/// Whether the locator finds just the sighting's elements on its page.
pub(super) fn finds_again(snapshot: &Snapshot, sighting: &Sighting, by: &By) -> bool {
    visible_from(snapshot, sighting.start)
        .is_ok_and(|page| run(&page, sighting.start, by).as_ref() == Some(&sighting.elements))
}

fn described(element: Element<'_>) -> String {
    let text: String = collapse(&element.text_content()).chars().take(LONGEST_TEXT).collect();
    shown(element.into()) + text.as_str()
}

fn surroundings(element: Element<'_>) -> String {
    let its_text = element.collapsed_text();
    let above = std::iter::successors(element.parent(), |inner| inner.parent());
    let words =
        |above: Element<'_>| collapse(&above.itertext().take(LONGEST_TEXT).collect::<Vec<_>>().join(" "));
    above
        .map(words)
        .find(|text| *text != its_text)
        .unwrap_or_default()
        .chars()
        .take(LONGEST_SURROUNDINGS)
        .collect()
}

/// `None` if the locator still finds its element, or if the sighting is of another part of the page.
/// `old` and `clean` have been through the same filter. Locators are drafted on those, and run on the real page.
pub(super) fn diagnose(
    search: &SuiteSearch,
    sighting: &Sighting,
    [old, clean]: [&Snapshot; 2],
    now: &Now,
) -> Result<Option<Finding>> {
    let (start, locator, query) = (now.reply.start, &search.locator, search.locator.query()?);
    let old = visible_from(old, sighting.start)?;
    let (raw, new) = (visible_from(&now.raw, start)?, visible_from(clean, start)?);
    let before = sighting.elements.iter().map(|number| old.element(*number)).collect::<Result<Vec<_>>>()?;
    let Some(&first) = before.first() else { return Ok(None) };
    let found: Vec<_> = now.reply.given.iter().filter_map(|number| new.element(*number).ok()).collect();
    let run = |query: &Query, start: Option<Element<'_>>| {
        let found = match start {
            Some(start) => raw.element(new.number(start)?).ok()?.all(query),
            None => raw.document.all(query),
        };
        found
            .ok()?
            .into_iter()
            .map(|element| new.element(raw.number(element)?).ok())
            .collect::<Option<Vec<_>>>()
    };
    let scopes = [
        sighting.start.map(|number| old.element(number)).transpose()?,
        start.map(|number| new.element(number)).transpose()?,
    ];
    let wanted = if search.many { Wanted::All } else { Wanted::First };
    let mut finding = Finding {
        locator: locator.clone(),
        place: sighting.place.clone(),
        glance: sighting.glance.clone(),
        before: described(first),
        surroundings: surroundings(first),
        instead: found.first().copied().map(described),
        ..Finding::default()
    };
    let is_late = found.is_empty()
        && !locator.by.contains("link")
        && run(&query, scopes[1]).is_some_and(|found| !found.is_empty());
    if is_late {
        let reason = "the element came after the search: wait for it".to_owned();
        return Ok(Some(Finding { verdict: RepairStatus::Late, reason, ..finding }));
    }
    let case = Case { query: &query, wanted, scopes, before, found, run: &run };
    let outcome = Repairer::new(&old.document, &new.document).judge(&case);
    if outcome.is_found {
        return Ok(None);
    }
    // A driver takes only CSS from a shadow root, and there `:scope` matches nothing.
    let in_shadow = start.is_some_and(|start| now.raw.rows[start].shadow);
    let usable = |all: &[Query]| {
        let mut all: Vec<_> = all.iter().flat_map(|query| locator.like(query)).collect();
        // The locator itself may be the best for a list that has changed, and then no form of it is a change.
        if all.first() == Some(locator) {
            all.clear();
        }
        all.retain(|by| !in_shadow || by.by != By::XPATH && !by.value.contains(":scope"));
        all.retain(|by| by != locator);
        all
    };
    (finding.verdict, finding.reason) = (outcome.status, outcome.reason);
    if let Some(repair) = outcome.offers.first()
        && finding.is_sure()
    {
        finding.repairs = usable(&repair.locators);
        if finding.repairs.is_empty() {
            finding.verdict = RepairStatus::Unsure;
            finding.reason = "no locator that the driver takes there finds just its elements".to_owned();
        } else {
            finding.renames.clone_from(&repair.renames);
        }
    }
    for offer in outcome.offers {
        let mut locators = usable(&offer.locators).into_iter();
        finding.candidates.push(Candidate {
            element: described(offer.element),
            locator: locators.next(),
            others: locators.collect(),
            renames: offer.renames,
            drops: offer.drops,
            is_same_to_user: offer.is_same_to_user,
            reason: offer.reason,
            ..Candidate::default()
        });
    }
    if case.found.is_empty() {
        finding.cause = cause(&new, scopes[1], locator).unwrap_or_default();
    }
    Ok(Some(finding))
}

/// The step at which the locator loses its element, and the nearest miss.
fn cause(page: &Page, scope: Option<Element<'_>>, locator: &By) -> Option<String> {
    let starts = scope.map(|scope| [scope]);
    let start = page.document.start_at(starts.as_ref().map(<[_; 1]>::as_slice));
    let why = crate::Explanation::new(&start, &locator.query().ok()?, (1..).into()).ok()??;
    let lost = why
        .stages
        .iter()
        .find(|stage| stage.is_loss)
        .map(|stage| format!("nothing is left after `{}`", stage.text));
    let near = why
        .near_misses
        .first()
        .map(|miss| format!("nearest is {}: {}", miss.start_tag, miss.difference.replace('\n', "; ")));
    Some(lost.into_iter().chain(near).collect::<Vec<_>>().join("; "))
}
