//! The loop that runs a task: it hands out commands, and thirtyfour executes them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use base64::Engine as _;
use serde_json::{Value, json};
use thirtyfour::common::command::Command as Raw;
use thirtyfour::error::{
    WebDriverError, WebDriverErrorInfo, WebDriverErrorInner as Kind, WebDriverResult, no_such_element,
};
use thirtyfour::session::handle::SessionHandle;
use thirtyfour::{By, WebElement};

use crate::browser::live::Context;
use crate::browser::live::task::{Command, Failure, Next, Reply, Task};

pub(super) struct Driver {
    pub handle: Arc<SessionHandle>,
    /// With whether the element stands for its shadow root.
    pub nodes: HashMap<String, (WebElement, Context)>,
}

pub(super) fn refused(error: crate::Error) -> WebDriverError {
    WebDriverError::ParseError(error.to_string())
}

/// A session has one current frame, so its tasks take turns.
type Turns = tokio::sync::Mutex<()>;

fn turns_of(handle: &SessionHandle) -> Arc<Turns> {
    static BUSY_SESSIONS: Mutex<Vec<(String, Weak<Turns>)>> = Mutex::new(Vec::new());
    let session = handle.session_id().to_string();
    let mut busy = BUSY_SESSIONS.lock().unwrap_or_else(PoisonError::into_inner);
    busy.retain(|(_, turns)| turns.strong_count() > 0);
    let known = busy.iter().filter(|(id, _)| *id == session).find_map(|(_, turns)| turns.upgrade());
    known.unwrap_or_else(|| {
        let turns = Arc::default();
        busy.push((session, Arc::downgrade(&turns)));
        turns
    })
}

/// The error as the task takes it, with WebDriver's code.
fn reply_of(error: &WebDriverError) -> Reply {
    let (code, info) = match error.as_inner() {
        Kind::StaleElementReference(info) => ("stale element reference", info),
        Kind::NoSuchElement(info) => ("no such element", info),
        Kind::NoSuchWindow(info) => ("no such window", info),
        Kind::UnexpectedAlertOpen(info) => ("unexpected alert open", info),
        Kind::ElementClickIntercepted(info) => ("element click intercepted", info),
        Kind::ElementNotInteractable(info) => ("element not interactable", info),
        Kind::MoveTargetOutOfBounds(info) => ("move target out of bounds", info),
        Kind::InvalidArgument(info) => ("invalid argument", info),
        Kind::NotInSpec(info) => (info.error.as_str(), info),
        Kind::JavascriptError(info)
        | Kind::InvalidElementState(info)
        | Kind::NoSuchAlert(info)
        | Kind::NoSuchFrame(info)
        | Kind::ScriptTimeout(info)
        | Kind::WebDriverTimeout(info)
        | Kind::UnknownError(info) => ("unknown error", info),
        _ => {
            return Reply {
                error: Some(String::new()),
                message: error.to_string(),
                foreign: true,
                ..Reply::default()
            };
        }
    };
    Reply { error: Some(code.to_owned()), message: info.value.message.clone(), ..Reply::default() }
}

fn error_of(kind: Failure, message: String) -> WebDriverError {
    match kind {
        Failure::Timeout | Failure::Assertion => WebDriverError::Timeout(message),
        Failure::Missing => no_such_element(message),
        Failure::Refused => {
            WebDriverError::from_inner(Kind::InvalidElementState(WebDriverErrorInfo::new(message)))
        }
        Failure::Alert => {
            WebDriverError::from_inner(Kind::UnexpectedAlertOpen(WebDriverErrorInfo::new(message)))
        }
        Failure::Driver => WebDriverError::from_inner(Kind::UnknownError(WebDriverErrorInfo::new(message))),
    }
}

