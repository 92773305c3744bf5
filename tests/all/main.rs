//! The tests that need nothing but Rust. They are one program, so that they link once.

mod advice;
mod aria;
mod assertions;
mod basket;
#[cfg(feature = "cli")]
mod command;
mod comparing;
mod conversation;
mod corners;
mod documented;
mod editing;
mod elements;
mod encodings;
mod errors;
mod evaluation;
mod explanations;
mod extracting;
mod files;
#[cfg(feature = "upkeep")]
mod fixing;
mod forms;
mod grammars;
mod layers;
mod limits;
mod older_goals;
mod patterns;
mod playwright;
mod properties;
mod records;
mod repairing;
mod roles;
mod saving;
mod serializing;
mod slips;
mod streaming;
mod suggesting;
mod support;
mod translations;
#[cfg(feature = "upkeep")]
mod upkeep;
#[cfg(feature = "upkeep")]
mod watching;
mod writing;
mod xml;
