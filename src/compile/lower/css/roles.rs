//! Roles, from the table that `select` goes by, under the assumptions in `docs/exactness.md`.

use super::tree::List;
use super::{Lowering, refuse};
use crate::compile::ir::{Aria, Form, Match, Wording, Words};
use crate::compile::lower::{refuse_name, refuse_state};
use crate::diagnostic::{Result, Span};
use crate::markup::Markup;
use crate::markup::hiding::HIDING_STYLES;
use crate::markup::roles::{Implied, Judge, Space, When, is_of_controls, usually_within};

impl Lowering {
    pub(super) fn aria(&mut self, test: &Aria, span: Span) -> Result<List> {
        let was_roundabout = std::mem::replace(&mut self.is_roundabout, true);
        match test {
            Aria::Name(..) => Err(refuse_name("CSS", span)),
            Aria::Label(_) => Err(refuse("CSS cannot test a label's text", span)),
            Aria::Says(Words::Attribute(name), Wording(Form::Text { how, text, any_case }))
                if matches!(how, Match::Equals | Match::Contains)
                    && !text.is_empty()
                    && (!any_case || text.is_ascii()) =>
            {
                self.is_roundabout = was_roundabout;
                let mut selector = "[".to_owned();
                cssparser::serialize_identifier(name, &mut selector).expect("a string takes any text");
                selector += if *how == Match::Equals { "=" } else { "*=" };
                cssparser::serialize_string(text, &mut selector).expect("a string takes any text");
                Ok(List::simple(selector + if *any_case { " i]" } else { "]" }))
            }
            Aria::Says(..) => Err(refuse("CSS cannot test this text", span)),
            Aria::Trait(state) => Err(refuse_state(*state, span)),
            Aria::Cast { role, takes_hidden: false } if *role != "generic" => {
                self.role(Judge::Playwright, role, span)
            }
            Aria::Cast { .. } => {
                Err(refuse("CSS cannot tell which elements have this role to Playwright", span))
            }
            Aria::Role(role) => self.role(Judge::Chromium, role, span),
        }
    }

    fn role(&self, judge: Judge, role: &'static str, span: Span) -> Result<List> {
        if self.setting.strict || self.setting.markup == Markup::Xml {
            return Err(refuse(
                "CSS can say a role only in HTML, and only under the default assumptions",
                span,
            ));
        }
        let writer = Writer(judge);
        match writer.role(role) {
            Some(selector) => Ok(List::simple(selector + writer.shown(role).as_str())),
            None => Err(refuse(format!("CSS cannot tell which elements have the role `{role}`"), span)),
        }
    }
}

/// One compound selector for any of these.
fn any(all: impl IntoIterator<Item = String>) -> String {
    let all: Vec<_> = all.into_iter().collect();
    match &all[..] {
        [only] if only.starts_with(['[', ':']) => only.clone(),
        _ => format!(":is({})", all.join(", ")),
    }
}

fn tags(tags: &[&str]) -> String {
    if let [only] = tags { (*only).to_owned() } else { any(tags.iter().map(|tag| (*tag).to_owned())) }
}

struct Writer(Judge);

impl Writer {
    fn written(&self, roles: &[&'static str]) -> Vec<String> {
        roles.iter().flat_map(|role| self.0.words_for(role)).map(|word| format!("[role={word}]")).collect()
    }

    fn role(&self, role: &'static str) -> Option<String> {
        let mut unwritten = vec![":not([role])".to_owned()];
        if is_of_controls(role) {
            unwritten.extend(self.written(&["none"]));
            if self.0 == Judge::Playwright {
                unwritten.extend(self.written(&["presentation"]));
            }
        }
        // The row for HTML's link stands for SVG's too.
        let is_svg_link = |row: &Implied| row.space == Space::Svg && role == "link";
        let rows = self.0.implied().iter().filter(|row| row.role == role && !is_svg_link(row));
        let implied: Vec<_> =
            rows.map(|row| Some(tags(row.tags) + self.when(row.when)?.as_str())).collect::<Option<_>>()?;
        let written = self.written(&[role]);
        if written.is_empty() {
            return None;
        }
        let mut ways = vec![any(written) + self.when(self.0.applies(role))?.as_str()];
        if !implied.is_empty() {
            ways.push(any(implied) + any(unwritten).as_str());
        }
        Some(any(ways))
    }

    fn when(&self, condition: When) -> Option<String> {
        let each = |all: &[When]| all.iter().map(|one| self.when(*one)).collect::<Option<Vec<_>>>();
        Some(match condition {
            When::Always => String::new(),
            When::Not(inner) => format!(":not({})", self.when(*inner)?),
            When::All(all) => each(all)?.concat(),
            When::Any(all) => any(each(all)?),
            When::Tag(names) => any([tags(names)]),
            When::Has(attributes) => any(attributes.iter().map(|attribute| format!("[{attribute}]"))),
            When::Is(attribute, values) => {
                any(values.iter().map(|value| format!("[{attribute}=\"{value}\"]")))
            }
            When::Written(roles) => any(self.written(roles)),
            When::Parent(inner) => format!(":is({} > *)", self.when(*inner)?),
            When::Within(inner) => format!(":is({} *)", self.when(*inner)?),
            When::Inside(names, roles) => {
                format!(":is({} *)", any([tags(names)].into_iter().chain(self.written(roles))))
            }
            When::Named => {
                r#":is([aria-label]:not([aria-label=""]), [title]:not([title=""]), [aria-labelledby])"#
                    .to_owned()
            }
            When::Suggests => "[list]".to_owned(),
            When::Tall => r#"[size]:not([size=""], [size="0"], [size="1"])"#.to_owned(),
            When::Nearest(..) | When::Linked | When::BesideData | When::OnlyCell => return None,
        })
    }

    fn shown(&self, role: &str) -> String {
        let [undisplayed, invisible] = HIDING_STYLES.map(|(property, value)| {
            format!(r#"[style*="{property}:{value}"], [style*="{property}: {value}"]"#)
        });
        let (closed, shut_in) = ("dialog:not([open])", "details:not([open]) > :not(summary)");
        let unrendered = usually_within(role).join(", ");
        let none_of = |hiding: String| format!(":not(:is({hiding}), :is({hiding}) *)");
        let marked = match self.0 {
            Judge::Chromium => "[hidden], [inert], [aria-hidden=true]",
            Judge::Playwright => "[hidden], [aria-hidden=true]",
        };
        if self.0 == Judge::Chromium || role != "option" {
            return none_of(format!(
                "{marked}, {undisplayed}, {invisible}, {closed}, {shut_in}, {unrendered}"
            ));
        }
        // Playwright does not ask whether the option of a `select` is drawn.
        let is_drawn = none_of(format!("{invisible}, {shut_in}"));
        none_of(format!("{marked}, {undisplayed}, {closed}, {unrendered}"))
            + format!(":is(select option, {is_drawn})").as_str()
    }
}
