//! Roles and labels, from the table that `select` goes by. `docs/exactness.md` lists what the short forms assume.

use super::Lowering;
use super::states::{Rules, shows_rows};
use super::tree::{Precedence, XPath};
use crate::compile::ir::{Aria, Form, Match, Setting, Trait, Wording, Words};
use crate::compile::lower::{refuse_name, refuse_state};
use crate::diagnostic::{Error, Result, Span};
use crate::markup::hiding::{HIDING_STYLES, UNRENDERED, UNRENDERED_IN_SVG, WITH_FALLBACK};
use crate::markup::roles::{Judge, LABELABLE, ROLES, Space, When, is_of_controls, usually_within, words_for};
use crate::markup::{Markup, SVG, XLINK, is_spellable, write_xpath_literal};

const LOWER: &str = "'ABCDEFGHIJKLMNOPQRSTUVWXYZ','abcdefghijklmnopqrstuvwxyz'";

impl Lowering {
    pub(super) fn aria(&mut self, test: &Aria, span: Span) -> Result<XPath<'static>> {
        let judge = if matches!(test, Aria::Role(_)) { Judge::Chromium } else { Judge::Playwright };
        let writer = Writer { markup: self.setting.markup, strict: self.setting.strict, judge };
        let condition = match test {
            Aria::Role(role) => XPath::And(vec![writer.role(role), writer.shown(role)]),
            Aria::Cast { role: "generic", .. } => {
                return Err(Error::untranslatable("Playwright's role `generic` is not translated", span));
            }
            Aria::Says(..) | Aria::Cast { .. } | Aria::Trait(_) if self.setting.strict => {
                let why = "this test has a translation only under the default assumptions";
                return Err(Error::untranslatable(why, span));
            }
            Aria::Cast { role, takes_hidden: true } => writer.role(role),
            Aria::Cast { role, .. } => XPath::And(vec![writer.role(role), writer.shown(role)]),
            Aria::Says(
                Words::Attribute(name),
                Wording(Form::Text { how: Match::Equals, text, any_case: false }),
            ) if is_spellable(name) => {
                let mut condition = format!("@{name}=");
                write_xpath_literal(text, &mut condition);
                fixed(condition)
            }
            Aria::Says(words, wording) => fixed(super::texts::says(words, wording, writer.markup, span)?),
            Aria::Trait(state) => writer.state(*state).ok_or_else(|| refuse_state(*state, span))?,
            Aria::Label(text) => writer.label(text),
            Aria::Name(..) => return Err(refuse_name("XPath 1.0", span)),
        };
        self.grow(condition.print().len())?;
        Ok(condition)
    }
}

type Condition = XPath<'static>;

fn fixed(text: impl Into<String>) -> Condition {
    XPath::Fixed(text.into().into(), Precedence::Equality)
}

fn any(all: impl IntoIterator<Item = Condition>) -> Condition {
    XPath::any(
        all.into_iter().flat_map(|one| if let XPath::Or(inner) = one { inner } else { vec![one] }).collect(),
    )
}

/// The words of `role`, as the context node, with a space on each side.
fn role_words() -> String {
    format!("concat(' ',translate(normalize-space(),{LOWER}),' ')")
}

struct Writer {
    markup: Markup,
    strict: bool,
    judge: Judge,
}

impl Writer {
    fn tag(&self, name: &str) -> String {
        Rules(self.markup).tag(name)
    }

    fn is_tag(&self, tags: &[&str]) -> Condition {
        any(tags.iter().map(|tag| fixed(format!("self::{}", self.tag(tag)))))
    }

    fn role(&self, role: &'static str) -> Condition {
        let rows = self.judge.implied().iter().filter(|row| row.role == role);
        let implied =
            rows.filter(|row| self.strict || row.space != Space::Svg || role != "link").map(|row| {
                let name = match row.space {
                    Space::Html if !self.strict && role == "link" => {
                        any([fixed("local-name()='a'"), self.is_tag(&["area"])])
                    }
                    Space::Html => self.is_tag(row.tags),
                    foreign => XPath::And(vec![
                        any(row.tags.iter().map(|tag| fixed(format!("local-name()='{tag}'")))),
                        fixed(format!("namespace-uri()='{}'", foreign.uri())),
                    ]),
                };
                self.and(name, row.when)
            });
        let implied: Vec<_> = implied.collect();
        let written = self.and(self.has_role(&[role]), self.judge.applies(role));
        if self.strict {
            return XPath::And(vec![
                any([written].into_iter().chain(implied)),
                self.is_overridden(role).not(),
            ]);
        }
        let unwritten = match is_of_controls(role) {
            true => any([fixed("not(@role)"), self.has_words(words_for("none"))]),
            false => fixed("not(@role)"),
        };
        any([written]
            .into_iter()
            .chain((!implied.is_empty()).then(|| XPath::And(vec![any(implied), unwritten]))))
    }

