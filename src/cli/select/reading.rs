//! Reads no more of a file than the queries and the output need.

use std::path::Path;
use std::sync::Arc;

use super::Job;
use super::records::Table;
use crate::Document;
use crate::cli::args::{Output, Select};
use crate::cli::files::read;
use crate::cli::queries::Asked;
use crate::cli::report::Failure;
use crate::compile::reads::Content;
use crate::engine::document::Part;
use crate::engine::extract::{Demand, part_for};

/// `None` is the whole of each file.
pub fn needed_part(arguments: &Select, asked: &[Asked], table: Option<&Table>) -> Option<Arc<Part>> {
    // `--no-index` is the reference, and `--base` and `--rows` read what no query names.
    if arguments.no_index || arguments.base.is_some() || arguments.rows {
        return None;
    }
    let content = match arguments.output {
        Output::Count => Content::Unread,
        Output::Text => Content::Nodes,
        Output::Html | Output::Inner | Output::Readable => Content::Markup,
        Output::Path | Output::Role | Output::Name | Output::Aria => return None,
    };
    let mut demands: Vec<Demand<'_>> = Vec::new();
    for query in asked.iter().filter_map(|asked| asked.query.as_ref().ok()) {
        match table {
            Some(table) => demands.extend(
                table.fields.iter().map(|(_, field)| Demand { queries: vec![query, field], content }),
            ),
            None => demands.push(Demand { queries: vec![query], content }),
        }
    }
    part_for(demands)
}

impl Job<'_> {
    pub fn load(&self, path: &Path) -> Result<Document, Failure> {
        let (loader, bytes) = read(&self.loader, path)?;
        let document = loader.only(self.part.clone()).decode(&bytes)?;
        if self.part.is_none() || !self.needs_explanation(&document) {
            return Ok(document);
        }
        drop(document);
        Ok(loader.decode(&bytes)?)
    }

    /// An explanation looks at all of the page.
    fn needs_explanation(&self, document: &Document) -> bool {
        let Some(expected) = self.arguments.expect else { return false };
        let mut queries = self.asked.iter().filter_map(|asked| asked.query.as_ref().ok());
        queries.any(|query| document.select(query).is_ok_and(|found| !expected.contains(found.len())))
    }
}
