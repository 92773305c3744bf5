//! Reading HTML: a scanner feeds html5ever's tree builder, and a sink builds the tree.

mod item;
mod needs;
mod partial;
mod raw;
mod references;
mod scanner;
mod sink;
mod strays;

use encoding_rs::Encoding;
use html5ever::interface::TreeSink;
use html5ever::tokenizer::{BufferQueue, Tokenizer, TokenizerOpts};
use html5ever::{ParseOpts, QualName, TokenizerResult, local_name, ns};

use super::{Loader, NODE_BYTES, kind, sniff, with_line_feeds};
use crate::diagnostic::Result;
use crate::engine::document::state::States;
use crate::engine::document::store::Store;
use crate::engine::document::{Document, tree};
use crate::markup::Markup;
use needs::Needs;
use sink::{Found, Sink};
use strays::StrayFilter;

/// The limits are checked after each piece, since html5ever cannot be stopped within one.
const PIECE_BYTES: usize = 8 * 1024;

/// The document, and the encoding that its first `<meta>` for one declares.
pub(super) fn parse(text: &str, loader: &Loader) -> Result<(Document, Option<&'static Encoding>)> {
    let found = Found::default();
    let is_fragment = loader.fragment || loader.finds_fragments && kind::starts_with_table_part(text);
    if is_fragment && loader.part.is_some() {
        return parse(text, &loader.only(None));
    }
    let needs = Needs::new(loader.part.as_deref());
    let mut store = Store::build(|dom| {
        let mut options = ParseOpts::default();
        options.tree_builder.scripting_enabled = loader.scripting;
        let sink = Sink::new(dom, loader, &found, &needs, text.len());
        let context = QualName::new(None, ns!(html), local_name!("div"));
        let parser = match is_fragment {
            true => html5ever::parse_fragment(sink, options, context, Vec::new(), loader.scripting),
            false => html5ever::parse_document(sink, options),
        };
        let goes_on = || found.error.borrow().is_none() && !found.needs_whole.get();
        let filter = StrayFilter::new(parser.tokenizer.sink, &found, is_fragment);
        let mut contents = if loader.scans && scanner::can_scan(text) {
            scanner::scan(&with_line_feeds(text), &filter, &needs, goes_on);
            filter.builder.sink.finish()
        } else {
            // html5ever would drop a U+FEFF at the start of each piece.
            let tokenizer =
                Tokenizer::new(filter, TokenizerOpts { discard_bom: false, ..Default::default() });
            let (input, mut rest) = (BufferQueue::default(), text);
            while !rest.is_empty() && goes_on() {
                let (piece, after) = (PIECE_BYTES..rest.len())
                    .find_map(|end| rest.split_at_checked(end))
                    .unwrap_or((rest, ""));
                input.push_back(piece.into());
                while !matches!(tokenizer.feed(&input), TokenizerResult::Done) {}
                rest = after;
            }
            tokenizer.end();
            tokenizer.sink.builder.sink.finish()
        };
        if is_fragment {
            strays::finish_fragment(dom, &mut contents);
        }
        found.error.take().map_or(Ok(contents), Err)
    })?;
    if found.needs_whole.get() {
        return parse(text, &loader.only(None));
    }
    store.nodes = found.nodes.get();
    let document = Document {
        scripting: loader.scripting,
        quirks: found.quirks.get(),
        is_fragment,
        parsed_forms: found.forms.take().into(),
        doctype: found.doctype.take(),
        dropped_tags: found.dropped.take(),
        warnings: sniff::doubtful_text(text).into_iter().collect(),
        ..Document::around(store, Markup::Html)
    };
    if found.selected_content.get() {
        fill_selected_content(&document, loader)?;
    }
    Ok((document, found.encoding.get()))
}

/// A browser copies the chosen option of a `<select>` into its `<selectedcontent>`.
fn fill_selected_content(document: &Document, loader: &Loader) -> Result<()> {
    let states = States::new(Markup::Html);
    let mut copied = 0;
    for select in document.root().iter_tag("select").collect::<Vec<_>>() {
        let outside_options = |holder: &crate::Element<'_>| {
            !tree::upwards(holder.raw).any(|element| element.name().local_part() == "option")
        };
        if let Some(holder) = select.iter_tag("selectedcontent").find(outside_options)
            && let Some(option) = states.chosen_option(select.raw).map(|option| document.element(option))
        {
            copied += option.iter().count() * NODE_BYTES;
            loader.check_expansion(copied)?;
            document.store.will_change();
            document.copy_content(option, holder)?;
        }
    }
    Ok(())
}
