//! What changes a field: a text, keys, options, files and the focus.

use serde::Deserialize;
use serde_json::{Value, json};

use super::finding::Purpose;
use super::request::Choice;
use super::run::{Run, gives};
use super::wire::{Command, Stop, Try};
use super::{Failure, Next, keys};
use crate::browser::live::protocol::Inspection;

/// How many of a list's options a message names.
const LISTED: usize = 12;

/// What `fields.js` gives.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Outcome {
    #[serde(flatten)]
    inspection: Inspection,
    /// `kind`, `value`, `length` or `several`.
    refused: String,
    /// The detail of a refusal, or what the field holds afterwards.
    shows: String,
    secret: bool,
    same: bool,
    unchanged: bool,
    unfocused: bool,
    takes_files: bool,
    /// The place of a wanted option that cannot be chosen.
    lacking: Option<usize>,
    options: Vec<String>,
    #[serde(skip)]
    field: Option<String>,
}

fn letters(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// As a browser would tell it from the name, for the kinds that pages check most.
fn media_type(name: &str) -> String {
    match &*name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase() {
        "txt" => "text/plain".to_owned(),
        "jpg" | "jpeg" => "image/jpeg".to_owned(),
        "svg" => "image/svg+xml".to_owned(),
        end @ ("png" | "gif" | "webp" | "bmp" | "avif") => format!("image/{end}"),
        end @ ("csv" | "html" | "css" | "xml") => format!("text/{end}"),
        end @ ("pdf" | "json" | "zip") => format!("application/{end}"),
        end @ ("mp4" | "webm") => format!("video/{end}"),
        _ => String::new(),
    }
}

impl Run {
    async fn change(&self, element: String, function: &str, argument: Value) -> Try<Outcome> {
        let call = format!("fields().{function}(arguments[1][0], {argument})");
        let mut reply = self.wire.call(include_str!("../fields.js"), &call, &[element]).await?;
        // The page's handler has opened an alert, so the change was made.
        if reply.value.is_null() && self.wire.has_alert().await {
            return Ok(Outcome { same: true, ..Outcome::default() });
        }
        let outcome = Outcome { field: reply.elements.pop(), ..reply.json()? };
        let lacking = outcome.inspection.obstacle().filter(|_| outcome.lacking.is_none());
        match lacking.or(outcome.unfocused.then(|| "take the focus".to_owned())) {
            Some(lacking) => Err(Stop::Wait(format!("{} to {lacking}", self.described()))),
            None => Ok(outcome),
        }
    }

    fn refuse<T>(&self, why: String) -> Try<T> {
        Err(Stop::Fail(Failure::Refused, format!("{} {why}", self.described())))
    }

    pub async fn fill(&mut self, text: &str) -> Try<Next> {
        let element = self.one(Purpose::default()).await?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if self.watched {
            self.wire.send(Command::Typed { text: text.clone() }).await?;
        }
        let outcome = self.change(element, "fill", json!(text)).await?;
        let shows = &outcome.shows;
        let quoted = if shows == "password" { "that text".to_owned() } else { format!("{text:?}") };
        match &*outcome.refused {
            _ if outcome.takes_files => {
                self.upload(&text.lines().map(str::to_owned).collect::<Vec<_>>()).await
            }
            "kind" => self.refuse(format!("is a {shows}, which takes no text")),
            "length" => self.refuse(format!("takes at most {shows} characters")),
            "value" if text.contains('\n') => {
                self.refuse("has one line, and the text has a line break".to_owned())
            }
            "value" => self.refuse(format!("is a field of type {shows}, which cannot hold {quoted}")),
            // A mask may make the old text of the new one. Otherwise the page has undone the input.
            _ if outcome.unchanged
                && !outcome.same
                && (outcome.secret
                    || letters(shows) != letters(&text) && !text.is_empty()
                    || text.is_empty() && !letters(shows).is_empty()) =>
            {
                let kept = if outcome.secret { "its old one".to_owned() } else { format!("{shows:?}") };
                Err(Stop::Wait(format!("{} to take the text, but it keeps {kept}", self.described())))
            }
            _ => Ok(gives(())),
        }
    }

    pub async fn select(&mut self, wanted: &[Choice]) -> Try<Next> {
        let element = self.one(Purpose::default()).await?;
        let mut outcome = self.change(element, "select", json!(wanted)).await?;
        match (&*outcome.refused, outcome.lacking.and_then(|place| wanted.get(place))) {
            ("kind", _) => self.refuse(format!("is a <{}>, and only a <select> has options", outcome.shows)),
            ("several", _) => self.refuse("takes only one option".to_owned()),
            (_, Some(choice)) => {
                let name = match choice {
                    Choice::Any(text) | Choice::Value(text) | Choice::Label(text) => format!("{text:?}"),
                    Choice::Index(place) => format!("at place {place}"),
                };
                outcome.options.truncate(LISTED);
                Err(Stop::Wait(match outcome.inspection.disabled {
                    true => format!("the option {name} of {} to be enabled", self.described()),
                    false => format!(
                        "{} to have the option {name}, but it has {:?}",
                        self.described(),
                        outcome.options
                    ),
                }))
            }
            _ => Ok(gives(outcome.options)),
        }
    }

    pub async fn upload(&mut self, files: &[String]) -> Try<Next> {
        self.leave().await?;
        let element = self.one(Purpose::default()).await?;
        let outcome = self.change(element, "prepare", json!(files.len())).await?;
        let field = match (&*outcome.refused, outcome.field) {
            ("kind", _) => return self.refuse(format!("is a <{}> that takes no files", outcome.shows)),
            ("several", _) => return self.refuse("takes only one file".to_owned()),
            (_, Some(field)) if !files.is_empty() => field,
            _ => return Ok(gives(())),
        };
        let reply = self.wire.ask(Command::Keys { element: field.clone(), text: files.join("\n") }).await;
        if !reply.is("invalidargument") {
            return reply.checked().map(|_| gives(()));
        }
        // The browser is on another machine, so the files go to it through the page.
        let mut contents = Vec::new();
        for path in files {
            let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
            contents.push(json!([
                name,
                media_type(name),
                self.wire.send(Command::Read { path: path.clone() }).await?.value
            ]));
        }
        self.change(field, "attach", contents.into()).await.map(|_| gives(()))
    }

    /// Gives whether the browser runs on a Mac.
    pub async fn focus(&mut self, is_typed: bool) -> Try<bool> {
        let element = self.one(Purpose::default()).await?;
        Ok(self.change(element, "focus", is_typed.into()).await?.inspection.mac)
    }

    pub async fn blur(&mut self) -> Try<Next> {
        let element = self.one(Purpose::default()).await?;
        self.change(element, "blur", Value::Null).await.map(|_| gives(()))
    }

    pub async fn press(&mut self, key: &str) -> Try<Next> {
        let is_mac = self.focus(true).await?;
        self.strike(keys::chord(key, is_mac)?).await
    }

    pub async fn type_keys(&mut self, text: &str) -> Try<Next> {
        self.focus(true).await?;
        self.strike(keys::sequence(text)).await
    }

    /// Some keys may have gone in before an error, so there is no second try.
    async fn strike(&self, actions: Value) -> Try<Next> {
        let reply = self.wire.ask(Command::Actions { actions }).await;
        match reply.error.is_some() && !reply.is("nosuchwindow") {
            true => Err(Stop::Fail(Failure::Driver, reply.message)),
            false => Ok(gives(())),
        }
    }
}
