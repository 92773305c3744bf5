//! Finds what became of a remembered element on the page as it is now, and locators for it.

use super::records::{By, Candidate, Finding, Sighting, Verdict};
use crate::explain::shown;
use crate::live::protocol::Reply;
use crate::live::snapshot::{Page, Row, Snapshot};
use crate::markup::collapse;
use crate::repair::Fate;
use crate::suggest::words::looks_generated;
use crate::{Element, Repairer, Result, Target};

/// How many locators of each kind are kept, so that one can be found that suits every use of a literal.
const KEPT: usize = 4;
const LONGEST_TEXT: usize = 60;

/// The page as it is now, and the same without what must not be stored.
pub(super) struct Now<'a> {
    pub reply: &'a Reply,
    pub raw: &'a Snapshot,
    pub clean: &'a Snapshot,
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

/// `None` if the locator still finds its element, or if the sighting is of another part of the page.
pub(super) fn diagnose(
    locator: &By,
    many: bool,
    sighting: &Sighting,
    old: &Snapshot,
    now: &Now<'_>,
) -> Result<Option<Finding>> {
    let (start, found) = (now.reply.start, &now.reply.given);
    let old = visible_from(old, sighting.start)?;
    let (raw, new) = (visible_from(now.raw, start)?, visible_from(now.clean, start)?);
    let repairer = Repairer::new(&old.document, &new.document);
    let before = sighting.elements.iter().map(|number| old.element(*number)).collect::<Result<Vec<_>>>()?;
    let Some(&first) = before.first() else { return Ok(None) };
    let (mut counterparts, mut doubt, mut evidence) = (Vec::new(), None, String::new());
    for element in &before {
        match repairer.fate(*element) {
            Fate::Sure(counterpart, why) => {
                counterparts.push(counterpart);
                evidence = why;
            }
            Fate::Unsure(likely, why) => {
                doubt = doubt.or(Some((likely.into_iter().map(|(own, _)| own).collect(), why)))
            }
            Fate::Gone => doubt = doubt.or(Some((Vec::new(), "no element of this page is like it"))),
        }
    }
    counterparts.sort_by_key(|element| new.number(*element));
    let likeliest = doubt.as_ref().and_then(|(likely, _): &(Vec<_>, _)| likely.first());
    if counterparts
        .iter()
        .chain(likeliest)
        .any(|element| new.number(*element).is_some_and(|number| found.contains(&number)))
    {
        return Ok(None);
    }
    let scope = start.map(|start| new.element(start)).transpose()?;
    let searcher = Searcher {
        repairer: &repairer,
        raw: &raw,
        new: &new,
        start,
        scope,
        locator,
        in_shadow: start.is_some_and(|start| now.raw.rows[start].shadow),
    };
    let mut finding = Finding {
        locator: locator.clone(),
        before: described(first),
        instead: found.first().and_then(|number| new.element(*number).ok()).map(described),
        window: now.reply.window,
        ..Finding::default()
    };
    let numbers: Vec<_> = counterparts.iter().filter_map(|element| new.number(*element)).collect();
    let later = run(&raw, start, locator).unwrap_or_default();
    let shown_elements;
    (finding.verdict, finding.reason, shown_elements) = match doubt {
        Some((likely, why)) if likely.is_empty() && counterparts.is_empty() => {
            (Verdict::Gone, why.to_owned(), likely)
        }
        Some((likely, why)) => {
            (Verdict::Unsure, why.to_owned(), if likely.is_empty() { counterparts } else { likely })
        }
        None if found.is_empty()
            && !locator.by.contains("link")
            && (later == numbers || !many && later.first() == numbers.first()) =>
        {
            (Verdict::Late, "the element came after the search: wait for it".to_owned(), Vec::new())
        }
        None => {
            finding.repairs = searcher.locators(&counterparts);
            match finding.repairs.is_empty() {
                true => (
                    Verdict::Unsure,
                    "no one locator finds just its counterparts from where the search starts".to_owned(),
                    counterparts,
                ),
                false => (Verdict::Repaired, evidence, counterparts),
            }
        }
    };
    for element in shown_elements.into_iter().take(KEPT) {
        let bounds = new.number(element).map(|number| now.raw.rows[number].bounds).unwrap_or_default();
        let locator = (finding.verdict == Verdict::Unsure)
            .then(|| searcher.locators(&[element]).into_iter().next())
            .flatten();
        finding.candidates.push(Candidate { element: described(element), locator, bounds });
    }
    if found.is_empty() && finding.verdict != Verdict::Late {
        finding.cause = cause(&new, scope, locator).unwrap_or_default();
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

/// Drafts locators on the page that may be stored, and runs them on the real one.
struct Searcher<'a, 'd> {
    repairer: &'a Repairer<'d>,
    raw: &'a Page,
    new: &'a Page,
    start: Option<usize>,
    scope: Option<Element<'d>>,
    locator: &'a By,
    in_shadow: bool,
}

impl<'d> Searcher<'_, 'd> {
    /// The old locator's strategy or language comes first, unless it has nothing better than a position.
    fn locators(&self, elements: &[Element<'d>]) -> Vec<By> {
        let numbers: Vec<_> = elements.iter().filter_map(|element| self.new.number(*element)).collect();
        let is_exact = |by: &By| {
            // A driver takes only CSS from a shadow root, and there `:scope` matches nothing.
            let is_possible = !self.in_shadow || by.by != By::XPATH && !by.value.contains(":scope");
            is_possible && run(self.raw, self.start, by).as_ref() == Some(&numbers)
        };
        let own = Some(&*self.locator.by).filter(|by| matches!(*by, "id" | "name"));
        let alike = own.and_then(|by| {
            Some(By::new(
                by,
                elements
                    .first()?
                    .get(by)
                    .filter(|value| !looks_generated(value) && !value.contains(['"', '\\']))?,
            ))
        });
        let mut all: Vec<By> = alike.into_iter().filter(is_exact).collect();
        let drafts = self.repairer.suggester().alternatives(elements, self.scope);
        let languages = if self.locator.by == By::XPATH {
            [Target::XPath, Target::Css]
        } else {
            [Target::Css, Target::XPath]
        };
        for (is_positional, target) in
            [false, true].into_iter().flat_map(|kind| languages.map(|target| (kind, target)))
        {
            let kind = drafts
                .iter()
                .filter(|own| own.is_positional == is_positional && own.translation.target() == target);
            let locators =
                kind.filter_map(|own| own.translation.by().ok()).map(|(by, value)| By::new(by, value));
            all.extend(
                locators.filter(|by| !all.contains(by)).filter(is_exact).take(KEPT).collect::<Vec<_>>(),
            );
        }
        all
    }
}
