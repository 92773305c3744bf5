//! The loop that runs a task: it hands out commands, and thirtyfour executes them.

use std::collections::HashMap;
use std::sync::Arc;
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

impl Driver {
    pub async fn run(mut self, mut task: Task) -> WebDriverResult<(Value, Vec<WebElement>)> {
        let (started, mut reply, mut failure) = (Instant::now(), Reply::default(), None);
        loop {
            match task.resume(std::mem::take(&mut reply), started.elapsed()).map_err(refused)? {
                Next::Sleep { seconds } => tokio::time::sleep(Duration::from_secs_f64(seconds)).await,
                Next::Send(command) => match self.execute(&command).await {
                    Ok(own) => reply = own,
                    Err(error) => {
                        let shown = format!("{:?}", error.as_inner());
                        let (name, rest) = shown.split_once('(').unwrap_or((&shown, ""));
                        let foreign = !rest.starts_with("WebDriverErrorInfo");
                        // thirtyfour puts some lines of its own before the driver's message.
                        let message = error.to_string();
                        let own = message.split_once("Additional info:").map_or(&*message, |both| both.1);
                        reply = Reply {
                            error: Some(name.to_owned()),
                            message: own.trim().to_owned(),
                            foreign,
                            ..Reply::default()
                        };
                        failure = if command == Command::Alert { failure } else { Some(error) };
                    }
                },
                Next::Done { value, elements } => {
                    return Ok((value, elements.iter().map(|id| self.nodes[id].0.clone()).collect()));
                }
                Next::Fail { kind, message } => {
                    let info = WebDriverErrorInfo::new(message.clone());
                    return Err(match (kind, failure) {
                        (Failure::Driver, Some(error)) => error,
                        (Failure::Missing, _) => no_such_element(message),
                        (Failure::Refused, _) => WebDriverError::from_inner(Kind::InvalidElementState(info)),
                        (Failure::Alert, _) => WebDriverError::from_inner(Kind::UnexpectedAlertOpen(info)),
                        _ => WebDriverError::Timeout(message),
                    });
                }
            }
        }
    }

    fn carrying(&mut self, value: Value, elements: Vec<WebElement>) -> Reply {
        let ids: Vec<_> = elements.iter().map(|own| own.element_id().to_string()).collect();
        self.nodes.extend(ids.iter().cloned().zip(elements.into_iter().map(|own| (own, Context::Element))));
        Reply { value, elements: ids, ..Reply::default() }
    }

    async fn execute(&mut self, command: &Command) -> WebDriverResult<Reply> {
        let (handle, node) = (&self.handle, |id: &String| &self.nodes[id].0);
        let value = match command {
            Command::Script { script, start, elements } => {
                let is_shadow = start.as_ref().is_some_and(|own| self.nodes[own].1 == Context::Shadow);
                let root = "arguments[0] = arguments[0].shadowRoot; if (!arguments[0]) throw 'it has no open shadow root';\n";
                let script = [if is_shadow { root } else { "" }, script].concat();
                let start = start.as_ref().map(|own| node(own).to_json()).transpose()?;
                let elements: Vec<_> =
                    elements.iter().map(|own| node(own).to_json()).collect::<Result<_, _>>()?;
                let both = handle.execute(script, vec![json!(start), json!(elements)]).await?;
                let (value, carried) = both.convert::<Option<(Value, Vec<Value>)>>()?.unwrap_or_default();
                let carried = carried
                    .into_iter()
                    .map(|own| WebElement::from_json(own, handle.clone()))
                    .collect::<Result<_, _>>()?;
                return Ok(self.carrying(value, carried));
            }
            Command::Find { start, by, value } => {
                let by = if *by == "xpath" { By::XPath(&**value) } else { By::Css(&**value) };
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
            Command::Read { path } => {
                base64::engine::general_purpose::STANDARD.encode(std::fs::read(path)?).into()
            }
            Command::Searched { .. } | Command::Typed { .. } => Value::Null,
        };
        Ok(Reply { value, ..Reply::default() })
    }
}
