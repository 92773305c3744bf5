//! `--field`, `--rows` and `--csv`

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::{Cell, Error, ErrorKind, Fields, Query, Record, Selection, Warning};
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
    has_mark: bool,
    /// With `--rows`, the columns of the CSV, once the first table has given them.
    columns: Option<OnceLock<Vec<String>>>,
    /// The warnings that have been given.
    told: Mutex<Vec<Warning>>,
}

impl Table {
    /// `None` if no fields are asked for.
    pub fn new(arguments: &Select, names_files: bool) -> Result<Option<Self>, Failure> {
        let invalid = |message| Failure::Own(ErrorKind::Syntax, message);
        let mut fields = arguments.base.iter().cloned().fold(Fields::new(), Fields::base);
        for field in &arguments.field {
            let (name, text) = field
                .split_once('=')
                .ok_or_else(|| invalid(format!("the field `{field}` has no query: write NAME=QUERY")))?;
            if names_files && name.trim_end_matches("[]") == FILE {
                return Err(invalid(format!(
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
        Ok((arguments.rows || !arguments.field.is_empty()).then_some(Self {
            fields,
            has_mark: arguments.bom,
            columns: arguments.rows.then(OnceLock::new),
            told: Mutex::default(),
            is_csv: arguments.csv,
            names_files,
            filled,
        }))
    }

    pub fn print_header(&self, report: &mut Report) {
        if self.is_csv && self.columns.is_none() {
            self.print_names(self.fields.iter().map(|(name, _)| name), report);
        }
    }

    fn print_names<'a>(&self, names: impl Iterator<Item = &'a str>, report: &mut Report) {
        let names = self.names_files.then_some(FILE).into_iter().chain(names);
        report.print(format_args!(
            "{}{}",
            if self.has_mark { "\u{FEFF}" } else { "" },
            csv_line(names.map(as_text))
        ));
    }

    /// Whether the first file must be done before the next is begun.
    pub fn needs_order(&self) -> bool {
        self.is_csv && self.columns.is_some()
    }

    /// `checks` also looks for what is doubtful in the fields, which costs a search for each.
    pub fn print(
        &self,
        matches: &Selection<'_>,
        file: &str,
        checks: bool,
        report: &mut Report,
    ) -> crate::Result<()> {
        let records = if self.columns.is_some() { matches.rows()? } else { matches.records(&self.fields)? };
        for record in &records {
            for ((_, cell), filled) in record.iter().zip(&self.filled) {
                if cell.is_filled() {
                    filled.store(true, Relaxed);
                }
            }
            self.check_columns(record, report)?;
            report.print(self.line(record, file));
        }
        // That a field found nothing is known only after the last file.
        let warnings = if checks { self.fields.warnings(matches, &records) } else { Vec::new() };
        let mut told = self.told.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in warnings.into_iter().filter(|warning| warning.code() != "empty-field") {
            if !told.contains(&warning) {
                report.warn("", worded(&warning));
                told.push(warning);
            }
        }
        Ok(())
    }

    fn check_columns(&self, row: &Record, report: &mut Report) -> crate::Result<()> {
        let Some(columns) = &self.columns else { return Ok(()) };
        let names = || row.iter().map(|(name, _)| name);
        if self.names_files && names().any(|name| name == FILE) {
            return Err(Error::new(
                ErrorKind::Evaluation,
                format!("the column `{FILE}` would hide each record's file"),
            )
            .with_help("pass `--no-filename`"));
        }
        let first = || {
            self.print_names(names(), report);
            names().map(str::to_owned).collect()
        };
        if self.is_csv && !columns.get_or_init(first).iter().eq(names()) {
            return Err(Error::new(
                ErrorKind::Evaluation,
                "the tables have different columns, and a CSV has one header",
            )
            .with_help("select one kind of table, or leave out `--csv`"));
        }
        Ok(())
    }

    fn line(&self, record: &Record, file: &str) -> String {
        let file = self.names_files.then(|| Cell::Text(file.to_owned()));
        let cells = file.iter().map(|file| (FILE, file)).chain(record.iter());
        if self.is_csv {
            return csv_line(cells.map(|(_, cell)| match cell {
                Cell::Text(text) => as_text(text),
                other => match json!(other) {
                    Value::Null => String::new(),
                    value => value.to_string(),
                },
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
