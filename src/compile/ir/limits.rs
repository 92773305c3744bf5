//! The limits on a query. Those on a document belong to its [`Loader`](crate::Loader).

use crate::diagnostic::{Error, Result, Span};

const MAX_QUERY_BYTES: usize = 64 * 1024;
/// Checked where a query is built. It makes every later recursion over the IR safe.
pub(crate) const MAX_NESTING: usize = 64;
const MAX_TRANSLATION_BYTES: usize = 1024 * 1024;

pub(crate) fn check_length(bytes: usize) -> Result<()> {
    if bytes > MAX_QUERY_BYTES {
        return Err(Error::limit("the query is longer than the limit of 64 KiB")
            .with_help("split it into several queries"));
    }
    Ok(())
}

pub(crate) fn too_deep() -> Error {
    Error::limit(format!("the query nests deeper than the limit of {MAX_NESTING} levels"))
        .with_help("select in stages: a selection can be queried further")
}

pub(crate) fn check_nesting(depth: usize, span: Span) -> Result<()> {
    if depth > MAX_NESTING { Err(too_deep().at(span)) } else { Ok(()) }
}

/// Back ends call this as they build, with a lower bound of the size, so that a translation
/// that doubles with each step is refused before it fills the memory.
pub(crate) fn check_translation(bytes: usize) -> Result<()> {
    if bytes > MAX_TRANSLATION_BYTES {
        return Err(Error::limit("the translation would be longer than the limit of 1 MiB")
            .with_help("each union inside a path and each `of S` repeats a part of the query; use fewer"));
    }
    Ok(())
}
