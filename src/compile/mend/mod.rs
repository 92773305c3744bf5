//! Help with queries as people type them. A corrected query is offered only once it has parsed.

mod css;
mod jquery;
mod scan;
mod slips;

pub(super) use slips::straight_quotes;

use crate::compile::parse::{self, Language, Namespaces};
use crate::diagnostic::{Advice, Control, Error, ErrorKind, advice};

/// A longer query was not typed, and its correction could not be read in a message.
pub(super) const LONGEST: usize = 2000;

/// A query's text, with all that is needed to parse another like it.
#[derive(Clone, Copy)]
pub(crate) struct Typed<'a> {
    pub language: Language,
    pub text: &'a str,
    pub namespaces: &'a Namespaces<'a>,
}

/// A rewriting of a query's text, and what was wrong if it changes anything.
type Mend = (fn(&str, Language) -> String, &'static str);

const MENDS: [Mend; 8] = [
    (css::leading_combinator, "a selector cannot start with a combinator"),
    (slips::straight_quotes, "quotes must be straight"),
    (slips::inner_quotes, "a string ends at the first quote of its own kind"),
    (slips::operators, "the operators are not those of a programming language"),
    (css::attributes, "in `[name=\"value\"]`, the value needs quotes and an odd name needs escapes"),
    (css::negated_attributes, "CSS has no `!=`"),
    (jquery::shorthands, "that is jQuery's or Playwright's, not CSS"),
    (css::renamed_pseudo_classes, "that is another engine's name for it"),
];

/// These take a word that is not known for a part of a name, so they wait until it is no misspelling.
const NAME_MENDS: [Mend; 2] = [
    (css::escaped_names, "in an id or a class, punctuation and a leading digit need escapes"),
    (css::escaped_tags, "a colon in a name needs an escape"),
];

impl<'a> Typed<'a> {
    pub fn new(language: Language, text: &'a str, namespaces: &'a Namespaces<'a>) -> Self {
        Self { language, text, namespaces }
    }

    /// `:is()` would take anything, so a selector of which a part is dropped does not count.
    fn parses(self) -> bool {
        let parsed = parse::parse(self.language, self.text, self.namespaces);
        parsed.is_ok_and(|parsed| self.language != Language::Css || parsed.warnings.is_empty())
    }

    /// The error, with the query that was probably meant as its help.
    pub fn advise(self, error: Error) -> Error {
        if error.kind() == ErrorKind::Limit
            || self.language == Language::Playwright
            || self.text.len() > LONGEST
        {
            return error;
        }
        let is_misspelling = error.help().is_some_and(|help| help.starts_with("did you mean"));
        let other = if error.kind() == ErrorKind::Syntax { self.other_language() } else { None };
        let corrected = self.without_prefix().or_else(|| match other {
            Some(language) => Typed { language, ..self }.mended(is_misspelling),
            None => self.mended(is_misspelling),
        });
        match (corrected, other) {
            (Some(corrected), _) if corrected.text != self.text => {
                error.with_help(advice![corrected.reason(), ": ", corrected.advice(self.language)])
            }
            (_, Some(language)) => {
                let earlier = error.advice().map(|help| help.clone().then("\n")).unwrap_or_default();
                let hint = format!("this looks like {}: did you mean ", title(language));
                error.with_help(advice![earlier, hint, chooser(language), "?"])
            }
            _ => error,
        }
    }

    /// `css=a.b`, as Selenium IDE and Playwright write it.
    pub fn without_prefix(self) -> Option<Correction> {
        let (prefix, text) = self.text.trim().split_once(['=', ':'])?;
        let language = match prefix {
            "css" => Language::Css,
            "xpath" => Language::XPath,
            _ => return None,
        };
        let mut corrected = Typed { language, text: text.trim_start(), ..self }.mended(false)?;
        corrected.reasons.insert(0, "the language is not chosen by a prefix");
        Some(corrected)
    }

    /// Applies each mend in turn, until the text parses.
    fn mended(self, is_misspelling: bool) -> Option<Correction> {
        let mut so_far =
            Correction { language: self.language, text: self.text.to_owned(), reasons: Vec::new() };
        let parses = |text: &str| Typed { text, ..self }.parses();
        let name_mends = if is_misspelling { &[][..] } else { &NAME_MENDS };
        for (mend, reason) in MENDS.iter().chain(name_mends) {
            let mended = mend(&so_far.text, self.language);
            if mended != so_far.text && !parses(&so_far.text) {
                so_far.reasons.push(reason);
                so_far.text = mended;
            }
        }
        if self.language == Language::Css && !parses(&so_far.text) {
            so_far.text = jquery::positions(&so_far.text, self.namespaces)?;
            so_far.language = Language::XPath;
            so_far.reasons.push("jQuery counts among all the matches, as only XPath can");
        }
        Typed { language: so_far.language, text: &so_far.text, ..self }.parses().then_some(so_far)
    }

    /// The language is never guessed, but a query that is valid in another one gets a pointer to it.
    fn other_language(self) -> Option<Language> {
        let Self { language, text, namespaces } = self;
        let start = text.trim_start();
        let of_combinators = start.starts_with("page ") || start.starts_with("page/");
        let valid_in = |other| match parse::parse(other, text, namespaces) {
            Ok(_) => true,
            Err(error) => error.kind() == ErrorKind::Untranslatable,
        };
        let like_xpath = ["/", "./", "..", "(/", "(./"].iter().any(|opening| start.starts_with(opening));
        let like_css = !like_xpath && language == Language::Elkweri && start.starts_with(['.', '#']);
        let is_mendable = || self.mended(false).is_some();
        let other = match language {
            _ if valid_in(Language::Playwright) => Language::Playwright,
            Language::Elkweri if of_combinators => return None,
            _ if of_combinators && valid_in(Language::Elkweri) => Language::Elkweri,
            _ if like_xpath => Language::XPath,
            _ if like_css || valid_in(Language::Css) => Language::Css,
            _ if is_mendable() => return None,
            // Nearly any run of names and operators is XPath, so that needs a mark of its own too.
            _ if text.contains(['@', '/', '(']) && valid_in(Language::XPath) => Language::XPath,
            _ if text.contains("('") && valid_in(Language::Elkweri) => Language::Elkweri,
            Language::Elkweri if text.contains([':', '#', '=']) && !text.contains("('") => {
                Typed { language: Language::Css, ..self }.mended(false).map(|_| Language::Css)?
            }
            _ => return None,
        };
        (other != language).then_some(other)
    }
}

/// The query that was probably meant, and what was wrong.
pub(crate) struct Correction {
    pub language: Language,
    pub text: String,
    pub reasons: Vec<&'static str>,
}

impl Correction {
    pub fn reason(&self) -> String {
        self.reasons.join("; ")
    }

    pub fn advice(&self, chosen: Language) -> Advice {
        let for_xml = if self.language == Language::Css { css::with_prefixes(&self.text) } else { None };
        let write = match for_xml {
            Some(prefixed) => format!("in HTML it is `{}`, and in XML write `{prefixed}`", self.text),
            None => format!("write `{}`", self.text),
        };
        if self.language == chosen { write.into() } else { advice![write, " with ", chooser(self.language)] }
    }
}

fn title(language: Language) -> &'static str {
    match language {
        Language::Elkweri => "the combinator language",
        Language::Css => "CSS",
        Language::XPath => "XPath",
        Language::Etree => "ElementPath",
        Language::Playwright => "a locator of Playwright's",
    }
}

/// What chooses the language.
fn chooser(language: Language) -> Control {
    match language {
        Language::Elkweri => Control::FromCombinators,
        Language::Css => Control::FromCss,
        Language::XPath => Control::FromXPath,
        Language::Etree => Control::FromEtree,
        Language::Playwright => Control::FromPlaywright,
    }
}
