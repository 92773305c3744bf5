"""Assertions that retry until they hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar, overload

from ..patterns import Text, sent
from .locator import Locator, Timeout

if TYPE_CHECKING:
    from selenium.webdriver.remote.webdriver import WebDriver

P = ParamSpec("P")
Kind = TypeVar("Kind", bound="_Claims")
Texts = Text | Sequence[Text]
Case = bool | None


def _wanted(given: Texts | int | None) -> object:
    if isinstance(given, re.Pattern):
        return sent(given)
    if isinstance(given, Sequence) and not isinstance(given, str):
        return [_wanted(item) for item in given]
    return given


def _negated(assertion: Callable[Concatenate[Kind, P], None]) -> Callable[Concatenate[Kind, P], None]:
    def negated(self: Kind, /, *arguments: P.args, **named: P.kwargs) -> None:
        assertion(type(self)(self._locator, is_negated=True), *arguments, **named)

    return negated


class _Claims:
    def __init__(self, locator: Locator, is_negated: bool = False) -> None:
        self._locator, self._is_negated = locator, is_negated

    def _that(self, that: str, timeout: Timeout, wanted: Texts | int | None = None, **fields: object) -> None:
        __tracebackhide__ = True
        self._locator._run("expect", timeout, that=that, wanted=_wanted(wanted), **fields, **{"not": self._is_negated})


class Assertions(_Claims):
    """Made by `expect`. One that does not hold in time raises `AssertionError`, with what it saw."""

    def to_be_visible(self, *, timeout: Timeout = None) -> None:
        """It has one match, which has an area and is not hidden by its style."""
        self._that("visible", timeout)

    def to_be_hidden(self, *, timeout: Timeout = None) -> None:
        """It has no match, or one that is not visible."""
        self._that("hidden", timeout)

    def to_be_attached(self, *, timeout: Timeout = None) -> None:
        """It has one match."""
        self._that("attached", timeout)

    def to_be_enabled(self, *, timeout: Timeout = None) -> None:
        """It is not disabled, by itself, a field set or `aria-disabled`."""
        self._that("enabled", timeout)

    def to_be_disabled(self, *, timeout: Timeout = None) -> None:
        """It is not enabled."""
        self._that("disabled", timeout)

    def to_be_editable(self, *, timeout: Timeout = None) -> None:
        """It is an enabled field that is not read-only."""
        self._that("editable", timeout)

    def to_be_checked(self, *, checked: bool | None = None, timeout: Timeout = None) -> None:
        """It is a checkbox, radio button or switch that is checked, or with `checked=False` is not."""
        self._that("checked", timeout, checked=checked)

    def to_be_focused(self, *, timeout: Timeout = None) -> None:
        """It has the focus."""
        self._that("focused", timeout)

    def to_have_text(self, text: Texts, *, ignore_case: Case = None, timeout: Timeout = None) -> None:
        """Its whole text is this, whatever its white space. A list has one text for each match."""
        self._that("text", timeout, text, ignore_case=ignore_case)

    def to_contain_text(self, text: Texts, *, ignore_case: Case = None, timeout: Timeout = None) -> None:
        """Its text contains this. The texts of a list are in some of the matches, in that order."""
        self._that("contain_text", timeout, text, ignore_case=ignore_case)

    def to_have_count(self, count: int, *, timeout: Timeout = None) -> None:
        """It has so many matches."""
        self._that("count", timeout, count)

    def to_have_value(self, value: Text, *, timeout: Timeout = None) -> None:
        """The field holds this now."""
        self._that("value", timeout, value)

    def to_have_values(self, values: Sequence[Text], *, timeout: Timeout = None) -> None:
        """It is a `<select multiple>` in which just the options with these values are selected."""
        self._that("values", timeout, values)

    def to_have_attribute(
        self, name: str, value: Text | None = None, *, ignore_case: Case = None, timeout: Timeout = None
    ) -> None:
        """It has the attribute, and with that value if one is given."""
        self._that("attribute", timeout, value, name=name, ignore_case=ignore_case)

    def to_have_class(self, classes: Texts, *, timeout: Timeout = None) -> None:
        """Its whole `class` is this."""
        self._that("class", timeout, classes)

    def to_contain_class(self, classes: str | Sequence[str], *, timeout: Timeout = None) -> None:
        """It has each of these classes."""
        self._that("contain_class", timeout, classes)

    def to_have_css(self, name: str, value: Text, *, timeout: Timeout = None) -> None:
        """Its computed style has that value."""
        self._that("css", timeout, value, name=name)

    def to_have_accessible_name(self, name: Text, *, ignore_case: Case = None, timeout: Timeout = None) -> None:
        """A screen reader calls it this."""
        self._that("accessible_name", timeout, name, ignore_case=ignore_case)

    def to_match_aria_snapshot(self, template: str, *, timeout: Timeout = None) -> None:
        """Its roles, names and states fit this template, which is written as for Playwright."""
        self._that("aria_snapshot", timeout, template)

    not_to_be_visible = _negated(to_be_visible)
    not_to_be_hidden = _negated(to_be_hidden)
    not_to_be_attached = _negated(to_be_attached)
    not_to_be_enabled = _negated(to_be_enabled)
    not_to_be_disabled = _negated(to_be_disabled)
    not_to_be_editable = _negated(to_be_editable)
    not_to_be_checked = _negated(to_be_checked)
    not_to_be_focused = _negated(to_be_focused)
    not_to_have_text = _negated(to_have_text)
    not_to_contain_text = _negated(to_contain_text)
    not_to_have_count = _negated(to_have_count)
    not_to_have_value = _negated(to_have_value)
    not_to_have_values = _negated(to_have_values)
    not_to_have_attribute = _negated(to_have_attribute)
    not_to_have_class = _negated(to_have_class)
    not_to_contain_class = _negated(to_contain_class)
    not_to_have_css = _negated(to_have_css)
    not_to_have_accessible_name = _negated(to_have_accessible_name)
    not_to_match_aria_snapshot = _negated(to_match_aria_snapshot)


class PageAssertions(_Claims):
    """Made by `expect` of a driver."""

    def to_have_url(self, url: Text, *, ignore_case: Case = None, timeout: Timeout = None) -> None:
        """Its whole address is this."""
        self._that("url", timeout, url, ignore_case=ignore_case)

    def to_have_title(self, title: Text, *, ignore_case: Case = None, timeout: Timeout = None) -> None:
        """Its whole title is this, whatever its white space."""
        self._that("title", timeout, title, ignore_case=ignore_case)

    not_to_have_url = _negated(to_have_url)
    not_to_have_title = _negated(to_have_title)


@overload
def expect(locator: Locator) -> Assertions: ...
@overload
def expect(locator: WebDriver) -> PageAssertions: ...
def expect(locator: Locator | WebDriver) -> Assertions | PageAssertions:
    """The assertions about a locator, or about a driver's page. Each has a `not_to_…` form.

    They wait as long as the locator does, and five seconds for a page.
    """
    if isinstance(locator, Locator):
        return Assertions(locator)
    if not hasattr(locator, "switch_to"):
        raise TypeError(f"`expect` takes what `locate` gives, or a driver, not {type(locator).__name__}")
    return PageAssertions(Locator(locator, [], timeout=5))
