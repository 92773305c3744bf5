//! Compiles queries over HTML and XML. A translation selects exactly what its query selects, or is refused with the reason.
//!
//! ```text
//! elkweri ────┐                                    ┌─ XPath 1.0 ─► Selenium, lxml
//! CSS ────────┤ parse       normalise       lower  ├─ CSS ───────► Selenium, querySelectorAll
//! XPath ──────┼───────► IR ──────────► IR ─────────┼─ a chain ───► Playwright
//! etree ──────┤                                    └─ eval ─┬─ the index: all steps
//! Playwright ─┤                                             └─ sxd-xpath: values, or all with `without_index`
//! Rust ───────┘
//! ```
//!
//! A [`Query`] is parsed from any of the five languages, or built from [`tags`]. It translates
//! with [`to_xpath`](Query::to_xpath), [`to_css`](Query::to_css) or a [`Translator`]. On a
//! [`Document`] or an [`Element`] it gives a [`Selection`].
//!
//! ```
//! use elkweri::{Document, Query, tags::*};
//!
//! let query = Query::parse("page // p < span")?;
//! assert_eq!(query.to_xpath()?, "//p[child::span]");
//! assert_eq!(query.to_css()?, "p:has(> span)");
//!
//! let page = Document::parse_html("<p id=a>one</p><p id=b>two <span>three</span></p>")?;
//! assert_eq!(page.select(&query)?.values("id"), ["b"]);
//! assert_eq!((&page >> p() ^ p()).select()?.texts(), ["two three"]);
//!
//! // In a test, a failure says where the matches were lost and shows the near misses.
//! page.assert_text("p('#a')", "one");
//! # Ok::<(), elkweri::Error>(())
//! ```
//!
//! The source has four layers, and each imports only from those before it.
//!
//! | Folder | Does | Its main types |
//! | --- | --- | --- |
//! | `compile` | parses with nom, normalises the IR, and lowers it | [`Translator`], [`Expr`] |
//! | `engine` | reads with html5ever into sxd-document, searches, and explains | [`Query`], [`Document`], [`Selection`] |
//! | `locators` | suggests and repairs locators | [`Suggester`], [`Repairer`] |
//! | `browser` | searches and acts on a running page, and keeps a suite alive | [`live`] |
//!
//! | Feature | Gives |
//! | --- | --- |
//! | `cli` (default) | the `elkweri` command |
//! | `url` (with `cli`) | `Base`, which makes addresses absolute |
//! | `upkeep` (with `cli`) | the `upkeep` module: a suite's memory, and fixes to its source |
//! | `selenium` | the `selenium` module: queries through thirtyfour |

#[doc(hidden)]
pub mod bridge;
mod browser;
#[cfg(feature = "cli")]
pub mod cli;
mod compile;
mod diagnostic;
mod engine;
mod locators;
mod markup;

pub use browser::live;
#[cfg(feature = "selenium")]
#[doc(inline)]
pub use browser::live::selenium;
#[cfg(feature = "upkeep")]
pub use browser::upkeep;
pub use compile::binding::Binding;
pub use compile::expr::{Expr, tags};
pub use compile::ir::Wording;
pub use compile::parse::Language;
pub use compile::pattern::Pattern;
pub use compile::translate::{Target, Translation, Translator, css_to_lxml_xpath};
pub use diagnostic::{Error, ErrorKind, Interface, Result, Warning};
#[cfg(feature = "url")]
pub use engine::document::Base;
pub use engine::document::{Document, Element, Loader, Node, NodeKind, Serializer, Stream};
pub use engine::explain::{Expected, Explanation, Sighting, Stage};
pub use engine::extract::{Extracted, Extractor};
pub use engine::operators::Search;
pub use engine::query::{IntoQuery, Query, Variable};
pub use engine::search::{Cell, ElementPath, Fields, Handle, Record, Selection, Value};
pub use locators::repair::{Repair, RepairStatus, Repairer};
pub use locators::suggest::{Suggester, Suggestion};
pub use markup::Markup;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
