//! Tells what a person chose from what a build, a style framework or the day's data put there.

/// The prefixes under which libraries count or hash their ids and classes.
#[rustfmt::skip]
const GENERATORS: &[&str] = &[
    "css-", "sc-", "jss", "jsx-", "svelte-", "emotion-", "makestyles-", "ember", "ext-gen", "ext-comp", "gwt-uid",
    "yui_", "mui-", "radix-", "headlessui-", "react-aria", "react-select-", "ng-tns", "_ng", "j_id", "ui-id-",
    "mat-input-", "cdk-", "rc_", "el-id-", "uid-", "uuid",
];

/// The first words of classes that set a style or mark a passing state.
#[rustfmt::skip]
const UTILITIES: &[&str] = &[
    "m", "mt", "mb", "ml", "mr", "ms", "me", "mx", "my", "p", "pt", "pb", "pl", "pr", "ps", "pe", "px", "py", "w",
    "h", "d", "g", "z", "min", "max", "gap", "space", "col", "offset", "order", "flex", "grid", "items", "justify",
    "align", "self", "text", "font", "fw", "fs", "leading", "tracking", "bg", "border", "rounded", "shadow",
    "opacity", "ring", "outline", "overflow", "float", "pull", "top", "bottom", "left", "right", "inset", "cursor",
    "transition", "duration", "block", "inline", "relative", "absolute", "fixed", "sticky", "clearfix", "clear",
    "uppercase", "underline", "truncate", "bold", "italic", "center", "sr", "is", "has", "ng",
];

#[rustfmt::skip]
const STATES: &[&str] = &[
    "active", "current", "selected", "open", "closed", "show", "hide", "hidden", "visible", "hover", "focus",
    "focused", "disabled", "checked", "expanded", "collapsed", "loaded", "loading", "first", "last", "odd", "even",
];

/// `btnSave-all` gives `btn`, `save` and `all`.
pub(crate) fn parts(name: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for run in name.split(|c: char| !c.is_alphanumeric()) {
        let letters: Vec<char> = run.chars().collect();
        let joins =
            |a: &char, b: &char| a.is_numeric() == b.is_numeric() && !(a.is_lowercase() && b.is_uppercase());
        parts.extend(letters.chunk_by(joins).map(|part| String::from_iter(part).to_lowercase()));
    }
    parts
}

/// `css-1x2y3z`, `ember123`, `:r5:`, `kXbqLs` or a hash, in any part of a name or an address.
pub(crate) fn looks_generated(name: &str) -> bool {
    let is_noise = |part: &str| part.bytes().filter(u8::is_ascii_digit).count() >= 4 || is_scrambled(part);
    is_of_library(name)
        || has_no_word(name)
        || name
            .split(|c: char| !c.is_ascii_alphanumeric())
            .any(|part| is_noise(part) && !is_made_of_words(part))
}

/// Whether it has the form in which a library counts or hashes its names.
fn is_of_library(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let is_counted = |prefix: &&str| {
        lower.strip_prefix(prefix).is_some_and(|rest| {
            rest.contains(|c: char| c.is_ascii_digit()) || matches!(*prefix, "css-" | "sc-" | "svelte-")
        })
    };
    GENERATORS.iter().any(is_counted)
        || name.contains(":r") && name.ends_with(':')
        || name.starts_with("_r_")
        || name.contains('«')
}

/// Whether two ids are of one library's counter, as `ember12` and `ember47` are.
pub(crate) fn differ_by_counter(old: &str, new: &str) -> bool {
    let words = |name: &str| name.replace(char::is_numeric, "");
    is_of_library(old) && is_of_library(new) && words(old) == words(new)
}

