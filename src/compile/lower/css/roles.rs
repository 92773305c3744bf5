//! Roles, from the table that `select` goes by, under the assumptions in `docs/exactness.md`.

use super::tree::List;
use super::{Lowering, refuse};
use crate::compile::ir::{Aria, Form, Match, Wording, Words};
use crate::compile::lower::refuse_name;
use crate::diagnostic::{Result, Span};
use crate::markup::Markup;
use crate::markup::hiding::HIDING_STYLES;
use crate::markup::roles::{IMPLIED, When, applies, is_of_controls, usually_within, words_for};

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
            Aria::Trait(own) => Err(crate::compile::lower::refuse_state(*own, span)),
            Aria::Cast { role, takes_hidden: false } if *role != "generic" => {
                self.aria(&Aria::Role(role), span)
            }
            Aria::Cast { .. } => {
                Err(refuse("CSS cannot tell which elements have this role to Playwright", span))
            }
            Aria::Role(_) if self.setting.strict || self.setting.markup == Markup::Xml => {
                Err(refuse("CSS can say a role only in HTML, and only under the default assumptions", span))
            }
            Aria::Role(own) => role(own)
                .map(|role| List::simple(role + shown(own).as_str()))
                .ok_or_else(|| refuse(format!("CSS cannot tell which elements have the role `{own}`"), span)),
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

fn written(roles: &[&'static str]) -> impl Iterator<Item = String> {
    roles.iter().flat_map(|role| words_for(role)).map(|word| format!("[role={word}]"))
}

fn role(role: &'static str) -> Option<String> {
    let unwritten = any([":not([role])".to_owned()]
        .into_iter()
        .chain(written(&["none"]).filter(|_| is_of_controls(role))));
    let rows =
        IMPLIED.iter().filter(|row| row.role == role && !matches!(row.when, When::Any([_, When::Linked])));
    let implied =
        rows.map(|row| Some(tags(row.tags) + when(row.when)?.as_str())).collect::<Option<Vec<_>>>()?;
    let implied = (!implied.is_empty()).then(|| any(implied) + unwritten.as_str());
    Some(any([any(written(&[role])) + when(applies(role))?.as_str()].into_iter().chain(implied)))
}

fn when(condition: When) -> Option<String> {
    let each = |all: &[When]| all.iter().map(|one| when(*one)).collect::<Option<Vec<_>>>();
    Some(match condition {
        When::Always => String::new(),
        When::Not(inner) => format!(":not({})", when(*inner)?),
        When::All(all) => each(all)?.concat(),
        When::Any(all) => any(each(all)?),
        When::Tag(names) => any([tags(names)]),
        When::Has(attributes) => any(attributes.iter().map(|attribute| format!("[{attribute}]"))),
        When::Is(attribute, values) => any(values.iter().map(|value| format!("[{attribute}=\"{value}\"]"))),
        When::Inside(names, roles) => {
            format!(":is({} *)", any([tags(names)].into_iter().chain(written(roles))))
        }
        When::Named => {
            r#":is([aria-label]:not([aria-label=""]), [title]:not([title=""]), [aria-labelledby])"#.to_owned()
        }
        When::Suggests => "[list]".to_owned(),
        When::Tall => r#"[size]:not([size=""], [size="0"], [size="1"])"#.to_owned(),
        When::Nearest(..) | When::Linked | When::BesideData => return None,
    })
}

fn shown(role: &str) -> String {
    let styles = HIDING_STYLES
        .map(|(property, value)| format!(r#"[style*="{property}:{value}"], [style*="{property}: {value}"]"#));
    let hiding = format!(
        ":is([hidden], [inert], [aria-hidden=true], {}, dialog:not([open]), details:not([open]) > :not(summary), {})",
        styles.join(", "),
        usually_within(role).join(", ")
    );
    format!(":not({hiding}, {hiding} *)")
}