    fn has_role(&self, roles: &[&'static str]) -> Condition {
        self.has_words(roles.iter().flat_map(|role| self.judge.words_for(role)))
    }

    fn has_words(&self, words: impl Iterator<Item = &'static str>) -> Condition {
        any(words.map(|word| match self.strict {
            true => fixed(format!("@role[contains({},' {word} ')]", role_words())),
            false => fixed(format!("@role='{word}'")),
        }))
    }

    /// Whether another role that applies is written before this one, or without it.
    fn is_overridden(&self, role: &'static str) -> Condition {
        let before = words_for(role).fold(role_words(), |words, word| {
            format!("concat(substring-before(concat({words},'{word} '),' {word} '),' ')")
        });
        let others = ROLES.iter().filter(|other| **other != role).map(|other| {
            let written = any(words_for(other).map(|word| fixed(format!("contains({before},' {word} ')"))));
            match self.judge.applies(other) {
                When::Always => written,
                when => XPath::And(vec![written, fixed(format!("parent::*[{}]", self.when(when).print()))]),
            }
        });
        // Short runs, since an engine may recurse over a chain of `or`.
        let others: Vec<_> = others.collect();
        any(others.chunks(16).map(|run| fixed(format!("@role[{}]", any(run.to_vec()).print()))))
    }

    fn and(&self, condition: Condition, when: When) -> Condition {
        if let When::Always = when { condition } else { XPath::And(vec![condition, self.when(when)]) }
    }

    fn is(&self, attribute: &str, values: &[&str]) -> Condition {
        let seen = if self.strict { format!("translate(.,{LOWER})") } else { ".".to_owned() };
        match values {
            [only] if !self.strict => fixed(format!("@{attribute}='{only}'")),
            _ => {
                let each = any(values.iter().map(|value| fixed(format!("{seen}='{value}'"))));
                fixed(format!("@{attribute}[{}]", each.print()))
            }
        }
    }

    fn when(&self, when: When) -> Condition {
        match when {
            When::Always => XPath::boolean(true),
            When::Not(inner) => self.when(*inner).not(),
            When::All(all) => XPath::And(all.iter().map(|one| self.when(*one)).collect()),
            When::Any(all) => any(all.iter().map(|one| self.when(*one))),
            When::Tag(tags) => self.is_tag(tags),
            When::Has(attributes) => any(attributes.iter().map(|attribute| fixed(format!("@{attribute}")))),
            When::Is(attribute, values) => self.is(attribute, values),
            When::Written(roles) => self.has_role(roles),
            When::Parent(inner) => fixed(format!("parent::*[{}]", self.when(*inner).print())),
            When::Within(inner) => fixed(format!("ancestor::*[{}]", self.when(*inner).print())),
            When::Inside(tags, roles) => {
                let either = any([self.is_tag(tags)]
                    .into_iter()
                    .chain((!roles.is_empty()).then(|| self.has_role(roles))));
                fixed(format!("ancestor::*[{}]", either.print()))
            }
            When::Nearest(tags, roles) => fixed(format!(
                "ancestor::*[{}][1][{}]",
                self.is_tag(tags).print(),
                self.has_role(roles).print()
            )),
            When::Named if self.strict => {
                any(["normalize-space(@aria-label)", "normalize-space(@title)", "id(@aria-labelledby)"]
                    .map(fixed))
            }
            When::Named => any(["@aria-label!=''", "@title!=''", "@aria-labelledby"].map(fixed)),
            When::Linked => fixed(format!("@*[local-name()='href' and namespace-uri()='{XLINK}']")),
            When::Suggests if self.strict => fixed(format!("@list=//{}/@id", self.tag("datalist"))),
            When::Suggests => fixed("@list"),
            When::Tall if self.strict => fixed(shows_rows()),
            When::Tall => fixed("@size>1"),
            When::BesideData => {
                let (td, content) = match self.judge {
                    Judge::Chromium => (self.tag("td"), "node()".to_owned()),
                    Judge::Playwright => {
                        (self.tag("td"), "* or normalize-space(translate(.,'\u{a0}',' '))".to_owned())
                    }
                };
                any(["preceding", "following"]
                    .map(|side| fixed(format!("{side}-sibling::*[1][self::{td}][{content}]"))))
            }
            When::OnlyCell => {
                let [table, tr] = ["table", "tr"].map(|name| self.tag(name));
                fixed(format!("parent::{tr}[not(*[2])]/ancestor::{table}[1][count({tr}|*/{tr})=1]"))
            }
        }
    }

    /// That the markup does not hide the element.
    fn shown(&self, role: &str) -> Condition {
        let [dialog, details, summary] = ["dialog", "details", "summary"].map(|name| self.tag(name));
        let mut hiding = vec![fixed("@hidden")];
        if self.judge == Judge::Chromium {
            hiding.push(fixed("@inert"));
        }
        let [undisplayed, invisible] = HIDING_STYLES.map(|style| self.has_style(style));
        hiding.extend([self.is("aria-hidden", &["true"]), undisplayed]);
        // Playwright does not ask whether the option of a `select` is drawn.
        let must_be_drawn = self.judge == Judge::Chromium || role != "option";
        let mut undrawn = Vec::new();
        if must_be_drawn { &mut hiding } else { &mut undrawn }.push(invisible);
        hiding.push(fixed(format!("self::{dialog}[not(@open)]")));
        let is_summary = match self.strict {
            true => format!("self::{summary}[not(preceding-sibling::{summary})]"),
            false => format!("self::{summary}"),
        };
        let is_shut_in =
            XPath::And(vec![fixed(format!("parent::{details}[not(@open)]")), fixed(is_summary).not()]);
        if must_be_drawn { &mut hiding } else { &mut undrawn }.push(is_shut_in);
        if self.strict {
            let in_svg = any(UNRENDERED_IN_SVG.iter().map(|tag| fixed(format!("local-name()='{tag}'"))));
            hiding.extend([
                self.is_tag(UNRENDERED),
                XPath::And(vec![self.is_tag(&["input"]), self.is("type", &["hidden"])]),
                fixed(format!("parent::*[{}]", self.is_tag(WITH_FALLBACK).print())),
                XPath::And(vec![fixed(format!("namespace-uri()='{SVG}'")), in_svg]),
            ]);
        } else {
            hiding.push(self.is_tag(usually_within(role)));
        }
        let none_of = |all| fixed(format!("ancestor-or-self::*[{}]", any(all).print())).not();
        if must_be_drawn {
            return none_of(hiding);
        }
        let is_in_select = fixed(format!("self::{}/ancestor::{}", self.tag("option"), self.tag("select")));
        XPath::And(vec![none_of(hiding), any([is_in_select, none_of(undrawn)])])
    }

    fn has_style(&self, (property, value): (&str, &str)) -> Condition {
        if !self.strict {
            return fixed(format!("contains(translate(@style,' ',''),'{property}:{value}')"));
        }
        let style = format!("concat(';',translate(translate(normalize-space(),' ',''),{LOWER}),';')");
        let setting = format!(";{property}:{value}");
        fixed(format!(
            "@style[contains({style},'{setting}!') or contains({style},'{setting};') \
             and not(contains(substring-after({style},'{setting}'),';{property}:'))]"
        ))
    }

    /// Only what an attribute says. What a user has checked or selected is not in the markup.
    fn state(&self, wanted: Trait) -> Option<Condition> {
        let has_role = || wanted.roles().map(|roles| any(roles.iter().map(|role| self.role(role))));
        let is_heading = || self.is_tag(&["h1", "h2", "h3", "h4", "h5", "h6"]);
        Some(match wanted {
            Trait::Pressed(Setting::Off) => {
                XPath::And(vec![self.is("aria-pressed", &["true", "mixed"]).not(), has_role()?])
            }
            Trait::Pressed(_) => XPath::And(vec![self.is("aria-pressed", &[&wanted.parts().1]), has_role()?]),
            Trait::Level(level) => any([
                if level <= 6 { self.is_tag(&[&format!("h{level}")]) } else { XPath::boolean(false) },
                XPath::And(vec![fixed(format!("@aria-level={level}")), is_heading().not(), has_role()?]),
            ]),
            _ => return None,
        })
    }

    fn label(&self, text: &str) -> Condition {
        let mut literal = String::new();
        write_xpath_literal(text, &mut literal);
        let [label, select, textarea, input] =
            ["label", "select", "textarea", "input"].map(|name| self.tag(name));
        // The short form minds only the no-break space, and only between words.
        let spaced = |nodes: &str| match (self.strict, text.contains(' ')) {
            (true, _) => super::texts::spaced(nodes),
            (false, true) => format!("normalize-space(translate({nodes},'\u{a0}',' '))"),
            (false, false) => format!("normalize-space({})", if nodes == "." { "" } else { nodes }),
        };
        let (whole, part) = (spaced("."), spaced(&format!(".//{select}|.//{textarea}")));
        let at_end = format!(
            "starts-with({whole},{literal}) and normalize-space(substring-after({whole},{literal}))={part}"
        );
        let hidden = self.is("type", &["hidden"]).print();
        let others = LABELABLE.iter().filter(|tag| **tag != "input").map(|tag| self.is_tag(&[tag]));
        let labelable = any([fixed(format!("self::{input}[not({hidden})]"))].into_iter().chain(others));
        let [by_for, around] = if self.strict {
            let within = format!(
                "normalize-space(concat(substring-before({whole},{part}),substring-after({whole},{part})))"
            );
            let named = format!("{label}[{at_end} or {within}={literal}]");
            let firsts = format!("ancestor::{named}[not(@for)]/descendant::*[{}][1]", labelable.print());
            [
                format!(
                    "self::*[@id!=''][@id=//{named}/@for][not(@id=preceding::*/@id or @id=ancestor::*/@id)]"
                ),
                format!("count(.|{firsts})=count({firsts})"),
            ]
        } else {
            [format!("@id=//{label}[{whole}={literal}]/@for"), format!("ancestor::{label}[{at_end}]")]
        };
        let given = fixed(format!("@aria-label[{whole}={literal}]"));
        any([given, XPath::And(vec![labelable, any([by_for, around].map(fixed))])])
    }
}
