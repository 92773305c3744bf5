//! Reading XML.

mod builder;
mod dtd;
mod entities;
mod scope;

use std::borrow::Cow;

use super::{Loader, position};
use crate::document::Document;
use crate::document::store::{Contents, Store};
use crate::error::{Error, ErrorKind, Result};
use crate::markup::Markup;
use builder::Builder;
use scope::Scope;

pub(super) fn parse(text: &str, loader: &Loader) -> Result<Document> {
    let mut scope = Scope::new(loader);
    let document =
        build(text, &mut scope).map_err(|(error, offset)| malformed(error, position(text, offset)))?;
    Ok(Document { warnings: scope.entities.warnings, ..document })
}

/// An error, and the offset at which it was met.
type Fault = (Error, usize);

fn build(text: &str, scope: &mut Scope) -> Result<Document, Fault> {
    let (mut doctype, mut offset) = (String::new(), 0);
    let store = Store::build(|dom| {
        let mut builder = Builder::new(dom, scope, text);
        let outcome = builder.document();
        (doctype, offset) = (with_line_feeds(builder.doctype).into_owned(), builder.offset);
        outcome.map(|()| Contents::default())
    });
    Ok(Document { doctype, ..Document::around(store.map_err(|error| (error, offset))?, Markup::Xml) })
}

fn malformed(error: Error, (line, column): (usize, usize)) -> Error {
    if error.kind() != ErrorKind::Document {
        return error;
    }
    Error::document(format!("malformed XML at line {line}, column {column}: {}", error.message()))
        .with_help("if this is HTML, or should be read as leniently, pass `--html`")
}

/// XML reads each kind of line end as a line feed.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}
