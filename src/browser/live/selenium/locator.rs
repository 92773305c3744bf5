//! A locator that searches anew at each use, and waits until it can act.

use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value;
use thirtyfour::WebElement;
use thirtyfour::error::WebDriverResult;
use thirtyfour::session::handle::SessionHandle;

use super::Start;
use super::driver::{Driver, refused};
use crate::browser::live::Context;
use crate::browser::live::task::{Call, Choice, ClickOptions, Link, Path, Request, Task};
use crate::{Interface, IntoQuery, Query};

/// Made by [`locate`]. A wait that runs out gives thirtyfour's `Timeout`, with the explanation.
#[derive(Clone, Debug)]
#[must_use]
pub struct Locator {
    handle: Arc<SessionHandle>,
    start: Option<WebElement>,
    pub(super) path: Path,
    pub(super) queries: Vec<crate::Result<Query>>,
    timeout: Duration,
}

/// Made by [`Locator::frame`]. After each call, the driver is back where it was.
#[derive(Clone, Debug)]
#[must_use]
pub struct Frame(pub(super) Locator);

/// A locator whose waits last up to five seconds. A query that is refused gives its error at the first use.
pub fn locate<'a>(start: impl Into<Start<'a>>, query: impl IntoQuery) -> Locator {
    Locator::at(start.into()).locate(query)
}

impl Frame {
    /// A locator for the query in the frame's page.
    pub fn locate(&self, query: impl IntoQuery) -> Locator {
        self.0.locate(query)
    }
}

impl Locator {
    /// It has no links yet.
    pub(super) fn at(start: Start<'_>) -> Self {
        let (handle, start, context) = match start {
            Start::Driver(driver) => (driver.handle(), None, Context::Driver),
            Start::Element(element) => (element.handle(), Some(element.clone()), Context::Element),
            Start::ShadowRootOf(host) => (host.handle(), Some(host.clone()), Context::Shadow),
        };
        let path = Path { context, links: Vec::new() };
        Self { handle: handle.clone(), start, path, queries: Vec::new(), timeout: Duration::from_secs(5) }
    }

    pub(super) async fn run(
        &self,
        call: Call,
        target: Option<&Self>,
    ) -> WebDriverResult<(Value, Vec<WebElement>)> {
        let both = || [("start", self)].into_iter().chain(target.map(|target| ("target", target)));
        let queries = both()
            .flat_map(|(_, locator)| locator.queries.clone())
            .collect::<Result<_, _>>()
            .map_err(refused)?;
        let nodes = both()
            .filter_map(|(name, locator)| {
                Some((name.to_owned(), (locator.start.clone()?, locator.path.context)))
            })
            .collect();
        let request = Request {
            path: self.path.clone(),
            call,
            timeout: self.timeout.as_secs_f64(),
            watched: false,
            whole_page: false,
        };
        Driver { handle: self.handle.clone(), nodes }
            .run(Task::new(request, queries, Interface::Rust).map_err(refused)?)
            .await
    }

    pub(super) async fn ask<T: DeserializeOwned>(&self, call: Call) -> WebDriverResult<T> {
        Ok(serde_json::from_value(self.run(call, None).await?.0)?)
    }

    pub(super) fn then(&self, link: Link) -> Self {
        let mut longer = self.clone();
        longer.path.links.push(link);
        longer
    }

    /// The same locator with another timeout.
    pub fn within(&self, timeout: Duration) -> Self {
        Self { timeout, ..self.clone() }
    }

    /// A locator for the query within this one's matches.
    pub fn locate(&self, query: impl IntoQuery) -> Self {
        let mut longer = self.then(Link::Query);
        longer.queries.push(query.into_query());
        longer
    }

    /// A locator for the first match.
    pub fn first(&self) -> Self {
        self.nth(0)
    }

    /// A locator for the last match.
    pub fn last(&self) -> Self {
        self.nth(-1)
    }

    /// A locator for one match. The first is 0, and the last is -1.
    pub fn nth(&self, index: i64) -> Self {
        self.then(Link::Nth(index))
    }

    /// The page within the one match, which is a frame of any origin.
    pub fn frame(&self) -> Frame {
        Frame(self.then(Link::Frame))
    }

    /// The one match, for the rest of thirtyfour's calls.
    pub async fn element(&self) -> WebDriverResult<WebElement> {
        Ok(self.run(Call::Element, None).await?.1.remove(0))
    }

    /// The matches now.
    pub async fn all(&self) -> WebDriverResult<Vec<WebElement>> {
        Ok(self.run(Call::All, None).await?.1)
    }

