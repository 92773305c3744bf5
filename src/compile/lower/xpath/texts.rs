//! The texts that Playwright reads. `docs/playwright.md` says what these forms assume.

use super::states::Rules;
use crate::compile::ir::{Form, Match, Wording, Words};
use crate::diagnostic::{Error, Result, Span};
use crate::markup::roles::LABELABLE;
use crate::markup::{Markup, write_xpath_literal};

/// JavaScript's white space beyond XPath's, but for the two controls that XML cannot hold.
const SPACES: &str = "\u{a0}\u{1680}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\u{2008}\u{2009}\u{200a}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}\u{feff}";
const UNSEEN: &str = "\u{ad}\u{200b}";

fn literal(text: &str) -> String {
    let mut out = String::new();
    write_xpath_literal(text, &mut out);
    out
}

/// The text of the nodes, with any white space collapsed.
pub(super) fn spaced(nodes: &str) -> String {
    format!("normalize-space(translate({nodes},'{SPACES}{UNSEEN}','{}'))", " ".repeat(SPACES.chars().count()))
}

/// The condition that the context node's string passes.
fn comparison(words: &Words, wording: &Wording, span: Span) -> Result<String> {
    let Form::Text { how, text, any_case } = &wording.0 else {
        return Err(Error::untranslatable("XPath 1.0 has no regular expressions", span));
    };
    let text = &if *any_case { text.to_lowercase() } else { text.clone() };
    let (mut from, mut to) = (String::new(), String::new());
    for letter in text.chars().filter(|_| *any_case) {
        let signs = ['\u{212A}', '\u{212B}', '\u{2126}', '\u{1E9E}'].into_iter();
        for capital in
            letter.to_uppercase().chain(signs).filter(|own| *own != letter && own.to_lowercase().eq([letter]))
        {
            if !from.contains(capital) {
                from.push(capital);
                to.push(letter);
            }
        }
    }
    if *any_case && text.contains(['σ', 'ς']) || from.contains(|letter| letter > '\u{FFFF}') {
        return Err(Error::untranslatable("XPath 1.0 cannot put these letters in lower case", span));
    }
    let is_prose = !matches!(words, Words::Attribute(_));
    let collapses = is_prose && (*how != Match::Contains || text.contains(' '));
    if collapses {
        (from, to) = (from + SPACES, to + " ".repeat(SPACES.chars().count()).as_str());
    }
    from += if is_prose { UNSEEN } else { "" };
    let own = if from.is_empty() { ".".to_owned() } else { format!("translate(.,'{from}','{to}')") };
    let own = if collapses { format!("normalize-space({own})") } else { own };
    match how {
        Match::Equals => Ok(format!("{own}={}", literal(text))),
        Match::Contains => Ok(format!("contains({own},{})", literal(text))),
        _ => Err(Error::untranslatable("only a whole text or any part of it is translated", span)),
    }
}

/// A condition that binds as tightly as a comparison.
pub(super) fn says(words: &Words, wording: &Wording, markup: Markup, span: Span) -> Result<String> {
    let refused = |why: &str| Err(Error::untranslatable(why, span));
    match (words, &wording.0) {
        (Words::Name, _) => return Err(crate::compile::lower::refuse_name("XPath 1.0", span)),
        (Words::Row | Words::Column, _) => return refused("XPath 1.0 cannot lay out a table's spans"),
        (Words::Text | Words::SmallestText | Words::OwnText | Words::Label, Form::Text { text, .. })
            if text.is_empty() =>
        {
            return refused("an empty text is not translated");
        }
        _ => {}
    }
    let (fits, tag) = (comparison(words, wording, span)?, |name| Rules(markup).tag(name));
    let is_code =
        ["script", "style", "noscript", "head"].map(|name| format!("self::{}", tag(name))).join(" or ");
    let (is_read, input) = (format!("not(ancestor-or-self::*[{is_code}])"), tag("input"));
    let caption = format!("self::{input}[@type='submit' or @type='button']/@value");
    // The string of an element with a script in it has the script's text, so there each of its parts is tried.
    let whole = match &wording.0 {
        Form::Text { how: Match::Contains, .. } => {
            format!(
                "self::*[{fits} or .//{input}]/descendant-or-self::node()[self::* or self::text()][{caption}[{fits}] or {fits} and {is_read} and not(.//*[{is_code}])]"
            )
        }
        _ => format!(
            "self::*[{caption}[{fits}] or {is_read} and not(.//*[{caption}!='']) and ({fits} and not(.//*[{is_code}][normalize-space()]) or text()[{fits}] and count(.//text()[normalize-space()][{is_read}])=1)]"
        ),
    };
    let whole = whole.replacen(
        &format!("self::*[{fits} or .//{input}]"),
        &format!("self::*[{fits} or descendant-or-self::{input}]"),
        1,
    );
    Ok(match words {
        Words::Attribute(name) => format!("@*[name()={}][{fits}]", literal(name)),
        Words::Text => whole,
        Words::SmallestText => format!("self::*[{whole}][not(*[{whole}])]"),
        Words::OwnText => format!("self::*[text()[{fits}] and {is_read} or {caption}[{fits}]]"),
        _ => {
            let fields =
                LABELABLE.iter().map(|name| format!("self::{}", tag(name))).collect::<Vec<_>>().join(" or ");
            let (is_field, label) =
                (format!("({fields}) and not(self::{input}[@type='hidden'])"), tag("label"));
            let around = format!("ancestor::{label}[not(@for)][{whole}]/descendant::*[{is_field}][1]");
            let named = format!(
                "@id=//{label}[{whole}]/@for and count(.|id(@id))=1 or count(.|{around})=count({around})"
            );
            format!(
                "self::*[id(@aria-labelledby)[{whole}] or not(id(@aria-labelledby)) and (@aria-label[{fits}] or not(normalize-space(@aria-label)) and {is_field} and ({named}))]"
            )
        }
    })
}
