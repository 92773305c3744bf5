//! `:lang()`, links and form states, as Chromium decides them. `document::state` has the same rules in Rust.

use super::tree::{Precedence, XPath, XPathStep, XPathTest};
use super::values::lower_case;
use super::{Lowering, Subject};
use crate::compile::ir::{Axis, Function, State};
use crate::diagnostic::{Control, Error, Result, Span, Warning, advice};
use crate::markup::{MATHML, Markup, SVG, XHTML, XLINK};

const TYPE: &str = "translate(@type,'ABCDEGHIKLMNORSTUX','abcdeghiklmnorstux')";

impl Lowering {
    pub(super) fn state<'a>(&mut self, state: State, subject: Subject<'a>, span: Span) -> Result<XPath<'a>> {
        if state == State::Checked {
            if self.setting.strict {
                return Err(Error::untranslatable(
                    "`:checked` changes as the user clicks, and XPath sees only the markup",
                    span,
                )
                .with_help(advice![
                    "use the CSS selector, or leave out ",
                    Control::Strict,
                    " to go by the markup"
                ]));
            }
            self.warn(Warning::new("checked-by-markup", "`:checked` goes by the markup: the XPath does not see what a user or a script has checked since").at(span));
        }
        let rules = Rules(self.setting.markup);
        let own = subject.and_then(|step| step.element_name()).and_then(|name| name.local.as_deref());
        let mut alternatives = Vec::new();
        for (tags, condition) in rules.of(state) {
            let condition = XPath::Fixed(condition.into(), Precedence::Or);
            match own {
                Some(own) if !tags.contains(&own) => {}
                Some(_) if self.is_html(subject) => alternatives.push(condition),
                _ => {
                    let is = tags.iter().map(|tag| {
                        XPath::Fixed(format!("self::{}", rules.tag(tag)).into(), Precedence::Path)
                    });
                    alternatives.push(XPath::And(vec![XPath::any(is.collect()), condition]));
                }
            }
        }
        if state == State::Link && own.is_none_or(|own| own == "a") && !self.is_html(subject) {
            let href = format!("@href or @*[local-name()='href' and namespace-uri()='{XLINK}']");
            let link = format!("local-name()='a' and namespace-uri()='{SVG}' and ({href})");
            alternatives.push(XPath::Fixed(link.into(), Precedence::And));
        }
        self.grow(20 * alternatives.len())?;
        Ok(XPath::any(alternatives))
    }

    /// The language is the nearest `xml:lang` or `lang`, or else the page's last `<meta>` for it.
    pub(super) fn lang<'a>(&mut self, range: &'a str) -> Result<XPath<'a>> {
        let xml_lang = "@*[name()='xml:lang'][namespace-uri()]";
        let has_lang = match self.setting.markup {
            Markup::Html => format!("namespace-uri()!='{MATHML}'"),
            Markup::Xml => format!("namespace-uri()='{XHTML}' or namespace-uri()='{SVG}'"),
        };
        let declares = format!("@lang and ({has_lang}) or {xml_lang}");
        let pragma = "translate(@http-equiv,'ACEGLNOTU','aceglnotu')='content-language'";
        let meta = Rules(self.setting.markup).tag("meta");
        let sources = format!(
            "{xml_lang} | self::*[not({xml_lang})][{has_lang}]/@lang | self::*[not({declares})]//{meta}[{pragma}]/@content"
        );
        // A tag with other characters, or with a subtag that is empty or longer than 8, matches nothing.
        let alphanumerics: String = ('0'..='9').chain('A'..='Z').chain('a'..='z').collect();
        let shape = format!("translate(.,'{alphanumerics}','{}')", "a".repeat(alphanumerics.len()));
        let malformed = format!(
            "translate(.,'-{alphanumerics}','') or contains(concat(.,'-'),'--') or contains({shape},'aaaaaaaaa')"
        );
        self.grow(sources.len() + malformed.len())?;
        let hyphenated =
            XPath::call(Function::Concat, [lower_case(XPath::CONTEXT, range), XPath::literal("-")]);
        let language = XPathStep::group(XPath::Fixed(sources.into(), Precedence::Union))
            .with(XPath::call(Function::Last, []))
            .with(XPath::call(Function::StartsWith, [hyphenated, XPath::literal([range, "-"].concat())]))
            .with(XPath::Fixed(malformed.into(), Precedence::Or).not());
        let holder = XPath::Fixed(format!("{declares} or not(parent::*)").into(), Precedence::Or);
        Ok(XPathStep::new(Axis::AncestorOrSelf, XPathTest::Any)
            .with(holder)
            .with(XPath::Number(1.0))
            .with(language.into_path())
            .into_path())
    }
}

