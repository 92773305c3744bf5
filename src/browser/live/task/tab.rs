//! The browser's tab, as far as it can be asked again and again: what the page holds, and which frame is current.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::wire::{Command, Fault, Stop, Try, Wire};
use super::{Failure, Next};
use crate::browser::conversation::Reply;
use crate::browser::live::protocol::{GUARD, Marks, POINTER};

/// It sends no input to the page. Only a [`Hand`](super::stages::Hand) does.
pub(super) struct Tab {
    wire: Wire,
    /// The frames that the driver has been taken into, the outermost first.
    frames: Vec<String>,
    began_at_top: bool,
    /// Whether the pages around those frames have a guard.
    is_guarded: bool,
}

/// What the frames on the way to an element must be ready for.
#[derive(Clone, Copy, Default)]
pub(super) enum Approach {
    #[default]
    Reading,
    /// They must be shown.
    Pointing,
    /// They must be shown, and so many presses that miss them must be stopped.
    Pressing(usize),
}

/// One element, and the frames that lead to it.
#[derive(Clone)]
pub(super) struct Located {
    pub element: String,
    /// The locator, for messages.
    pub name: String,
    pub frames: Vec<String>,
}

/// What the guard in a page has heard of a press. A page that was replaced meanwhile has no guard.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Verdict {
    pub guarded: bool,
    pub landed: bool,
    pub cover: Option<Marks>,
    /// The element moved before the press, or after it as a field before it lost the focus.
    pub pushed: bool,
    /// It moved after the press, for another reason.
    pub fled: bool,
    /// The state of a box now. An `<input>` still has one after it has left the page.
    pub checked: Option<String>,
    pub removed: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Entrance {
    is_frame: bool,
    hidden: bool,
    is_top: bool,
    marks: Marks,
}

impl Located {
    /// The element can never do what is asked. `why` follows its name.
    pub fn refusal(&self, why: impl AsRef<str>) -> Fault {
        Fault::refused(format!("{} {}", self.name, why.as_ref()))
    }

    /// What is awaited of the element. `lacking` completes "to".
    pub fn awaited(&self, lacking: impl AsRef<str>) -> String {
        format!("{} to {}", self.name, lacking.as_ref())
    }
}

impl Tab {
    pub fn new(wire: Wire) -> Self {
        Self { wire, frames: Vec::new(), began_at_top: false, is_guarded: false }
    }

    pub fn elapsed(&self) -> Duration {
        self.wire.elapsed()
    }

    async fn ask(&self, command: Command) -> Reply {
        self.wire.exchange(Next::Send(command)).await
    }

    async fn send(&self, command: Command) -> Try<Reply> {
        self.ask(command).await.checked()
    }

    /// For a command that no change of the page can disturb.
    async fn demand(&self, command: Command) -> Result<Reply, Fault> {
        let reply = self.ask(command).await;
        if reply.error.is_some() { Err(Fault::of(reply)) } else { Ok(reply) }
    }

    /// Leaves the frames first, since another call may have the driver meanwhile.
    pub async fn sleep(&mut self, time: Duration) -> Result<(), Fault> {
        self.leave().await?;
        let reply = self.wire.exchange(Next::Sleep { seconds: time.as_secs_f64() }).await;
        if reply.error.is_some() { Err(Fault::of(reply)) } else { Ok(()) }
    }

    /// Runs a script that searches from the nodes, or from the page if there are none.
    pub async fn search(&self, script: String, starts: &[String]) -> Try<Reply> {
        let elements = if starts.len() > 1 { starts.to_vec() } else { Vec::new() };
        self.send(Command::Script { script, start: starts.first().cloned(), elements }).await
    }

    /// The driver's own search, which sits out its implicit wait.
    pub async fn find(&self, start: Option<&String>, by: &str, value: &str) -> Try<Vec<String>> {
        let command = Command::Find { start: start.cloned(), by: by.to_owned(), value: value.to_owned() };
        Ok(self.send(command).await?.elements)
    }

    pub async fn implicit_wait(&self) -> Try<Duration> {
        let milliseconds = self.send(Command::ImplicitWait).await?.value.as_f64().unwrap_or_default();
        Ok(Duration::try_from_secs_f64(milliseconds / 1000.0).unwrap_or_default())
    }

    pub async fn set_implicit_wait(&self, time: Duration) -> Result<(), Fault> {
        let milliseconds = (time.as_secs_f64() * 1000.0).round() as u64;
        self.demand(Command::SetImplicitWait { milliseconds }).await.map(drop)
    }

    /// Calls a function of `states.js`.
    pub async fn state(&self, call: &str, elements: &[String]) -> Try<Reply> {
        self.send(Command::call("", &format!("states().{call}"), elements)).await
    }

    /// Calls a function of `pointer.js`.
    pub async fn point(&self, call: &str, elements: &[String]) -> Try<Reply> {
        self.send(Command::call(POINTER, &format!("pointer().{call}"), elements)).await
    }