impl Driver {
    pub async fn run(mut self, mut task: Task) -> WebDriverResult<(Value, Vec<WebElement>)> {
        let (started, turns) = (Instant::now(), turns_of(&self.handle));
        let (mut reply, mut errors) = (Reply::default(), HashMap::new());
        let mut turn = turns.lock().await;
        loop {
            reply = match task.resume(reply, started.elapsed()).map_err(refused)? {
                Next::Sleep { seconds } => {
                    drop(turn);
                    tokio::time::sleep(Duration::from_secs_f64(seconds)).await;
                    turn = turns.lock().await;
                    Reply::default()
                }
                Next::Send(command) => self.execute(&command).await.unwrap_or_else(|error| {
                    let reply = reply_of(&error);
                    errors.insert(reply.message.clone(), error);
                    reply
                }),
                Next::Done { value, elements } => {
                    return Ok((value, elements.iter().map(|id| self.nodes[id].0.clone()).collect()));
                }
                Next::Fail { kind, message } => {
                    return Err(errors.remove(&message).unwrap_or_else(|| error_of(kind, message)));
                }
            };
        }
    }

    fn carrying(&mut self, value: Value, elements: Vec<WebElement>) -> Reply {
        let ids: Vec<_> = elements.iter().map(|element| element.element_id().to_string()).collect();
        self.nodes
            .extend(ids.iter().cloned().zip(elements.into_iter().map(|element| (element, Context::Element))));
        Reply { value, elements: ids, ..Reply::default() }
    }

    async fn execute(&mut self, command: &Command) -> WebDriverResult<Reply> {
        let (handle, node) = (&self.handle, |id: &String| &self.nodes[id].0);
        let value = match command {
            Command::Script { script, start, elements } => {
                let is_shadow = start.as_ref().is_some_and(|id| self.nodes[id].1 == Context::Shadow);
                let root = "arguments[0] = arguments[0].shadowRoot; if (!arguments[0]) throw 'it has no open shadow root';\n";
                let script = [if is_shadow { root } else { "" }, script].concat();
                let start = start.as_ref().map(|id| node(id).to_json()).transpose()?;
                let elements: Vec<_> =
                    elements.iter().map(|id| node(id).to_json()).collect::<Result<_, _>>()?;
                let both = handle.execute(script, vec![json!(start), json!(elements)]).await?;
                let (value, carried) = both.convert::<Option<(Value, Vec<Value>)>>()?.unwrap_or_default();
                let carried = carried
                    .into_iter()
                    .map(|json| WebElement::from_json(json, handle.clone()))
                    .collect::<Result<_, _>>()?;
                return Ok(self.carrying(value, carried));
            }
            Command::Find { start, by, value } => {
                let by = if by == "xpath" { By::XPath(&**value) } else { By::Css(&**value) };
                let found = match start {
                    Some(start) => node(start).find_all(by).await?,
                    None => handle.find_all(by).await?,
                };
                return Ok(self.carrying(Value::Null, found));
            }
            Command::Click { element } => node(element).click().await?.into(),
            Command::Text { element } => node(element).text().await?.into(),
            Command::Keys { element, text } => node(element).send_keys(text).await?.into(),
            Command::Actions { actions } => {
                handle.cmd(Raw::PerformActions(actions.clone().into())).await?.value_json()?
            }
            Command::Frame { element: Some(frame) } => node(frame).clone().enter_frame().await?.into(),
            Command::Frame { element: None } => handle.enter_parent_frame().await?.into(),
            Command::Window => handle.switch_to_window(handle.window().await?).await?.into(),
            Command::Alert => handle.get_alert_text().await?.into(),
            Command::ImplicitWait => handle.cmd(Raw::GetTimeouts).await?.value_json()?["implicit"].take(),
            Command::SetImplicitWait { milliseconds } => {
                handle.set_implicit_wait_timeout(Duration::from_millis(*milliseconds)).await?.into()
            }
            Command::Url => handle.current_url().await?.as_str().into(),
            Command::Title => handle.title().await?.into(),
            Command::IsFolder { path } => std::path::Path::new(path).is_dir().into(),
            Command::Read { path } => {
                base64::engine::general_purpose::STANDARD.encode(std::fs::read(path)?).into()
            }
            Command::Searched { .. } | Command::Typed { .. } => Value::Null,
        };
        Ok(Reply { value, ..Reply::default() })
    }
}
