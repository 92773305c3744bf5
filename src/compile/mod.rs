//! The compiler: it parses each language into one IR, normalises that, and lowers it to a target. It knows no documents.

pub(crate) mod binding;
pub(crate) mod chain;
pub(crate) mod doubts;
pub(crate) mod expr;
pub(crate) mod ir;
pub(crate) mod lower;
mod mend;
pub(crate) mod normalise;
pub(crate) mod parse;
pub(crate) mod pattern;
pub(crate) mod query;
pub(crate) mod reads;
pub(crate) mod regexes;
pub(crate) mod translate;
