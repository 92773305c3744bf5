//! What a user sees without words: an icon, a theme, a rating or a price that is struck out.

use super::names::{Control, Name};
use crate::Element;
use crate::locators::page::words::{has_digit, is_utility, looks_generated, parts};

/// After one of these, the rest of a class is a value, as in `theme-dark`.
#[rustfmt::skip]
const DIMENSIONS: [&str; 22] = [
    "theme", "mode", "role", "type", "kind", "level", "size", "color", "colour", "priority", "prio", "severity",
    "tier", "plan", "lang", "sort", "stage", "phase", "grade", "variant", "icon", "flag",
];
const NEGATIONS: [&str; 5] = ["no", "not", "non", "out", "without"];
const NEGATING: [&str; 5] = ["un", "in", "non", "dis", "de"];
/// Tags that say something of their text. Those of one row say the same.
const MARKINGS: [&[&str]; 3] = [&["del", "s", "strike"], &["ins"], &["mark"]];

/// Whether the new class is another value of what the old one told, and not a new name for it.
pub(super) fn is_other_value(old: &str, new: &str) -> bool {
    let [was, is] = [old, new].map(parts);
    let shared = was.iter().zip(&is).take_while(|(one, other)| one == other).count();
    let is_kept = was[shared..].iter().all(|word| is.contains(word));
    let is_of_dimension = shared > 0 && DIMENSIONS.contains(&&*was[shared - 1]);
    let is_figure = shared > 0 && was.get(shared).is_some_and(|word| has_digit(word)) && !is_utility(old);
    let modifier = old.split_once("--").map(|(_, own)| parts(own)).unwrap_or_default();
    let negates = |one: &[String], other: &[String]| {
        let is_about_the_same = one.iter().any(|word| other.contains(word));
        one.iter().filter(|word| !other.contains(word)).any(|word| {
            let mut stems = NEGATING.iter().filter_map(|start| word.strip_prefix(start));
            is_about_the_same && NEGATIONS.contains(&&**word)
                || stems.any(|stem| other.iter().any(|own| own == stem))
        })
    };
    !is_kept && (is_of_dimension || is_figure)
        || !modifier.iter().all(|word| is.contains(word))
        || negates(&was, &is)
        || negates(&is, &was)
}

/// The words that may name the picture of an icon, or of a button that has only an icon.
fn picture(element: Element<'_>) -> Vec<String> {
    let is_icon = |own: &Element<'_>| matches!(own.local_name(), "i" | "span" | "svg" | "use" | "img");
    let is_wordless = !Name::of(element).text().contains(char::is_alphanumeric);
    if !is_wordless || Control::of(element).map_or(!is_icon(&element), |own| own != Control::Pressed) {
        return Vec::new();
    }
    let names = element.iter().filter(|own| *own == element || is_icon(own)).flat_map(|own| {
        let address = ["src", "href", "data-icon"].iter().find_map(|name| own.get(name));
        let file = address.and_then(|own| own.rsplit('/').next()?.split('.').next());
        own.classes().filter(|class| !is_utility(class)).chain(file)
    });
    // A class of one word beside longer ones is the set of icons, as in `fa fa-check`.
    let names: Vec<_> = names.filter(|name| !looks_generated(name)).map(parts).collect();
    let longest = names.iter().map(Vec::len).max().unwrap_or_default().min(2);
    names.into_iter().filter(|own| own.len() >= longest).filter_map(|mut own| own.pop()).collect()
}

/// The old picture and the new, if nothing says that they are the same.
pub(super) fn other_picture(elements: [Element<'_>; 2]) -> Option<[String; 2]> {
    let [was, is] = elements.map(picture);
    let differ = !was.is_empty() && !is.is_empty() && was.iter().all(|word| !is.contains(word));
    differ.then(|| [was.join(" "), is.join(" ")])
}

/// Whether the old tag marked its text in a way that the new one does not.
pub(super) fn is_unmarked(old: &str, new: &str) -> bool {
    MARKINGS.iter().any(|same| same.contains(&old) && !same.contains(&new))
}
