//! Reading XML.

mod builder;
mod dtd;
mod entities;
mod input;
mod open;
mod recover;
mod scope;
mod source;
mod stream;

use super::{Loader, position, with_line_feeds};
use crate::diagnostic::{Control, Error, ErrorKind, Result, advice};
use crate::engine::document::Document;
use crate::engine::document::store::{Contents, Sections, Store};
use crate::markup::Markup;
use builder::Builder;
use recover::Mender;
use scope::Scope;
use source::Gaps;
pub(in crate::engine::document) use source::{Source, Unread};
pub use stream::Stream;

pub(super) fn parse(text: &str, loader: &Loader) -> Result<Document> {
    if loader.recover {
        let (mut mender, mut mended) = (Mender::default(), String::with_capacity(text.len()));
        let whole = mender.feed(text, &mut mended);
        let warnings = mender.finish(&text[whole..], &mut mended);
        let mut document = parse_strictly(&mended, loader)?;
        document.warnings.splice(..0, warnings);
        return Ok(document);
    }
    parse_strictly(text, loader)
}

fn parse_strictly(text: &str, loader: &Loader) -> Result<Document> {
    let mut scope = Scope::new(loader);
    let (document, gaps) = build(text, &mut scope)
        .map_err(|(error, offset)| malformed(error, position(text, offset), loader))?;
    let source =
        || Source { text: text.into(), gaps, loader: loader.clone(), has_mark: false, is_utf8: false };
    Ok(Document {
        warnings: scope.entities.warnings,
        // A part of a document is never saved.
        source: loader.part.is_none().then(source).map(Box::new),
        bindings: scope.bindings.into(),
        ..document
    })
}

/// An error, and the offset at which it was met.
type Fault = (Error, usize);

fn build(text: &str, scope: &mut Scope) -> Result<(Document, Gaps), Fault> {
    let (mut doctype, mut offset, mut gaps, mut nodes) = (String::new(), 0, Gaps::default(), 0);
    let mut cdata = Sections::default();
    let store = Store::build(|dom| {
        let mut builder = Builder::new(dom, scope, text);
        let outcome = builder.document();
        (doctype, offset) = (with_line_feeds(builder.doctype).into_owned(), builder.offset);
        (gaps, nodes, cdata) = (builder.gaps, builder.nodes, builder.cdata);
        outcome.map(|()| Contents::default())
    });
    let mut store = store.map_err(|error| (error, offset))?;
    (store.nodes, store.cdata) = (nodes, cdata.into());
    Ok((Document { doctype, ..Document::around(store, Markup::Xml) }, gaps))
}

fn malformed(error: Error, (line, column): (usize, usize), loader: &Loader) -> Error {
    if error.kind() != ErrorKind::Document {
        return error;
    }
    let error =
        Error::document(format!("malformed XML at line {line}, column {column}: {}", error.message()));
    if loader.recover {
        return error.with_help("recovery does not guess at this: correct the file");
    }

    let slips = "a bare `&`, HTML's entities, control characters and a cut-off end";
    error.with_help(advice![Control::Recover, " mends the usual slips: ", slips])
}
