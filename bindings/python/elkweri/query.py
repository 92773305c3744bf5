"""Queries as text, in any of the five languages, and their translations."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Literal

from . import _native
from .errors import warn

Language = Literal["elkweri", "css", "xpath", "etree", "playwright"]
Markup = Literal["html", "xml"]
Target = Literal["auto", "css", "xpath"]
Namespaces = Mapping[str, str] | None
Variable = str | float | bool


class Translatable:
    """A `Query` or an expression."""

    __slots__ = ()

    def _compiled(self) -> _native.Query:
        raise NotImplementedError

    def to_xpath(self, *, strict: bool = False, relative: bool = False, markup: Markup = "html") -> str:
        """The XPath 1.0 that selects the same in a browser. `relative` is for a search from an element."""
        return self._translated("xpath", strict, relative, markup)

    def to_css(self, *, strict: bool = False, relative: bool = False, markup: Markup = "html") -> str:
        """The CSS selector for the same elements. It raises `UntranslatableError` if there is none."""
        return self._translated("css", strict, relative, markup)

    def to_playwright(self, *, strict: bool = False, relative: bool = False, markup: Markup = "html") -> str:
        """The locator of Playwright's for the same elements, as Python source."""
        return self._translated("playwright", strict, relative, markup)

    def _translated(self, to: str, strict: bool, relative: bool, markup: Markup) -> str:
        _, text, warnings = self._compiled().translate(to, strict, relative, markup, False)
        warn(warnings)
        return text


@functools.lru_cache(maxsize=512)
def _parsed(language: Language, text: str, namespaces: tuple[tuple[str, str], ...]) -> _native.Query:
    return _native.Query(language, text, namespaces, ())


class Query(Translatable):
    """A parsed query. Wherever one is taken, a plain string is in the combinator language."""

    __slots__ = ("_native", "_parts", "language", "namespaces")

    def __init__(
        self,
        language: Language,
        text: str,
        namespaces: Namespaces = None,
        variables: Mapping[str, Variable] | None = None,
    ) -> None:
        pairs = tuple(namespaces.items()) if namespaces else ()
        if not isinstance(text, str):
            raise TypeError(f"a query is a string, not {type(text).__name__}")
        self.language, self.namespaces = language, dict(pairs)
        self._parts = language, text, self.namespaces, dict(variables or {})
        self._native = (
            _native.Query(language, text, pairs, list(variables.items()))
            if variables
            else _parsed(language, text, pairs)
        )

    @classmethod
    def parse(cls, text: str, namespaces: Namespaces = None) -> Query:
        """Parses the combinator language: `page // p < span`."""
        return cls("elkweri", text, namespaces)

    @classmethod
    def css(cls, text: str, namespaces: Namespaces = None) -> Query:
        """Parses a CSS selector list."""
        return cls("css", text, namespaces)

    @classmethod
    def xpath(cls, text: str, /, namespaces: Namespaces = None, **variables: Variable) -> Query:
        """Parses XPath 1.0. Each keyword gives a `$variable` its value, which is never parsed."""
        return cls("xpath", text, namespaces, variables)

    @classmethod
    def etree(cls, text: str, namespaces: Namespaces = None) -> Query:
        """Parses ElementPath."""
        return cls("etree", text, namespaces)

    @classmethod
    def playwright(cls, text: str, *, test_id: str | None = None) -> Query:
        """Parses a locator of Playwright's. `test_id` is the attribute that `get_by_test_id` reads."""
        return cls("playwright", text, {"@test-id": test_id} if test_id else None)

    def without_index(self) -> Query:
        """The query, to be run by sxd-xpath alone. That is much slower, and is the reference for the index."""
        query = Query(*self._parts)
        query._native = self._native.without_index()
        return query

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Query, self._parts

    def _compiled(self) -> _native.Query:
        return self._native

    def __str__(self) -> str:
        return str(self._native)

    def __repr__(self) -> str:
        return f"Query.{'parse' if self.language == 'elkweri' else self.language}({str(self)!r})"


QueryLike = Translatable | str


def compiled(query: QueryLike) -> _native.Query:
    if isinstance(query, str):
        return _parsed("elkweri", query, ())
    if not isinstance(query, Translatable):
        raise TypeError(f"a query is an expression, a Query or a string, not {type(query).__name__}")
    return query._compiled()