    /// A state, a text or a value of each element, by its name in `states.js`.
    pub async fn read(&self, elements: &[String], what: &str, name: &str) -> Try<Vec<Value>> {
        if elements.is_empty() {
            return Ok(Vec::new());
        }
        self.state(&format!("read(arguments[1], {}, {})", json!(what), json!(name)), elements).await?.json()
    }

    /// The same, of one element, in whichever frame the driver is.
    pub async fn read_one(&mut self, target: &Located, what: &str, name: &str) -> Try<Value> {
        self.return_to(target, Approach::Reading).await?;
        Ok(self.read(std::slice::from_ref(&target.element), what, name).await?.pop().unwrap_or_default())
    }

    /// The element's text, as Selenium reads it.
    pub async fn text(&self, element: String) -> Try<String> {
        Ok(self.send(Command::Text { element }).await?.text()?.to_owned())
    }

    pub async fn url(&self) -> Try<Value> {
        Ok(self.send(Command::Url).await?.value)
    }

    pub async fn title(&self) -> Try<Value> {
        Ok(self.send(Command::Title).await?.value)
    }

    pub async fn has_alert(&self) -> bool {
        self.ask(Command::Alert).await.error.is_none()
    }

    /// Whether the present page was already there at that time of the task.
    pub async fn has_page_since(&self, time: Duration) -> bool {
        let milliseconds = self.state("age()", &[]).await.and_then(|reply| reply.json::<f64>());
        milliseconds.is_ok_and(|age| age / 1000.0 > self.elapsed().saturating_sub(time).as_secs_f64())
    }

    /// What the guard has heard. That ends it.
    pub async fn verdict(&self) -> Verdict {
        let reply = self.send(Command::call(GUARD, "guard(states()).verdict()", &[])).await;
        reply.and_then(|reply| reply.json()).unwrap_or_default()
    }

    pub async fn is_folder(&self, path: &str) -> Result<bool, Fault> {
        Ok(self.demand(Command::IsFolder { path: path.to_owned() }).await?.value == true)
    }

    /// A file of the test's own machine, in Base64.
    pub async fn read_file(&self, path: &str) -> Result<Value, Fault> {
        Ok(self.demand(Command::Read { path: path.to_owned() }).await?.value)
    }

    /// Tells the watcher of a search, and gives its answer.
    pub async fn searched(
        &self,
        query: usize,
        start: Option<String>,
        elements: Vec<String>,
        event: Value,
    ) -> Try<Value> {
        Ok(self.send(Command::Searched { query, start, elements, event }).await?.value)
    }

    /// Tells the watcher of a text that no key will type.
    pub async fn typed(&self, text: &str) -> Try<()> {
        self.send(Command::Typed { text: text.to_owned() }).await.map(drop)
    }

    pub fn frames(&self) -> &[String] {
        &self.frames
    }

    pub async fn enter(&mut self, frame: &String, approach: Approach) -> Try<()> {
        let (is_pointed, presses) = match approach {
            Approach::Reading => (false, 0),
            Approach::Pointing => (true, 0),
            Approach::Pressing(presses) => (true, presses),
        };
        let call = format!("enter(arguments[1][0], {is_pointed}, {presses})");
        let Entrance { is_frame, hidden, is_top, marks } =
            self.point(&call, std::slice::from_ref(frame)).await?.json()?;
        if !is_frame {
            return Err(Stop::refused(format!("{marks} is no frame")));
        }
        if hidden {
            return Err(Stop::wait(format!("the frame {marks} to be shown")));
        }
        self.is_guarded = presses > 0;
        if self.frames.is_empty() {
            self.began_at_top = is_top;
        }
        self.send(Command::Frame { element: Some(frame.clone()) }).await?;
        self.frames.push(frame.clone());
        Ok(())
    }

    /// Enters the very frames in which the element was found, unless the driver is still there.
    pub async fn return_to(&mut self, target: &Located, approach: Approach) -> Try<()> {
        for frame in &target.frames[self.frames.len()..] {
            self.enter(frame, approach).await?;
        }
        Ok(())
    }

    /// Puts the driver back where it was, and gives what a press has hit in the pages around the frames.
    pub async fn leave(&mut self) -> Result<Option<Marks>, Fault> {
        let depth = std::mem::take(&mut self.frames).len();
        let is_guarded = std::mem::take(&mut self.is_guarded);
        if depth > 0 && self.has_alert().await {
            if !self.began_at_top {
                let why = "an alert is open, and to leave the frame would dismiss it: answer it, and switch back yourself";
                return Err(Fault::Raise(Failure::Alert, why.to_owned()));
            }
            return self.demand(Command::Window).await.map(|_| None);
        }
        let mut cover = None;
        for _ in 0..depth {
            // The step may have removed the frame, or closed the window.
            if self.ask(Command::Frame { element: None }).await.error.is_some() {
                if self.began_at_top {
                    self.ask(Command::Window).await;
                }
                break;
            }
            if is_guarded {
                cover = cover.or(self.verdict().await.cover);
            }
        }
        Ok(cover)
    }
}
