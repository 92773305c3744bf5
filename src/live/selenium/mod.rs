//! Queries through thirtyfour. The driver is the caller's, so a local one and a Grid serve alike.
//!
//! ```no_run
//! # async fn test(driver: thirtyfour::WebDriver) -> Result<(), Box<dyn std::error::Error>> {
//! use elkweri::selenium::{by, find};
//! use elkweri::tags::role;
//!
//! let form = driver.find(by("form('#login')")?).await?;
//! find(&form, role("button").named("Sign in")).await?.click().await?;
//! # Ok(()) }
//! ```

use std::time::{Duration, Instant};

use serde_json::Value;
use thirtyfour::error::{WebDriverError, WebDriverErrorInner, WebDriverResult, no_such_element};
use thirtyfour::{By, WebDriver, WebElement};

use super::{Context, Goal, Search, Step};
pub use crate::translate::thirtyfour::{by, by_within};
use crate::{Error, Interface, IntoQuery};

const PAUSE: Duration = Duration::from_millis(50);
/// An element that the page drops during a script is gone at the next try. A stale start stays stale.
const STALE_TRIES: usize = 5;

/// Where a search starts: at a driver's page, an element, or a shadow root.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Start<'a> {
    /// The page.
    Driver(&'a WebDriver),
    /// An element.
    Element(&'a WebElement),
    /// The open shadow root of this element.
    ShadowRootOf(&'a WebElement),
}

impl<'a> From<&'a WebDriver> for Start<'a> {
    fn from(driver: &'a WebDriver) -> Self {
        Self::Driver(driver)
    }
}

impl<'a> From<&'a WebElement> for Start<'a> {
    fn from(element: &'a WebElement) -> Self {
        Self::Element(element)
    }
}

fn refused(error: Error) -> WebDriverError {
    WebDriverError::ParseError(error.to_string())
}

impl Start<'_> {
    fn handle(&self) -> &std::sync::Arc<thirtyfour::session::handle::SessionHandle> {
        match self {
            Self::Driver(driver) => driver.handle(),
            Self::Element(element) | Self::ShadowRootOf(element) => element.handle(),
        }
    }

    fn search(self, query: impl IntoQuery) -> WebDriverResult<Search> {
        let context = match self {
            Self::Driver(_) => Context::Driver,
            Self::Element(_) => Context::Element,
            Self::ShadowRootOf(_) => Context::Shadow,
        };
        Ok(Search::new(vec![query.into_query().map_err(refused)?], context, Goal::Find))
    }

    async fn execute(self, script: String) -> WebDriverResult<(String, Vec<Value>)> {
        let (script, start) = match self {
            Self::Driver(_) => (script, Value::Null),
            Self::Element(element) => (script, element.to_json()?),
            Self::ShadowRootOf(host) => {
                let root = "arguments[0] = arguments[0].shadowRoot; if (!arguments[0]) throw 'it has no open shadow root';";
                (format!("{root}\n{script}"), host.to_json()?)
            }
        };
        let is_passing = |error: &WebDriverError| {
            matches!(
                error.as_inner(),
                WebDriverErrorInner::StaleElementReference(_) | WebDriverErrorInner::JavascriptError(_)
            )
        };
        let mut tries = 1;
        loop {
            match self.handle().execute(script.clone(), vec![start.clone()]).await {
                Err(error) if tries < STALE_TRIES && is_passing(&error) => tries += 1,
                outcome => return outcome?.convert(),
            }
        }
    }

    async fn matches(self, search: &Search) -> WebDriverResult<Vec<WebElement>> {
        let (started, mut carried) = (Instant::now(), Vec::new());
        let mut reply = None;
        loop {
            match search.step(reply.take().as_deref()).map_err(refused)? {
                Step::Script { script } => {
                    let (text, elements) = self.execute(script).await?;
                    (reply, carried) = (Some(text), elements);
                }
                Step::Driver { by, value } => {
                    let by = if by == "xpath" { By::XPath(value) } else { By::Css(value) };
                    return match self {
                        Self::Element(element) => element.find_all(by).await,
                        _ => self.handle().find_all(by).await,
                    };
                }
                Step::Found { elements, .. } if !elements.is_empty() => {
                    return elements
                        .into_iter()
                        .map(|place| WebElement::from_json(carried[place].clone(), self.handle().clone()))
                        .collect();
                }
                _ if started.elapsed()
                    >= self.handle().get_timeouts().await?.implicit().unwrap_or_default() =>
                {
                    return Ok(Vec::new());
                }
                _ => tokio::time::sleep(PAUSE).await,
            }
        }
    }
}

/// The browser's elements for any query. It waits for the first as long as the driver's implicit wait says.
///
/// A query that elkweri refuses gives thirtyfour's `ParseError`, with the report as its text.
pub async fn find_all<'a>(
    start: impl Into<Start<'a>>,
    query: impl IntoQuery,
) -> WebDriverResult<Vec<WebElement>> {
    let start = start.into();
    start.matches(&start.search(query)?).await
}

/// The first of [`find_all`]. A miss is `NoSuchElement`, with the explanation.
pub async fn find<'a>(start: impl Into<Start<'a>>, query: impl IntoQuery) -> WebDriverResult<WebElement> {
    let start = start.into();
    let search = start.search(query)?;
    if let Some(first) = start.matches(&search).await?.into_iter().next() {
        return Ok(first);
    }
    let (reply, _) = start.execute(search.explanation_script()).await?;
    Err(no_such_element(search.explain(&reply, Interface::Rust).map_err(refused)?))
}
