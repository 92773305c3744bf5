//! JSON, with the comments that some readers allow.

use jsonc_parser::ast::Value;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed, inside};

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let options = ParseOptions { allow_single_quoted_strings: false, ..ParseOptions::default() };
    let parsed = parse_to_ast(out.text, &CollectOptions::default(), &options).or(Err(Malformed))?;
    add(out, &mut Vec::new(), &parsed.value.ok_or(Malformed)?);
    Ok(())
}

fn add(out: &mut Entries<'_>, keys: &mut Vec<String>, value: &Value<'_>) {
    match value {
        Value::StringLit(string) => {
            let span = string.range.start..string.range.end;
            let quoting = Quoting::within('"', Escapes::Json);
            let literal = Literal::parsed(out.text, inside(&span, 1), quoting, &string.value);
            out.add(keys.clone(), span, Literal { requoting: Some(quoting), ..literal });
        }
        Value::Array(array) => array.elements.iter().for_each(|item| add(out, keys, item)),
        Value::Object(object) => {
            for property in &object.properties {
                keys.push(property.name.as_str().to_owned());
                add(out, keys, &property.value);
                keys.pop();
            }
        }
        _ => {}
    }
}
