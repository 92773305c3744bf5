//! Queries through thirtyfour. The driver is the caller's, so a local one and a Grid serve alike.
//!
//! ```no_run
//! # async fn test(driver: thirtyfour::WebDriver) -> Result<(), Box<dyn std::error::Error>> {
//! use elkweri::selenium::{expect, locate};
//! use elkweri::tags::role;
//!
//! let form = locate(&driver, "form('#login')");
//! form.locate(role("button").named("Sign in")).click().await?;
//! expect(&form).to_be_hidden().await?;
//! # Ok(()) }
//! ```

mod assertions;
mod by;
mod driver;
mod locator;
mod narrowing;

use thirtyfour::error::WebDriverResult;
use thirtyfour::{WebDriver, WebElement};

use super::task::Call;
pub use super::task::{Button, ClickOptions, Wanted};
use crate::IntoQuery;
pub use assertions::{Assertions, PageAssertions, expect, expect_page};
pub use by::{by, by_within};
pub use locator::{Frame, Locator, locate};
pub use narrowing::{ByRole, Filter};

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

/// The browser's elements for any query. It waits for the first as long as the driver's implicit wait says.
///
/// A query that elkweri refuses gives thirtyfour's `ParseError`, with the report as its text.
pub async fn find_all<'a>(
    start: impl Into<Start<'a>>,
    query: impl IntoQuery,
) -> WebDriverResult<Vec<WebElement>> {
    Ok(locate(start, query).within(std::time::Duration::ZERO).run(Call::FindAll, None).await?.1)
}

/// The first of [`find_all`]. A miss is `NoSuchElement`, with the explanation.
pub async fn find<'a>(start: impl Into<Start<'a>>, query: impl IntoQuery) -> WebDriverResult<WebElement> {
    Ok(locate(start, query).within(std::time::Duration::ZERO).run(Call::Find, None).await?.1.remove(0))
}