    /// Drags it to the other locator's one match.
    pub async fn drag_to(&self, target: &Self) -> WebDriverResult<()> {
        self.run(Call::DragTo { target: target.path.clone() }, Some(target)).await.map(drop)
    }

    /// Gives a file field just these files, even if it is hidden or the browser is on another machine.
    pub async fn set_input_files(&self, files: &[impl AsRef<std::path::Path>]) -> WebDriverResult<()> {
        let files = files.iter().map(|file| std::path::absolute(file).map(|path| path.display().to_string()));
        let files = files.collect::<Result<_, _>>()?;
        self.ask(Call::SetInputFiles { files }).await
    }

    /// Clicks the one match, once it is shown, enabled, still and not covered.
    pub async fn click(&self) -> WebDriverResult<()> {
        self.click_with(ClickOptions::default()).await
    }

    /// The same, with another button, with modifiers, at a position or by force.
    pub async fn click_with(&self, options: ClickOptions) -> WebDriverResult<()> {
        self.ask(Call::Click(options)).await
    }

    /// Double-clicks it, once it can be clicked.
    pub async fn dblclick(&self) -> WebDriverResult<()> {
        self.dblclick_with(ClickOptions::default()).await
    }

    /// The same, with the options of a click.
    pub async fn dblclick_with(&self, options: ClickOptions) -> WebDriverResult<()> {
        self.ask(Call::Dblclick(options)).await
    }

    /// Moves the pointer over it, once it is shown, still and not covered.
    pub async fn hover(&self) -> WebDriverResult<()> {
        self.ask(Call::Hover).await
    }

    /// Clicks a checkbox, a radio button or a switch unless it is checked, and waits until it is.
    pub async fn check(&self) -> WebDriverResult<()> {
        self.ask(Call::Check { checked: true }).await
    }

    /// The reverse of `check`.
    pub async fn uncheck(&self) -> WebDriverResult<()> {
        self.ask(Call::Check { checked: false }).await
    }

    /// Replaces its text, once it is shown and can be edited. No character acts as a key.
    pub async fn fill(&self, text: &str) -> WebDriverResult<()> {
        self.ask(Call::Fill { text: text.into() }).await
    }

    /// Fills it with nothing.
    pub async fn clear(&self) -> WebDriverResult<()> {
        self.ask(Call::Fill { text: String::new() }).await
    }

    /// Gives it the focus, and presses a key such as `Enter` or `Shift+Tab`.
    pub async fn press(&self, key: &str) -> WebDriverResult<()> {
        self.ask(Call::Press { key: key.into() }).await
    }

    /// Gives it the focus, and presses a key for each character.
    pub async fn press_sequentially(&self, text: &str) -> WebDriverResult<()> {
        self.ask(Call::PressSequentially { text: text.into() }).await
    }

    /// Selects just the options with these values or labels, once they are there, and gives their values.
    pub async fn select_option(&self, options: &[&str]) -> WebDriverResult<Vec<String>> {
        self.ask(Call::SelectOption {
            options: options.iter().map(|option| Choice::Any((*option).into())).collect(),
        })
        .await
    }

    /// Gives it the focus.
    pub async fn focus(&self) -> WebDriverResult<()> {
        self.ask(Call::Focus).await
    }

    /// Takes the focus from it.
    pub async fn blur(&self) -> WebDriverResult<()> {
        self.ask(Call::Blur).await
    }

    /// The text of the one match, as Selenium reads it.
    pub async fn text(&self) -> WebDriverResult<String> {
        self.ask(Call::Text).await
    }

    /// What the field holds now.
    pub async fn input_value(&self) -> WebDriverResult<String> {
        self.ask(Call::InputValue).await
    }

    /// The attribute as the markup has it.
    pub async fn get_attribute(&self, name: &str) -> WebDriverResult<Option<String>> {
        self.ask(Call::GetAttribute { name: name.into() }).await
    }

    /// Whether it has a match that is shown now.
    pub async fn is_visible(&self) -> WebDriverResult<bool> {
        self.ask(Call::IsVisible).await
    }

    /// Whether the one match is enabled now.
    pub async fn is_enabled(&self) -> WebDriverResult<bool> {
        self.ask(Call::IsEnabled).await
    }

    /// Whether the one match is checked now.
    pub async fn is_checked(&self) -> WebDriverResult<bool> {
        self.ask(Call::IsChecked).await
    }

    /// How many matches there are now.
    pub async fn count(&self) -> WebDriverResult<usize> {
        self.ask(Call::Count).await
    }

    /// Waits until no match is shown.
    pub async fn wait_until_gone(&self) -> WebDriverResult<()> {
        self.ask(Call::WaitUntilGone).await
    }
}