/// HTML reads an integer up to the first character that is no digit, and Chromium gives up past 32 bits.
pub(super) fn shows_rows() -> String {
    let unsigned = "substring(concat(normalize-space(),'x'),1+starts-with(normalize-space(),'+'))";
    let rows = format!("substring-before({unsigned},substring(translate({unsigned},'0123456789',''),1,1))");
    format!("@size[{rows}>1 and {rows}<4294967296]")
}

pub(super) struct Rules(pub Markup);

impl Rules {
    pub fn tag(&self, name: &str) -> String {
        match self.0 {
            Markup::Html => name.to_owned(),
            Markup::Xml => format!("*[local-name()='{name}' and namespace-uri()='{XHTML}']"),
        }
    }

    /// For each kind of element that can be in the state, the condition that it is.
    fn of(&self, state: State) -> Vec<(&'static [&'static str], String)> {
        let negated = |rules: Vec<(_, String)>| {
            rules.into_iter().map(|(tags, condition)| (tags, format!("not({condition})"))).collect()
        };
        match state {
            State::Link => vec![(&["a", "area"], "@href".to_owned())],
            State::Disabled => self.disabled(),
            State::Enabled => negated(self.disabled()),
            State::Required => Self::required(),
            State::Optional => {
                [negated(Self::required()), vec![(&["button"][..], "true()".to_owned())]].concat()
            }
            State::Checked => vec![
                (&["input"], format!("@checked and ({TYPE}='checkbox' or {TYPE}='radio')")),
                (&["option"], self.selected()),
            ],
        }
    }

    fn disabled(&self) -> Vec<(&'static [&'static str], String)> {
        let [fieldset, legend, select, optgroup] =
            ["fieldset", "legend", "select", "optgroup"].map(|name| self.tag(name));
        let control = format!(
            "@disabled or ancestor-or-self::*[parent::{fieldset}/@disabled][not(self::{legend}) or preceding-sibling::{legend}]"
        );
        let in_select = format!("@disabled or ancestor::{select}[1][{control}]");
        vec![
            (&["optgroup"], in_select.clone()),
            (&["option"], format!("{in_select} or ancestor::{optgroup}[1]/@disabled")),
            (&["input", "button", "select", "textarea", "fieldset"], control),
        ]
    }

    fn required() -> Vec<(&'static [&'static str], String)> {
        let never = "' hidden range color submit image reset button '";
        vec![
            (
                &["input"],
                format!(
                    "@required and (contains(@type,' ') or not(contains({never},concat(' ',{TYPE},' '))))"
                ),
            ),
            (&["select", "textarea"], "@required".to_owned()),
        ]
    }

    /// A list for one choice selects its last `selected` option; a drop-down without one, its first that is enabled.
    fn selected(&self) -> String {
        let [select, datalist, option, optgroup] =
            ["select", "datalist", "option", "optgroup"].map(|name| self.tag(name));
        let list =
            format!("ancestor::*[self::{select} or self::{datalist}][1][self::{select}][not(@multiple)]");
        let options = format!("descendant::{option}[not(ancestor::{datalist}/ancestor::{select})]");
        let enabled = format!("not(@disabled or ancestor::{optgroup}[1]/@disabled)");
        let is_tall = shows_rows();
        let chosen = format!(
            "{list}/{options}[@selected][last()] | {list}[not({is_tall} or {options}/@selected)]/{options}[{enabled}][1]"
        );
        format!("@selected and not({list}) or ({chosen}) and count(. | {chosen})=1")
    }
}
