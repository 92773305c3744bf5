//! Assertions: what each one reads, when it holds, and how it words what it saw.

use serde_json::Value;

use super::Next;
use super::finding::Purpose;
use super::request::{Assertion, Subject, Wanted};
use super::run::{Run, gives};
use super::wire::{Command, Stop, Try};
use crate::browser::live::protocol::{Carry, Reply, Request};
use crate::markup::spaced;
use crate::{Error, ErrorKind, Expected, Result};

/// How much of what was seen a message quotes.
const QUOTED: usize = 400;

impl Assertion {
    pub(super) fn check(&self) -> Result<()> {
        let is_text = |wanted: &Wanted| {
            matches!(wanted, Wanted::Text(_))
                || matches!(wanted, Wanted::Pattern(_)) && self.that != Subject::ContainClass
        };
        let takes_lists = matches!(
            self.that,
            Subject::Text | Subject::ContainText | Subject::Class | Subject::ContainClass
        );
        let fits = match (&self.wanted, self.that) {
            (wanted, Subject::Count) => matches!(wanted, Some(Wanted::Count(_))),
            (None, _) => self.state().is_some() || self.that == Subject::Attribute,
            (Some(Wanted::Each(all)), _) => takes_lists && all.iter().all(is_text),
            (Some(Wanted::Text(text)), Subject::ContainClass) => !text.trim().is_empty(),
            (Some(wanted), _) => is_text(wanted),
        };
        let unfit =
            || Error::new(ErrorKind::Syntax, format!("it makes no sense for an element to {}", self.claim()));
        fits.then_some(()).ok_or_else(unfit)
    }

    /// The state that it reads, and the value for which it holds.
    fn state(&self) -> Option<(&'static str, bool)> {
        Some(match self.that {
            Subject::Visible | Subject::Hidden => ("visible", self.that == Subject::Visible),
            Subject::Enabled | Subject::Disabled => ("enabled", self.that == Subject::Enabled),
            Subject::Attached => ("attached", true),
            Subject::Editable => ("editable", true),
            Subject::Checked => ("checked", true),
            Subject::Focused => ("focused", true),
            _ => return None,
        })
    }

    fn holds_of_nothing(&self) -> bool {
        self.state()
            .is_some_and(|(state, wanted)| matches!(state, "visible" | "attached") && wanted == self.not)
    }

    fn is_of_list(&self) -> bool {
        matches!(self.wanted, Some(Wanted::Count(_) | Wanted::Each(_)))
    }

    pub(super) fn takes_many(&self) -> bool {
        self.is_of_list() || self.holds_of_nothing()
    }

    pub(super) fn expected_count(&self) -> Expected {
        match (&self.wanted, self.not) {
            (Some(Wanted::Count(count)), false) => (*count).into(),
            (Some(Wanted::Each(all)), false) if self.that == Subject::ContainText => (all.len()..).into(),
            (Some(Wanted::Each(all)), false) => all.len().into(),
            _ if self.is_of_list() => (1..).into(),
            _ => 1.into(),
        }
    }

    /// It completes "to".
    fn claim(&self) -> String {
        let (name, wanted) = (&self.name, self.wanted.as_ref().map(Wanted::to_string).unwrap_or_default());
        match self.that {
            Subject::Text => format!("have the text {wanted}"),
            Subject::ContainText => format!("contain the text {wanted}"),
            Subject::Count => format!("have {wanted} matches"),
            Subject::Value => format!("have the value {wanted}"),
            Subject::Attribute if wanted.is_empty() => format!("have the attribute `{name}`"),
            Subject::Attribute => format!("have {wanted} as its `{name}`"),
            Subject::Class => format!("have the class {wanted}"),
            Subject::ContainClass => format!("contain the class {wanted}"),
            Subject::Css => format!("have {wanted} as its style `{name}`"),
            Subject::AccessibleName => format!("have the name {wanted}"),
            state => format!("be {state:?}").to_lowercase(),
        }
    }

    fn fits(&self, seen: &Value, wanted: &Wanted) -> Result<bool> {
        let Some(seen) = seen.as_str() else { return Ok(false) };
        let is_prose = matches!(self.that, Subject::Text | Subject::ContainText | Subject::AccessibleName);
        let plain = |text: &str| {
            let text = if is_prose { spaced(text) } else { text.to_owned() };
            if self.ignore_case { text.to_lowercase() } else { text }
        };
        Ok(match wanted {
            Wanted::Pattern(own) if self.ignore_case => {
                crate::Pattern::new(own.source(), &format!("{}i", own.flags()))?.is_match(seen)?
            }
            Wanted::Pattern(own) => own.is_match(seen)?,
            Wanted::Text(text) if self.that == Subject::ContainClass => text
                .split_ascii_whitespace()
                .all(|class| seen.split_ascii_whitespace().any(|own| own == class)),
            Wanted::Text(text) if self.that == Subject::ContainText => plain(seen).contains(&plain(text)),
            Wanted::Text(text) => plain(seen) == plain(text),
            Wanted::Count(_) | Wanted::Each(_) => false,
        })
    }

