//! Explains a miss from the live page: hidden, in a frame, or any of the causes that a file can have.

use super::snapshot::{Page, Snapshot};
use crate::engine::explain::shown;
use crate::{Element, Expected, Interface, Query, Result};

/// What each query finds from the matches of the one before. `None` is the document.
pub(super) fn follow<'d>(
    page: &'d Page,
    starts: Option<&[usize]>,
    chain: &[Query],
) -> Result<Option<Vec<Element<'d>>>> {
    let mut found = starts
        .map(|starts| starts.iter().map(|start| page.element(*start)).collect::<Result<Vec<_>>>())
        .transpose()?;
    for query in chain {
        found = Some(page.document.start_at(found.as_deref()).elements(query, false)?);
    }
    Ok(found)
}

pub(super) fn explain(
    snapshot: &Snapshot,
    starts: Option<&[usize]>,
    chain: &[Query],
    expected: Expected,
    interface: Interface,
) -> Result<String> {
    let page = snapshot.page()?;
    // A link of the chain that finds nothing is the cause, whatever follows it.
    let is_lost =
        |end: &usize| matches!(follow(&page, starts, &chain[..*end]), Ok(Some(found)) if found.is_empty());
    let lost = (1..=chain.len()).find(is_lost);
    let chain = &chain[..lost.unwrap_or(chain.len())];
    let Some((query, earlier)) = chain.split_last() else { return Ok(String::new()) };
    let reached = follow(&page, starts, earlier)?;
    let Some(mut why) =
        crate::Explanation::new(&page.document.start_at(reached.as_deref()), query, expected)?
    else {
        // One match was expected, and it could not be acted on. Or it has come only now.
        let found = follow(&page, starts, chain)?.unwrap_or_default();
        return Ok(found
            .first()
            .map(|only| format!("the page now has {}\n  at {}", shown((*only).into()), only.path()))
            .unwrap_or_default());
    };
    if lost.is_some() {
        let notes = hidden(snapshot, &page, starts, chain)?.into_iter().chain(framed(snapshot, &page, chain));
        why.warnings.splice(..0, notes.map(|note| crate::Warning::new("out-of-reach", note)));
    }
    Ok(why.worded_for(interface).to_string())
}

fn hidden(
    snapshot: &Snapshot,
    page: &Page,
    starts: Option<&[usize]>,
    chain: &[Query],
) -> Result<Option<String>> {
    let revealed = snapshot.revealed()?;
    let first = follow(&revealed, starts, chain)?
        .unwrap_or_default()
        .first()
        .and_then(|first| revealed.number(*first));
    let Some(element) = first.map(|number| page.element(number)).transpose()? else { return Ok(None) };
    Ok(element.hiding().map(|(cause, how)| {
        format!(
            "{} would match, but it is hidden by {}, which {how}",
            shown(element.into()),
            shown(cause.into())
        )
    }))
}

fn framed(snapshot: &Snapshot, page: &Page, chain: &[Query]) -> Option<String> {
    snapshot.frames.iter().find_map(|(number, inner)| {
        let (frame, content) = (shown(page.element(*number).ok()?.into()), inner.page().ok()?);
        if follow(&content, None, chain).ok()??.is_empty() {
            return framed(inner, &content, chain).map(|note| format!("within the frame {frame}, {note}"));
        }
        Some(format!("there is a match in the frame {frame}: switch the driver to that frame first"))
    })
}
