//! TOML.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed, inside};

const BASIC: Quoting = Quoting::within('"', Escapes::CodePoints);
const LITERAL: Quoting = Quoting::within('\'', Escapes::Raw);

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let table = DeTable::parse(out.text).or(Err(Malformed))?;
    add_table(out, &mut Vec::new(), table.get_ref());
    Ok(())
}

fn add_table(out: &mut Entries<'_>, keys: &mut Vec<String>, table: &DeTable<'_>) {
    for (key, value) in table {
        keys.push(key.get_ref().to_string());
        add(out, keys, value);
        keys.pop();
    }
}

fn add(out: &mut Entries<'_>, keys: &mut Vec<String>, value: &Spanned<DeValue<'_>>) {
    match value.get_ref() {
        DeValue::String(string) => {
            let literal = literal(out.text, &value.span(), string);
            out.add(keys.clone(), value.span(), literal);
        }
        DeValue::Array(items) => items.iter().for_each(|item| add(out, keys, item)),
        DeValue::Table(table) => add_table(out, keys, table),
        _ => {}
    }
}

fn literal(text: &str, span: &Range<usize>, value: &str) -> Literal {
    let spelled = &text[span.clone()];
    let quoting = if spelled.starts_with('"') { BASIC } else { LITERAL };
    let quotes = if spelled.starts_with("\"\"\"") || spelled.starts_with("'''") { 3 } else { 1 };
    Literal { requoting: Some(BASIC), ..Literal::parsed(text, inside(span, quotes), quoting, value) }
}
