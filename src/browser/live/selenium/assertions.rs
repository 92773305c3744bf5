//! Assertions that retry until they hold.

use std::time::Duration;

use thirtyfour::WebDriver;
use thirtyfour::error::WebDriverResult;

use super::Locator;
use crate::browser::live::task::{Assertion, Call, Subject, Wanted};

/// Made by [`expect`]. One that does not hold in time gives thirtyfour's `Timeout`, with what it saw.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Assertions<'a> {
    locator: &'a Locator,
    not: bool,
    ignore_case: Option<bool>,
}

/// The assertions about a locator. Each waits as long as the locator does.
pub fn expect(locator: &Locator) -> Assertions<'_> {
    Assertions { locator, not: false, ignore_case: None }
}

impl Assertions<'_> {
    fn assertion(self, that: Subject) -> Assertion {
        let Self { not, ignore_case, .. } = self;
        Assertion { that, not, ignore_case, name: String::new(), wanted: None, checked: None }
    }

    async fn that(self, that: Subject, name: &str, wanted: Option<Wanted>) -> WebDriverResult<()> {
        self.locator
            .ask(Call::Expect(Assertion { name: name.to_owned(), wanted, ..self.assertion(that) }))
            .await
    }

    /// The same assertions, which compare texts in any letter case.
    pub fn ignore_case(self) -> Self {
        Self { ignore_case: Some(true), ..self }
    }

    /// The opposite assertions.
    #[expect(
        clippy::should_implement_trait,
        reason = "it is read before the assertion, as in the other languages"
    )]
    pub fn not(self) -> Self {
        Self { not: !self.not, ..self }
    }

    /// It has so many matches.
    pub async fn to_have_count(self, count: usize) -> WebDriverResult<()> {
        self.that(Subject::Count, "", Some(Wanted::Count(count))).await
    }

    /// It has one match, which has an area and is not hidden by its style.
    pub async fn to_be_visible(self) -> WebDriverResult<()> {
        self.that(Subject::Visible, "", None).await
    }

    /// It has no match, or one that is not visible.
    pub async fn to_be_hidden(self) -> WebDriverResult<()> {
        self.that(Subject::Hidden, "", None).await
    }

    /// It has one match.
    pub async fn to_be_attached(self) -> WebDriverResult<()> {
        self.that(Subject::Attached, "", None).await
    }

    /// It is not disabled, by itself, a field set or ARIA.
    pub async fn to_be_enabled(self) -> WebDriverResult<()> {
        self.that(Subject::Enabled, "", None).await
    }

    /// It is not enabled.
    pub async fn to_be_disabled(self) -> WebDriverResult<()> {
        self.that(Subject::Disabled, "", None).await
    }

    /// It is an enabled field that is not read-only.
    pub async fn to_be_editable(self) -> WebDriverResult<()> {
        self.that(Subject::Editable, "", None).await
    }

    /// It is a checked checkbox, radio button or switch.
    pub async fn to_be_checked(self) -> WebDriverResult<()> {
        self.that(Subject::Checked, "", None).await
    }

    /// It is a checkbox, radio button or switch in this state.
    pub async fn to_be_checked_as(self, checked: bool) -> WebDriverResult<()> {
        self.locator
            .ask(Call::Expect(Assertion { checked: Some(checked), ..self.assertion(Subject::Checked) }))
            .await
    }

    /// It has the focus.
    pub async fn to_be_focused(self) -> WebDriverResult<()> {
        self.that(Subject::Focused, "", None).await
    }

    /// Its whole text is this, whatever its white space.
    pub async fn to_have_text(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Text, "", Some(wanted.into())).await
    }

    /// Its text contains this.
    pub async fn to_contain_text(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::ContainText, "", Some(wanted.into())).await
    }

    /// The field holds this now.
    pub async fn to_have_value(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Value, "", Some(wanted.into())).await
    }

    /// It is a `<select multiple>` in which just the options with these values are selected.
    pub async fn to_have_values(self, wanted: Vec<impl Into<Wanted>>) -> WebDriverResult<()> {
        self.that(Subject::Values, "", Some(wanted.into())).await
    }

    /// It has the attribute with this value.
    pub async fn to_have_attribute(self, name: &str, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Attribute, name, Some(wanted.into())).await
    }

    /// Its whole `class` is this.
    pub async fn to_have_class(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Class, "", Some(wanted.into())).await
    }

    /// It has each of these classes.
    pub async fn to_contain_class(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::ContainClass, "", Some(wanted.into())).await
    }

    /// Its computed style has this value.
    pub async fn to_have_css(self, name: &str, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Css, name, Some(wanted.into())).await
    }

    /// A screen reader calls it this.
    pub async fn to_have_accessible_name(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::AccessibleName, "", Some(wanted.into())).await
    }

    /// Its roles, names and states fit this template, which is written as for Playwright.
    pub async fn to_match_aria_snapshot(self, template: &str) -> WebDriverResult<()> {
        self.that(Subject::AriaSnapshot, "", Some(template.into())).await
    }
}

/// Made by [`expect_page`].
#[derive(Clone, Debug)]
#[must_use]
pub struct PageAssertions {
    page: Locator,
    not: bool,
    ignore_case: Option<bool>,
}

/// The assertions about the driver's page. Each waits up to five seconds.
pub fn expect_page(driver: &WebDriver) -> PageAssertions {
    PageAssertions { page: Locator::at(driver.into()), not: false, ignore_case: None }
}

impl PageAssertions {
    async fn that(&self, that: Subject, wanted: Wanted) -> WebDriverResult<()> {
        Assertions { locator: &self.page, not: self.not, ignore_case: self.ignore_case }
            .that(that, "", Some(wanted))
            .await
    }

    /// The opposite assertions.
    #[expect(
        clippy::should_implement_trait,
        reason = "it is read before the assertion, as in the other languages"
    )]
    pub fn not(self) -> Self {
        Self { not: !self.not, ..self }
    }

    /// The same assertions, which compare in any letter case.
    pub fn ignore_case(self) -> Self {
        Self { ignore_case: Some(true), ..self }
    }

    /// The same assertions with another timeout.
    pub fn within(self, timeout: Duration) -> Self {
        Self { page: self.page.within(timeout), ..self }
    }

    /// Its whole address is this.
    pub async fn to_have_url(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Url, wanted.into()).await
    }

    /// Its whole title is this, whatever its white space.
    pub async fn to_have_title(self, wanted: impl Into<Wanted>) -> WebDriverResult<()> {
        self.that(Subject::Title, wanted.into()).await
    }
}
