//! The pages that a binding has open.
//!
//! A garbage collector cannot see how large a tree is, and JavaScript's frees nothing during a loop. So a
//! binding keeps each page's source, only the pages used last keep their trees, and another is read again on need.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;

use crate::{Document, Loader, Result};

/// The bytes of source whose trees are kept, and the number of pages that are kept whatever their size.
const MOST_BYTES: usize = 1 << 20;
const LEAST_PAGES: usize = 3;
/// What an empty tree counts for.
const PAGE_BYTES: usize = 4096;

pub(super) type SharedPage = Arc<Mutex<Document>>;

/// The page used last comes first.
static SHELF: Mutex<VecDeque<(u64, usize, SharedPage)>> = Mutex::new(VecDeque::new());

/// A page is only read, so a panic leaves it whole.
pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Deserialize)]
pub(super) struct LoadOptions {
    /// Whether the bytes are a string of the binding's, in UTF-8 whatever they declare.
    #[serde(default)]
    text: bool,
    #[serde(default)]
    recover: bool,
    /// Whether the text is a part of an HTML page.
    #[serde(default)]
    fragment: bool,
    markup: Option<String>,
    /// The file's name, which may say its markup.
    name: Option<String>,
}

pub(super) fn load(page: u64, source: &[u8], options: &LoadOptions) -> Result<SharedPage> {
    let markup = options.markup.as_deref().map(super::markup).transpose()?;
    let mut loader = Loader::new().recover(options.recover);
    if let Some(markup) = markup.or_else(|| crate::Markup::of_path(options.name.as_ref()?)) {
        loader = loader.markup(markup);
    }
    let document = match str::from_utf8(source) {
        Ok(text) if options.fragment => Document::parse_fragment(text),
        Ok(text) if options.text => loader.parse(text),
        _ => loader.decode(source),
    }?;
    let shared = Arc::new(Mutex::new(document));
    free(page);
    let mut shelf = lock(&SHELF);
    shelf.push_front((page, source.len() + PAGE_BYTES, Arc::clone(&shared)));
    let sizes = shelf.iter().scan(0, |total, (_, bytes, _)| {
        *total += bytes;
        Some(*total)
    });
    let kept = sizes.take_while(|total| *total <= MOST_BYTES).count().max(LEAST_PAGES);
    shelf.truncate(kept);
    Ok(shared)
}

pub(super) fn get(page: u64) -> Option<SharedPage> {
    let mut shelf = lock(&SHELF);
    let place = shelf.iter().position(|(number, ..)| *number == page)?;
    let entry = shelf.remove(place)?;
    let shared = Arc::clone(&entry.2);
    shelf.push_front(entry);
    Some(shared)
}

pub(super) fn free(page: u64) {
    lock(&SHELF).retain(|(number, ..)| *number != page);
}
