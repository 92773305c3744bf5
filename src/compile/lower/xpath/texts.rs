//! The texts that Playwright reads. `docs/playwright.md` says what these forms assume.

use std::sync::LazyLock;

use super::states::Rules;
use crate::compile::ir::{Form, Match, Wording, Words};
use crate::compile::lower::refuse_name;
use crate::diagnostic::{Error, Result, Span};
use crate::markup::roles::LABELABLE;
use crate::markup::{Markup, write_xpath_literal};

/// JavaScript's white space beyond XPath's, but for the two controls that XML cannot hold.
const SPACES: &str = "\u{a0}\u{1680}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\u{2008}\u{2009}\u{200a}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}\u{feff}";
const UNSEEN: &str = "\u{ad}\u{200b}";
const DOT_ABOVE: char = '\u{307}';

fn literal(text: &str) -> String {
    let mut out = String::new();
    write_xpath_literal(text, &mut out);
    out
}

/// The text of the nodes, with any white space collapsed.
pub(super) fn spaced(nodes: &str) -> String {
    format!("normalize-space(translate({nodes},'{SPACES}{UNSEEN}','{}'))", " ".repeat(SPACES.chars().count()))
}

/// The capitals that their own small letter does not lead back to, such as the Kelvin sign.
static OTHER_CAPITALS: LazyLock<Vec<char>> = LazyLock::new(|| {
    let is_other = |capital: &char| {
        let small = capital.to_lowercase();
        small.len() == 1
            && !small.clone().eq([*capital])
            && !small.flat_map(char::to_uppercase).eq([*capital])
    };
    ('\u{80}'..='\u{FFFF}').filter(is_other).collect()
});

/// The arguments of a `translate()` that puts in lower case each letter that `text` has.
fn lowering(text: &str, span: Span) -> Result<(String, String)> {
    let (mut capitals, mut smalls) = (String::new(), String::new());
    for small in text.chars() {
        for capital in small.to_uppercase().chain(OTHER_CAPITALS.iter().copied()) {
            if capital != small && capital.to_lowercase().eq([small]) && !capitals.contains(capital) {
                capitals.push(capital);
                smalls.push(small);
            }
        }
    }
    // `Σ` has two small letters, and that of `İ` is an `i` and a dot. Chromium translates a large code in halves.
    if text.contains(['σ', 'ς', DOT_ABOVE]) || capitals.contains(|letter: char| letter.len_utf16() > 1) {
        return Err(Error::untranslatable("XPath 1.0 cannot put these letters in lower case", span));
    }
    Ok((capitals, smalls))
}

/// The condition that the context node's string passes.
fn comparison(words: &Words, wording: &Wording, span: Span) -> Result<String> {
    let Form::Text { how, text, any_case } = &wording.0 else {
        return Err(Error::untranslatable("XPath 1.0 has no regular expressions", span));
    };
    let text = if *any_case { text.to_lowercase() } else { text.clone() };
    let (mut from, mut to) = if *any_case { lowering(&text, span)? } else { Default::default() };
    let is_prose = !matches!(words, Words::Attribute(_));
    let collapses = is_prose && (*how != Match::Contains || text.contains(' '));
    if collapses {
        from += SPACES;
        to.extend(SPACES.chars().map(|_| ' '));
    }
    if is_prose {
        from += UNSEEN;
    }
    let seen = if from.is_empty() { ".".to_owned() } else { format!("translate(.,'{from}','{to}')") };
    let seen = if collapses { format!("normalize-space({seen})") } else { seen };
    let contains = |part: &str| format!("contains({seen},{})", literal(part));
    match (how, text.strip_suffix('i')) {
        (Match::Equals, _) => Ok(format!("{seen}={}", literal(&text))),
        // The last `i` may be the start of an `İ` in lower case.
        (Match::Contains, Some(start)) if *any_case => {
            Ok(format!("({} or {})", contains(&text), contains(&format!("{start}İ"))))
        }
        (Match::Contains, _) => Ok(contains(&text)),
        _ => Err(Error::untranslatable("only a whole text or any part of it is translated", span)),
    }
}