    fn fits_each(&self, seen: &[Value], wanted: &[Wanted]) -> Result<bool> {
        let mut rest = wanted.iter().peekable();
        for own in seen {
            if rest.peek().map(|next| self.fits(own, next)).transpose()? == Some(true) {
                rest.next();
            }
        }
        Ok(rest.peek().is_none() && (self.that == Subject::ContainText || seen.len() == wanted.len()))
    }
}

fn quoted(seen: &Value) -> String {
    let text = match seen {
        Value::Null => "none".to_owned(),
        Value::String(text) => format!("{text:?}"),
        Value::Array(all) => format!("[{}]", all.iter().map(quoted).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    };
    text.char_indices().nth(QUOTED).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

impl Run {
    pub async fn expect(&mut self, assertion: &Assertion) -> Try<Next> {
        let found = self.all(Purpose::default()).await?;
        let (holds, seen) = self.judge(assertion, &found).await?;
        if holds {
            return self.report().await.map(|()| gives(()));
        }
        let not = if assertion.not { "not " } else { "" };
        Err(Stop::Wait(format!("{} {not}to {}, but {seen}", self.described(), assertion.claim())))
    }

    /// Whether it holds, with its `not`, and what was seen.
    async fn judge(&self, assertion: &Assertion, found: &[String]) -> Try<(bool, String)> {
        let count = format!("it has {} match{}", found.len(), if found.len() == 1 { "" } else { "es" });
        if let Some(Wanted::Count(wanted)) = assertion.wanted {
            return Ok(((found.len() == wanted) != assertion.not, count));
        }
        if found.len() != 1 && !assertion.is_of_list() {
            return Ok((found.is_empty() && assertion.holds_of_nothing(), count));
        }
        let mut seen = match (assertion.state(), assertion.that) {
            (Some((state, _)), _) => self.read(found, state, "").await?,
            (_, Subject::AccessibleName) => vec![self.name_of(&found[0]).await?.into()],
            (_, Subject::Value) => self.read(found, "value", "").await?,
            (_, Subject::Attribute) => self.read(found, "attribute", &assertion.name).await?,
            (_, Subject::Css) => self.read(found, "css", &assertion.name).await?,
            (_, Subject::Class | Subject::ContainClass) => {
                let all = self.read(found, "attribute", "class").await?;
                all.into_iter().map(|own| own.as_str().unwrap_or_default().into()).collect()
            }
            _ => self.read(found, "text", "").await?,
        };
        if let Some(Wanted::Each(all)) = &assertion.wanted {
            return Ok((
                assertion.fits_each(&seen, all)? != assertion.not,
                format!("it has {}", quoted(&seen.into())),
            ));
        }
        let seen = seen.pop().unwrap_or_default();
        let (holds, said) = match (assertion.state(), &assertion.wanted) {
            _ if seen.is_null() && assertion.that != Subject::Attribute => {
                return Ok((false, "it is no such control".to_owned()));
            }
            (Some((state, wanted)), _) => {
                (seen == wanted, format!("it is {}{state}", if seen == true { "" } else { "not " }))
            }
            (None, Some(wanted)) => (assertion.fits(&seen, wanted)?, format!("it has {}", quoted(&seen))),
            (None, None) => (!seen.is_null(), format!("it has {}", quoted(&seen))),
        };
        Ok((holds != assertion.not, said))
    }

    async fn name_of(&self, element: &str) -> Try<String> {
        let carry = Carry::Numbered(Vec::new());
        let script = Request {
            wants: Some(Vec::new()),
            deep_start: true,
            rendering: true,
            carry,
            ..Request::default()
        }
        .script();
        let reply = self
            .wire
            .send(Command::Script { script, start: Some(element.to_owned()), elements: Vec::new() })
            .await?;
        let reply = Reply::parse(reply.text()?)?;
        let (snapshot, start) =
            reply.snapshot.zip(reply.start).ok_or(Stop::Upset("the page to keep the element".to_owned()))?;
        let page = snapshot.page()?;
        let element = page.element(start)?;
        Ok(if element.hiding().is_some() { String::new() } else { element.accessible_name() })
    }
}
