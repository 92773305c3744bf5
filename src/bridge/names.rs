//! The words for targets, languages and kinds of markup.

use crate::{Error, ErrorKind, Language, Markup, Result, Target};

fn chosen<T: Copy>(word: &str, known: &[(&str, T)]) -> Result<T> {
    known.iter().find(|(name, _)| *name == word).map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|(name, _)| format!("'{name}'")).collect();
        Error::new(ErrorKind::Syntax, format!("'{word}' is not one of {}", names.join(", ")))
    })
}

/// `xpath`, `css`, `auto` or `playwright`.
pub fn target(word: &str) -> Result<Target> {
    chosen(
        word,
        &[Target::XPath, Target::Css, Target::Auto, Target::Playwright]
            .map(|target| (target.as_str(), target)),
    )
}

/// `elkweri`, `css`, `xpath`, `etree` or `playwright`.
pub fn language(word: &str) -> Result<Language> {
    Language::named(word)
}

/// `html` or `xml`.
pub fn markup(word: &str) -> Result<Markup> {
    chosen(word, &[("html", Markup::Html), ("xml", Markup::Xml)])
}

/// `form` is `exact`, `loose`, or `pattern` with those flags.
pub fn wording(text: &str, form: &str, flags: &str) -> Result<crate::Wording> {
    Ok(match form {
        "pattern" => crate::Pattern::new(text, flags)?.into(),
        "exact" => crate::Wording::exact(text),
        _ => text.into(),
    })
}
