//! `--field` and `--csv`

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Cell, ErrorKind, Fields, Query, Record, Selection, Target, Translator};
use serde_json::{Value, json};

use crate::cli::args::Select;
use crate::cli::report::{Failure, Report, worded};

/// The column that says where a record came from.
const FILE: &str = "file";

pub struct Table {
    pub fields: Fields,
    is_csv: bool,
    names_files: bool,
    /// For each field, whether any record has had a value for it.
    filled: Vec<AtomicBool>,
}

impl Table {
    /// `None` if no fields are asked for.
    pub fn new(arguments: &Select, names_files: bool) -> Result<Option<Self>, Failure> {
        let own = |message| Failure::Own(ErrorKind::Syntax, message);
        let mut fields = arguments.base.iter().cloned().fold(Fields::new(), Fields::base);
        for field in &arguments.field {
            let (name, text) = field
                .split_once('=')
                .ok_or_else(|| own(format!("the field `{field}` has no query: write NAME=QUERY")))?;
            if names_files && name.trim_end_matches("[]") == FILE {
                return Err(own(format!(
                    "the field `{FILE}` would hide each record's file: rename it, or pass `--no-filename`"
                )));
            }
            let query = arguments.common.parse(text).map(|query| arguments.prepared(query));
            fields = match name.strip_suffix("[]") {
                Some(name) => fields.list(name, query),
                None => fields.field(name, query),
            }?;
        }
        let filled = fields.iter().map(|_| AtomicBool::new(false)).collect();
        Ok((!arguments.field.is_empty()).then_some(Self {
            fields,
            is_csv: arguments.csv,
            names_files,
            filled,
        }))
    }

    pub fn print_header(&self, report: &mut Report, has_mark: bool) {
        if self.is_csv {
            let names =
                self.names_files.then_some(FILE).into_iter().chain(self.fields.iter().map(|(name, _)| name));
            report.print(format_args!(
                "{}{}",
                if has_mark { "\u{FEFF}" } else { "" },
                csv_line(names.map(as_text))
            ));
        }
    }

    pub fn print(&self, matches: &Selection<'_>, file: &str, report: &mut Report) -> crate::Result<()> {
        for record in matches.records(&self.fields)? {
            for ((_, cell), filled) in record.iter().zip(&self.filled) {
                if *cell != Cell::Missing && *cell != Cell::List(Vec::new()) {
                    filled.store(true, Relaxed);
                }
            }
            report.print(self.line(&record, file));
        }
        Ok(())
    }

    fn line(&self, record: &Record, file: &str) -> String {
        let file = self.names_files.then(|| Cell::Text(file.to_owned()));
        let cells = file.iter().map(|file| (FILE, file)).chain(record.iter());
        if self.is_csv {
            return csv_line(cells.map(|(_, cell)| {
                match cell {
                    Cell::Text(text) => as_text(text),
                    other => Some(json!(other))
                        .filter(|value| !value.is_null())
                        .map(|value| value.to_string())
                        .unwrap_or_default(),
                }
            }));
        }
        Value::Object(cells.map(|(name, cell)| (name.to_owned(), json!(cell))).collect()).to_string()
    }

    /// The fields that no record has had a value for.
    pub fn empty_fields(&self) -> impl Iterator<Item = (&str, &Query)> {
        self.fields
            .iter()
            .zip(&self.filled)
            .filter(|(_, filled)| !filled.load(Relaxed))
            .map(|(field, _)| field)
    }

    /// What is doubtful in each field's query, such as `//a`, which is the same for every record.
    pub fn warn(&self, markup: crate::Markup, report: &mut Report) {
        for (name, query) in self.fields.iter() {
            let relative = Translator::new(Target::XPath).relative(true).markup(markup).translate(query);
            let leaves =
                relative.iter().flat_map(|own| own.warnings()).filter(|own| own.code() == "leaves-element");
            for warning in query.warnings(markup).into_iter().chain(leaves) {
                report.warn("", worded(&warning.about(&format!("the field `{name}`"))));
            }
        }
    }
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok() && text.ends_with(|c: char| c.is_ascii_digit());
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && !is_number { format!("'{text}") } else { text.to_owned() }
}

fn csv_line(cells: impl Iterator<Item = String>) -> String {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    let bytes = writer
        .write_record(cells)
        .ok()
        .and_then(|()| writer.into_inner().ok())
        .expect("writing to memory cannot fail");
    String::from_utf8_lossy(bytes.strip_suffix(b"\n").unwrap_or(&bytes)).into_owned()
}
