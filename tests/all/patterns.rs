//! A regular expression means what it means in its own language, or is refused.

use elkweri::{ErrorKind, Pattern, Query};
use serde_json::json;

use crate::support::html;

/// As a binding sends it.
fn sent(pattern: serde_json::Value) -> Option<Pattern> {
    serde_json::from_value(pattern).ok()
}

#[test]
fn javascripts_units_and_letter_case_are_kept() {
    for (source, flags, text, is_match) in [
        ("^.{2} Peas$", "", "🌱 Peas", true),
        ("^.{2} Peas$", "u", "🌱 Peas", false),
        (r"^[\ud800-\udbff]", "", "🌱", true),
        ("^[🌱]$", "", "🌱", false),
        ("300 k", "i", "300 \u{212a}", false),
        ("300 k", "iu", "300 \u{212a}", true),
        ("é", "i", "É", true),
        (r"^\W$", "iu", "s", false),
        (r"^(?<mark>\*)?Peas\k<mark>$", "", "Peas", true),
        (r"(é)\1", "i", "éÉ", true),
        (r"^(?=(a+))a*b\1$", "", "aaba", false),
    ] {
        assert_eq!(
            Pattern::new(source, flags).unwrap().is_match(text).unwrap(),
            is_match,
            "/{source}/{flags}"
        );
    }
}

#[test]
fn a_reference_that_the_engines_disagree_on_is_refused() {
    for source in [r"^(?:(a)|b)+\1$", r"^(a*)*\1$", r"\1(a)", r"(?<=(a+))\1"] {
        assert_eq!(Pattern::new(source, "").unwrap_err().kind(), ErrorKind::Limit, "{source}");
    }
    assert!(Pattern::new(r"^(?:(\w)\1)+$", "").unwrap().is_match("aabb").unwrap());
}

#[test]
fn pythons_meaning_is_kept() {
    const IGNORECASE: u32 = 2;
    const VERBOSE: u32 = 64;
    const ASCII: u32 = 256;
    for (source, flags, text, is_match) in [
        (r"\büber\b", 0, "ganz über alles", true),
        (r"\büber\b", ASCII, "ganz über alles", false),
        (r"^\d\w$", 0, "٣é\n", true),
        (r"\Aa\Z", 0, "a\n", false),
        (r"^a.b$", 0, "a\rb", true),
        ("izmir", IGNORECASE, "İZMİR", true),
        (r"(?P<x>a)?(?P=x)b", 0, "b", false),
        ("^a {,2} b # so", VERBOSE, "aab", true),
        ("(?i:a)b", 0, "AB", false),
        ("[]a]", 0, "]", true),
    ] {
        let pattern = sent(json!({"pattern": source, "python": flags})).unwrap();
        assert_eq!(pattern.is_match(text).unwrap(), is_match, "{pattern}");
    }
    assert!(sent(json!({"pattern": r"(a)?(?(1)b|c)", "python": 0})).is_none());
    assert!(sent(json!({"pattern": r"\B", "python": 0})).unwrap().is_match("").is_err());
}

#[test]
fn javas_meaning_is_kept() {
    const CASE_INSENSITIVE: u32 = 2;
    const UNICODE_CASE: u32 = 64;
    for (source, flags, release, text, is_match) in [
        (r"\büber\b", 0, 17, "ganz über alles", true),
        (r"\büber\b", 0, 21, "ganz über alles", false),
        (r"(?U)\büber\b", 0, 21, "ganz über alles", true),
        ("é", CASE_INSENSITIVE, 17, "É", false),
        ("é", CASE_INSENSITIVE | UNICODE_CASE, 17, "É", true),
        (r"^\Q1+1\E$", 0, 17, "1+1\r\n", true),
        (r"\s", 0, 17, "\u{a0}", false),
        (r"^\p{Alpha}\p{Lu}.$", 0, 17, "aÉ🌱", true),
        ("[A-Z]", CASE_INSENSITIVE | UNICODE_CASE, 17, "İ", false),
        ("[a-z]", CASE_INSENSITIVE | UNICODE_CASE, 17, "İ", true),
        ("^a*+a", 0, 17, "aa", false),
    ] {
        let pattern = sent(json!({"pattern": source, "java": flags, "release": release})).unwrap();
        assert_eq!(pattern.is_match(text).unwrap(), is_match, "{pattern}");
    }
    assert!(sent(json!({"pattern": "[a-z&&[^b]]", "java": 0, "release": 17})).is_none());
    assert!(sent(json!({"pattern": "(?<=a+)b", "java": 0, "release": 17})).is_none());
}

#[test]
fn the_patterns_of_a_search_share_a_budget_that_grows_with_the_page() {
    let slow = Query::playwright(r"getByTitle(/^(a|aa)+\1$/)").unwrap();
    let page = |elements| html(&format!("<p title={}!></p>", "a".repeat(23)).repeat(elements));
    assert!(page(1).select(&slow).unwrap().is_empty());
    assert_eq!(page(300).select(&slow).unwrap_err().kind(), ErrorKind::Limit);

    let long = format!("{} total", "plain words ".repeat(200_000));
    for source in [r"\btotal\b", r"(?<!\w)total"] {
        assert!(Pattern::new(source, "").unwrap().is_match(&long).unwrap(), "{source}");
    }
}
