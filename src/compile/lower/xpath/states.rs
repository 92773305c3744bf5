//! Links and form states, as Chromium decides them. `engine` has the same rules in Rust.

use super::tree::{Precedence, XPath};
use super::{Lowering, SubjectStep};
use crate::compile::ir::{State, Step};
use crate::diagnostic::{Control, Error, Result, Span, Warning, advice};
use crate::markup::{Markup, SVG, XHTML, XLINK};

/// The `type`, in lower case as far as the types that are asked about need. The second has the `F` of `file` too.
const TYPE: &str = "translate(@type,'ABCDEGHIKLMNORSTUX','abcdeghiklmnorstux')";
const ANY_TYPE: &str = "translate(@type,'ABCDEFGHIKLMNORSTUX','abcdefghiklmnorstux')";

impl Lowering {
    pub(super) fn state<'a>(
        &mut self,
        state: State,
        subject: SubjectStep<'a>,
        span: Span,
    ) -> Result<XPath<'a>> {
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
        let subject_tag = subject.and_then(Step::tag);
        let Some(rows) = rules.of(state, subject_tag, self.setting.strict) else {
            return Err(refuse(state, span));
        };
        let mut alternatives = Vec::new();
        for (tags, condition) in rows {
            let condition = XPath::Fixed(condition.into(), Precedence::Or);
            match subject_tag {
                Some(tag) if !tags.contains(&tag) => {}
                Some(_) if self.is_html(subject) => alternatives.push(condition),
                _ => {
                    let is = tags.iter().map(|tag| {
                        XPath::Fixed(format!("self::{}", rules.tag(tag)).into(), Precedence::Path)
                    });
                    alternatives.push(XPath::And(vec![XPath::any(is.collect()), condition]));
                }
            }
        }
        if state == State::Link && subject_tag.is_none_or(|tag| tag == "a") && !self.is_html(subject) {
            let href = format!("@href or @*[local-name()='href' and namespace-uri()='{XLINK}']");
            let link = format!("local-name()='a' and namespace-uri()='{SVG}' and ({href})");
            alternatives.push(XPath::Fixed(link.into(), Precedence::And));
        }
        self.grow(20 * alternatives.len())?;
        Ok(XPath::any(alternatives))
    }
}

fn refuse(state: State, span: Span) -> Error {
    let name = state.name();
    let reason = match state {
        State::Open => format!("`:{name}` has an XPath only for `details` and `dialog`"),
        State::ReadOnly | State::ReadWrite => {
            format!("`:{name}` has an XPath only for `input` and `textarea`")
        }
        _ => format!("`:{name}` has no XPath"),
    };
    Error::untranslatable(reason, span).with_help(advice![
        "use the CSS selector; ",
        Control::Select,
        " runs the query as it is"
    ])
}

/// HTML reads an integer up to the first character that is no digit, and Chromium gives up past 32 bits.
pub(super) fn shows_rows() -> String {
    let unsigned = "substring(concat(normalize-space(),'x'),1+starts-with(normalize-space(),'+'))";
    let rows = format!("substring-before({unsigned},substring(translate({unsigned},'0123456789',''),1,1))");
    format!("@size[{rows}>1 and {rows}<4294967296]")
}

/// `types` are separated by spaces, and `folded` is the `type` in lower case.
fn type_is_none_of(types: &str, folded: &str) -> String {
    format!("contains(@type,' ') or not(contains(' {types} ',concat(' ',{folded},' ')))")
}

/// Some tags, and the condition that an element with one of them is in a state.
type TagRule = (&'static [&'static str], String);

pub(super) struct Rules(pub Markup);

impl Rules {
    pub fn tag(&self, name: &str) -> String {
        match self.0 {
            Markup::Html => name.to_owned(),
            Markup::Xml => format!("*[local-name()='{name}' and namespace-uri()='{XHTML}']"),
        }
    }

    /// For each kind of element that can be in the state, the condition that it is. `None` if XPath cannot tell
    /// for an element with that tag, or for any element if the tag is not known.
    fn of(&self, state: State, tag: Option<&str>, is_strict: bool) -> Option<Vec<TagRule>> {
        let is_text_field = matches!(tag, Some("input" | "textarea"));
        // A list or a picker is open only while the user chooses, which the markup does not show.
        let may_have_picker = tag.map_or(is_strict, |tag| matches!(tag, "select" | "input"));
        let negated = |rules: Vec<(_, String)>| {
            rules.into_iter().map(|(tags, condition)| (tags, format!("not({condition})"))).collect()
        };
        Some(match state {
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
            State::Open if !may_have_picker => self.open(),
            State::ReadWrite if is_text_field => self.writable(),
            State::ReadOnly if is_text_field => negated(self.writable()),
            _ => return None,
        })
    }

    /// Of the `<details>` of one name, only the first stays open.
    fn open(&self) -> Vec<TagRule> {
        let details = self.tag("details");
        let earlier = format!("(ancestor::{details} | preceding::{details})[@open]");
        vec![
            (&["details"], format!("@open and not(@name!='' and @name={earlier}/@name)")),
            (&["dialog"], "@open".to_owned()),
        ]
    }

    fn writable(&self) -> Vec<TagRule> {
        let is_unlocked = format!("not(@readonly or {})", self.is_disabled_control());
        let takes_text = type_is_none_of(&State::TYPES_WITHOUT_TEXT.join(" "), ANY_TYPE);
        vec![(&["input"], format!("({takes_text}) and {is_unlocked}")), (&["textarea"], is_unlocked)]
    }

    fn is_disabled_control(&self) -> String {
        let [fieldset, legend] = ["fieldset", "legend"].map(|name| self.tag(name));
        format!(
            "@disabled or ancestor-or-self::*[parent::{fieldset}/@disabled][not(self::{legend}) or preceding-sibling::{legend}]"
        )
    }

    fn disabled(&self) -> Vec<TagRule> {
        let [select, optgroup] = ["select", "optgroup"].map(|name| self.tag(name));
        let control = self.is_disabled_control();
        let in_select = format!("@disabled or ancestor::{select}[1][{control}]");
        vec![
            (&["optgroup"], in_select.clone()),
            (&["option"], format!("{in_select} or ancestor::{optgroup}[1]/@disabled")),
            (&["input", "button", "select", "textarea", "fieldset"], control),
        ]
    }

    fn required() -> Vec<TagRule> {
        let may_be_required = type_is_none_of("hidden range color submit image reset button", TYPE);
        vec![
            (&["input"], format!("@required and ({may_be_required})")),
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