/// Whether two classes are the same but for what a build has hashed: `Cart_total__x7Kq2` and `Cart_total__p9Zr4`.
pub(crate) fn differ_by_hash(old: &str, new: &str) -> bool {
    // CSS modules write `file_name__hash`, with a hash of five characters. Five small letters may as well be a word.
    let module = |class: &str| {
        let (name, hash) = class.rsplit_once("__")?;
        let is_word = hash.chars().all(|letter| letter.is_ascii_lowercase());
        (hash.len() == 5 && !is_word && name.contains('_') && !name.contains("__")).then(|| name.to_owned())
    };
    let letters = |part: &str| part.replace(char::is_numeric, "");
    let is_number = |part: &str| letters(part).is_empty();
    // Without a library's prefix, a hexadecimal part may be a colour or the key of a record.
    let is_hash = |part: &str| {
        is_scrambled(part)
            && !is_made_of_words(part)
            && (is_of_library(old) || !part.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let [old_parts, new_parts] = [old, new].map(|class| class.split(['-', '_']).collect::<Vec<_>>());
    let mut follows_hash = false;
    let is_same = |(one, other): (&&str, &&str)| {
        let is_line_number = follows_hash && is_number(one) && is_number(other);
        follows_hash = is_hash(one) && is_hash(other) && letters(one) != letters(other);
        one == other || follows_hash || is_line_number
    };
    module(old).is_some() && module(old) == module(new)
        || old_parts.len() == new_parts.len() && old_parts.iter().zip(&new_parts).all(is_same)
}

/// A short hash in several parts has no three letters in a row, and changes case as no word does: `a_Xb`, `q-Z7`.
fn has_no_word(name: &str) -> bool {
    let mut runs = name.split(|c: char| !c.is_alphabetic());
    name.contains(['_', '-'])
        && name.contains(char::is_uppercase)
        && name.contains(char::is_lowercase)
        && runs.all(|run| run.chars().count() < 3)
}

/// Whether it splits, at its capitals and digits, into words, abbreviations and small numbers: `btnOK`, `line1Address`.
fn is_made_of_words(part: &str) -> bool {
    const SHORT: [&str; 14] =
        ["at", "by", "db", "go", "id", "in", "is", "my", "no", "of", "ok", "on", "to", "up"];
    let joins = |a: &u8, b: &u8| {
        a.is_ascii_digit() == b.is_ascii_digit() && !(a.is_ascii_lowercase() && b.is_ascii_uppercase())
    };
    let pieces: Vec<&[u8]> = part.as_bytes().chunk_by(joins).collect();
    let is_word = |piece: &[u8]| {
        let vowels = piece.iter().filter(|byte| b"aeiouyAEIOUY".contains(byte)).count();
        piece.len() >= 3
            && vowels * 5 >= piece.len()
            && piece.iter().rev().take(2).all(u8::is_ascii_lowercase)
    };
    let fits = |(place, piece): (usize, &&[u8])| match piece {
        _ if piece[0].is_ascii_digit() => place > 0 && piece.len() <= 2,
        _ if piece.iter().all(u8::is_ascii_uppercase) => (2..=4).contains(&piece.len()),
        // Such as `btn` or `txt`.
        [_, _, _] if place == 0 && piece.iter().all(u8::is_ascii_lowercase) => true,
        // Such as `ec2` or `s3`, before a word.
        [_] | [_, _]
            if place == 0
                && piece[0].is_ascii_lowercase()
                && pieces.len() == 3
                && pieces[1].len() == 1
                && pieces[2].len() > 3 =>
        {
            is_word(pieces[2])
        }
        _ => is_word(piece) || SHORT.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(piece)),
    };
    let is_hexadecimal = part.bytes().all(|byte| byte.is_ascii_hexdigit());
    !is_hexadecimal && pieces.len() <= 1 + part.len() / 4 && pieces.iter().enumerate().all(fits)
}

/// People change between letters, digits and cases seldom, and write vowels.
fn is_scrambled(part: &str) -> bool {
    let bytes = part.as_bytes();
    let count = |test: fn(&u8) -> bool| bytes.iter().filter(|byte| test(byte)).count();
    let pairs = |test: fn(u8, u8) -> bool| bytes.windows(2).filter(|pair| test(pair[0], pair[1])).count();
    let switches = pairs(|a, b| a.is_ascii_digit() != b.is_ascii_digit());
    let humps = pairs(|a, b| a.is_ascii_lowercase() && b.is_ascii_uppercase());
    let (digits, vowels) = (count(u8::is_ascii_digit), count(|byte| b"aeiouyAEIOUY".contains(byte)));
    let capitals = count(u8::is_ascii_uppercase);
    let is_mixed_case = humps > 0 || capitals > 1 && capitals + digits < bytes.len();
    bytes.len() >= 6 && switches >= 2 && bytes.iter().all(u8::is_ascii_hexdigit)
        || bytes.len() >= 5 && switches >= 2 + usize::from(digits == 1 && capitals == 0 && vowels > 1)
        || bytes.len() >= 5
            && is_mixed_case
            && (capitals * 5 >= bytes.len() * 2
                || vowels * 6 <= bytes.len() && capitals > 1
                || humps > 1 && humps * 3 >= bytes.len())
}

/// `mt-4`, `md:flex` or `active`.
pub(crate) fn is_utility(class: &str) -> bool {
    let first = class.trim_start_matches('-').split('-').next().unwrap_or_default();
    let last = class.rsplit(['-', '_']).next().unwrap_or_default();
    class.contains([':', '/', '[', '.', '!']) || UTILITIES.contains(&first) || STATES.contains(&last)
}

pub(crate) fn has_digit(text: &str) -> bool {
    text.contains(char::is_numeric)
}

/// Whether a text has a date, a count or a price: a word that starts with a digit.
pub(crate) fn has_figure(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_alphanumeric())
        .any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

/// The longest run of words around the figures: `Basket` of `Basket (2)`.
pub(crate) fn without_figures(text: &str) -> Option<&str> {
    #[rustfmt::skip]
    const OF_DATES: [&str; 19] = [
        "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
        "november", "december", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
    ];
    let is_of_date =
        |word: &str| word.len() >= 3 && OF_DATES.iter().any(|name| name.starts_with(&word.to_lowercase()));
    let (mut best, mut start, mut end) = ("", 0, 0);
    for word in text.split_inclusive(|c: char| !c.is_alphabetic()) {
        end += word.len();
        if has_digit(word) || is_of_date(word.trim_end_matches(|c: char| !c.is_alphabetic())) {
            start = end;
        }
        let run = text[start..end].trim_matches(|c: char| !c.is_alphabetic());
        best = if run.len() > best.len() { run } else { best };
    }
    (best.len() >= 4).then_some(best)
}

/// An attribute that is there for tests to find an element by.
pub(crate) fn is_test_id(attribute: &str) -> bool {
    let name = attribute.strip_prefix("data-").unwrap_or(attribute).replace(['-', '_'], "");
    matches!(
        &*name,
        "testid"
            | "test"
            | "cy"
            | "qa"
            | "qaid"
            | "e2e"
            | "automationid"
            | "automation"
            | "hook"
            | "testhook"
    )
}
