"""Assertions that retry until they hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Concatenate, ParamSpec

from ..patterns import Text, described
from .locator import Locator, Timeout

P = ParamSpec("P")
Texts = Text | Sequence[Text]


def _wanted(given: Texts | int | None) -> object:
    if isinstance(given, str | re.Pattern):
        return described(given)
    return [_wanted(own) for own in given] if isinstance(given, Sequence) else given


def _negated(assertion: Callable[Concatenate[Assertions, P], None]) -> Callable[Concatenate[Assertions, P], None]:
    def negated(self: Assertions, /, *arguments: P.args, **named: P.kwargs) -> None:
        assertion(Assertions(self._locator, is_negated=True), *arguments, **named)

    return negated


class Assertions:
    """Made by `expect`. One that does not hold in time raises `AssertionError`, with what it saw."""

    def __init__(self, locator: Locator, is_negated: bool = False) -> None:
        self._locator, self._is_negated = locator, is_negated

    def _that(self, that: str, timeout: Timeout, wanted: Texts | int | None = None, **fields: object) -> None:
        __tracebackhide__ = True
        self._locator._run("expect", timeout, that=that, wanted=_wanted(wanted), **fields, **{"not": self._is_negated})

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

    def to_be_checked(self, *, timeout: Timeout = None) -> None:
        """It is a checked checkbox, radio button or switch."""
        self._that("checked", timeout)

    def to_be_focused(self, *, timeout: Timeout = None) -> None:
        """It has the focus."""
        self._that("focused", timeout)

    def to_have_text(self, text: Texts, *, ignore_case: bool = False, timeout: Timeout = None) -> None:
        """Its whole text is this, whatever its white space. A list has one text for each match."""
        self._that("text", timeout, text, ignore_case=ignore_case)

    def to_contain_text(self, text: Texts, *, ignore_case: bool = False, timeout: Timeout = None) -> None:
        """Its text contains this. The texts of a list are in some of the matches, in that order."""
        self._that("contain_text", timeout, text, ignore_case=ignore_case)

    def to_have_count(self, count: int, *, timeout: Timeout = None) -> None:
        """It has so many matches."""
        self._that("count", timeout, count)

    def to_have_value(self, value: Text, *, timeout: Timeout = None) -> None:
        """The field holds this now."""
        self._that("value", timeout, value)

    def to_have_attribute(self, name: str, value: Text | None = None, *, timeout: Timeout = None) -> None:
        """It has the attribute, and with that value if one is given."""
        self._that("attribute", timeout, value, name=name)

    def to_have_class(self, classes: Texts, *, timeout: Timeout = None) -> None:
        """Its whole `class` is this."""
        self._that("class", timeout, classes)

    def to_contain_class(self, classes: str | Sequence[str], *, timeout: Timeout = None) -> None:
        """It has each of these classes."""
        self._that("contain_class", timeout, classes)

    def to_have_css(self, name: str, value: Text, *, timeout: Timeout = None) -> None:
        """Its computed style has that value."""
        self._that("css", timeout, value, name=name)

    def to_have_accessible_name(self, name: Text, *, ignore_case: bool = False, timeout: Timeout = None) -> None:
        """A screen reader calls it this."""
        self._that("accessible_name", timeout, name, ignore_case=ignore_case)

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
    not_to_have_attribute = _negated(to_have_attribute)
    not_to_have_class = _negated(to_have_class)
    not_to_contain_class = _negated(to_contain_class)
    not_to_have_css = _negated(to_have_css)
    not_to_have_accessible_name = _negated(to_have_accessible_name)


def expect(locator: Locator) -> Assertions:
    """The assertions about a locator. Each has a `not_to_…` form, and waits as long as the locator does."""
    if not isinstance(locator, Locator):
        raise TypeError(f"`expect` takes what `locate` gives, not {type(locator).__name__}")
    return Assertions(locator)