/// A condition that binds as tightly as a comparison.
pub(super) fn says(words: &Words, wording: &Wording, markup: Markup, span: Span) -> Result<String> {
    let refused = |why: &str| Err(Error::untranslatable(why, span));
    match (words, &wording.0) {
        (Words::Name | Words::NameWithHidden, _) => return Err(refuse_name("XPath 1.0", span)),
        (Words::Description | Words::DescriptionWithHidden, _) => {
            return refused("XPath 1.0 cannot compute an accessible description");
        }
        (Words::Row | Words::Column, _) => return refused("XPath 1.0 cannot lay out a table's spans"),
        (Words::Text | Words::SmallestText | Words::OwnText | Words::Label, Form::Text { text, .. })
            if text.is_empty() =>
        {
            return refused("an empty text is not translated");
        }
        _ => {}
    }
    let is_part = matches!(wording.0, Form::Text { how: Match::Contains, .. });
    let writer = TextWriter { fits: comparison(words, wording, span)?, is_part, rules: Rules(markup) };
    Ok(match words {
        Words::Attribute(name) => format!("@*[name()={}][{}]", literal(name), writer.fits),
        Words::Text => writer.text(),
        Words::SmallestText => format!("self::*[{text}][not(*[{text}])]", text = writer.text()),
        Words::OwnText => writer.own_text(),
        _ => writer.label(),
    })
}

struct TextWriter {
    /// The test of the context node's string.
    fits: String,
    /// Whether that takes any part of the string.
    is_part: bool,
    rules: Rules,
}

impl TextWriter {
    fn is_any_of(&self, tags: &[&str]) -> String {
        tags.iter().map(|name| format!("self::{}", self.rules.tag(name))).collect::<Vec<_>>().join(" or ")
    }

    fn is_code(&self) -> String {
        self.is_any_of(&["script", "style", "noscript", "head"])
    }

    fn is_read(&self) -> String {
        format!("not(ancestor-or-self::*[{}])", self.is_code())
    }

    /// The text of an `input` that is a button.
    fn caption(&self) -> String {
        format!("self::{}[@type='submit' or @type='button' or @type='reset']/@value", self.rules.tag("input"))
    }

    /// The string of an element has the text of a script in it, and lacks a caption. So there each part is tried alone.
    fn text(&self) -> String {
        let (fits, caption, input) = (&self.fits, self.caption(), self.rules.tag("input"));
        let (is_code, is_read) = (self.is_code(), self.is_read());
        if self.is_part {
            let parts = "descendant-or-self::node()[self::* or self::text()]";
            return format!(
                "self::*[{fits} or descendant-or-self::{input}]/{parts}[{caption}[{fits}] or {fits} and {is_read} and not(.//*[{is_code}])]"
            );
        }
        let texts = format!(".//text()[normalize-space()][{is_read}]");
        let captions = format!("descendant-or-self::*/{caption}[normalize-space()]");
        let by_string = format!("{fits} and not(.//*[{is_code}][normalize-space()]) and not({captions})");
        let by_only_part = format!("({texts}|{captions})[{fits}] and count({texts}|{captions})=1");
        format!("self::*[{is_read} and ({by_string} or {by_only_part})]")
    }

    fn own_text(&self) -> String {
        let fits = &self.fits;
        format!("self::*[text()[{fits}] and {} or {}[{fits}]]", self.is_read(), self.caption())
    }

    fn label(&self) -> String {
        let (fits, text) = (&self.fits, self.text());
        let [input, label] = ["input", "label"].map(|name| self.rules.tag(name));
        let is_field = format!("({}) and not(self::{input}[@type='hidden'])", self.is_any_of(LABELABLE));
        let around = format!("ancestor::{label}[not(@for)][{text}]/descendant::*[{is_field}][1]");
        let named =
            format!("@id=//{label}[{text}]/@for and count(.|id(@id))=1 or count(.|{around})=count({around})");
        format!(
            "self::*[id(@aria-labelledby)[{text}] or not(id(@aria-labelledby)) and (@aria-label[{fits}] or not(normalize-space(@aria-label)) and {is_field} and ({named}))]"
        )
    }
}
