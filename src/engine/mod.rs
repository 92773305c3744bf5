//! The engine: it reads, edits and writes documents, runs queries on them, and explains a miss. It knows no browsers.

pub(crate) mod aria;
pub(crate) mod assertions;
pub(crate) mod document;
pub(crate) mod eval;
pub(crate) mod explain;
pub(crate) mod extract;
pub(crate) mod form;
pub(crate) mod operators;
pub(crate) mod query;
pub(crate) mod search;
mod snapshots;
