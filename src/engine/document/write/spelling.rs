//! Writes a start tag as the source spelled it, but for what has changed.

use rustc_hash::FxHashMap;

use super::originals::{Original, Originals};
use super::tags::Tag;
use super::unread::{common_ends, lost};
use super::xml::write_value;
use crate::diagnostic::Result;
use crate::engine::document::read::tokens;
use crate::engine::document::tree::{self, Key};
use crate::markup::{Markup, is_space};

/// An attribute in the source.
struct Spelled<'o> {
    /// The space before it, its name, and the `=` with any space around that.
    lead: &'o str,
    quoted: &'o str,
}

/// The attributes in a start tag by name, and what follows the last.
fn split(start_tag: &str) -> (FxHashMap<&str, Spelled<'_>>, &str) {
    let mut rest = &start_tag[1 + tokens::name(start_tag).len()..];
    let mut all = FxHashMap::default();
    while let Some(open) = rest.find(['"', '\''])
        && let Some(length) = rest[open + 1..].find(&rest[open..=open])
    {
        let (lead, quoted) = (&rest[..open], &rest[open..open + length + 2]);
        all.insert(lead.trim_matches(|c| is_space(c) || c == '='), Spelled { lead, quoted });
        rest = &rest[lead.len() + quoted.len()..];
    }
    (all, rest)
}

/// Writes all but the end of the tag, and gives the end that it had: `>` or `/>`, after any space.
pub(super) fn write_start<'o>(
    tag: &Tag<'_>,
    original: Option<&Original<'o>>,
    originals: &Originals<'_>,
    out: &mut String,
) -> Result<&'o str> {
    let (spelled, end) = original.map_or((FxHashMap::default(), ""), |original| split(original.start_tag));
    let values: FxHashMap<String, &str> = original
        .into_iter()
        .flat_map(|original| original.element.attributes())
        .map(|attribute| (tree::attribute_name(attribute, Markup::Xml).qualified(), attribute.value()))
        .collect();
    let keeps_defaults = original.is_some_and(|original| tokens::name(original.start_tag) == tag.name);
    let mut quote = '"';
    out.extend(["<", &tag.name]);
    for (name, value) in &tag.attributes {
        let is_unchanged = values.get(name) == Some(&&**value);
        match spelled.get(&**name) {
            None if is_unchanged && keeps_defaults => continue,
            None => out.extend([" ", name, "="]),
            Some(Spelled { lead, quoted }) => {
                quote = if quoted.starts_with('"') { '"' } else { '\'' };
                out.push_str(lead);
                let gaps = originals
                    .document
                    .source
                    .as_ref()
                    .map(|source| &source.gaps.attributes)
                    .filter(|gaps| !gaps.is_empty());
                let has_unread = gaps.zip(original).is_some_and(|(gaps, original)| {
                    gaps.contains(&(Key::of(original.element), name.clone()))
                });
                // A value that was made from the old one lacks the reference. One that is all new replaces it.
                if let Some(old) =
                    values.get(name).filter(|old| has_unread && !is_unchanged && !old.is_empty())
                {
                    let (start, end) = common_ends(old, value);
                    if 2 * (start + end) >= old.len() || value.contains(old) {
                        return Err(lost(&format!("an entity in the edited attribute `{name}`")));
                    }
                }
                // The doctype may have rules for the values of one element that another lacks.
                if is_unchanged && (keeps_defaults || has_unread || quoted[1..quoted.len() - 1] == **value) {
                    out.push_str(quoted);
                    continue;
                }
            }
        }
        write_value(value, quote, out);
    }
    Ok(end)
}
