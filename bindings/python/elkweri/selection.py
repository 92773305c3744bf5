"""What a query selects on a page, and its elements. Each leads to the other."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar, overload

from . import _native, pickling
from .assertions import Assertions, Searched
from .errors import ElkweriError, QuerySyntaxError, make, mistake, warn
from .expr import CHAINED, Expr, Filters, Operators, Step, clamped
from .node import Node
from .query import Language, Namespaces, Query, QueryLike, Variable, compiled

Found = TypeVar("Found")
SCOPE = _native.Expr("scope", "")
Field = QueryLike | Sequence[QueryLike]

observer: Callable[[Selection, object], None] | None = None
"""Is told of each reading of a selection's truth, length, texts, tags or values. The pytest plugin sets it."""


class Dialect(NamedTuple):
    """How a selection reads a field that is given as a string."""

    language: Language = "elkweri"
    namespaces: Namespaces = None

    def field(self, text: str) -> Query:
        """A text that is not valid in its language may be in the combinator language."""
        try:
            return Query(self.language, text, self.namespaces)
        except QuerySyntaxError as error:
            try:
                return Query("elkweri", text, self.namespaces)
            except ElkweriError:
                raise error from None


COMBINATORS = Dialect()


class Searchable(Assertions["Selection"]):
    """A page, a selection or an element."""

    __slots__ = ()

    def _origin(self) -> tuple[_native.Page, Sequence[_native.Element] | None]:
        """The page, and the elements that a search starts from. `None` is the document."""
        raise NotImplementedError

    def select(self, query: QueryLike) -> Selection:
        """What an expression, a `Query` or text in the combinator language selects from here."""
        dialect = Dialect(query.language, query.namespaces) if isinstance(query, Query) else COMBINATORS
        return Selection(*self._origin(), query._expr if isinstance(query, Expr) else compiled(query), dialect)

    def css(self, selector: str, namespaces: Namespaces = None) -> Selection:
        """What a CSS selector selects from here. It may end in `::text` or `::attr(name)`."""
        return self.select(Query("css", selector, namespaces))

    def xpath(self, path: str, /, namespaces: Namespaces = None, **variables: Variable) -> Any:
        """A `Selection`, or the XPath's string, number or boolean. Each keyword gives a `$variable` its value.

        From several elements it gives a list with the value from each, and from none it gives `None`.
        """
        selection = self.select(Query("xpath", path, namespaces, variables))
        values = selection._search().scalars()
        if values is None:
            return selection
        return values if len(values) > 1 else next(iter(values), None)


class Selection(Filters["Selection"], Searchable, Searched):
    """The matches of a query, in document order. It is run each time that it is read, so it sees edits."""

    __slots__ = ("_cached", "_dialect", "_known", "_page", "_query", "_starts")

    def __init__(
        self,
        page: _native.Page,
        starts: Sequence[_native.Element] | None,
        query: _native.Expr | _native.Query,
        dialect: Dialect = COMBINATORS,
    ) -> None:
        self._page, self._starts, self._query, self._dialect = page, starts, query, dialect
        self._known: tuple[int, list[_native.Element]] | None = None
        self._cached: _native.Search | None = None

    def _unwarned_search(self) -> _native.Search:
        query = self._query.compile() if isinstance(self._query, _native.Expr) else self._query
        return _native.Search(self._page, self._starts, query)

    def _search(self) -> _native.Search:
        if self._cached is None:
            search = self._unwarned_search()
            warn(search.warnings())
            self._cached = search
            if self._dialect.language in ("elkweri", "css") and self._page.markup() == "xml":
                with contextlib.suppress(ElkweriError):
                    warn(self._cached.mixed_namespaces())
        return self._cached

    def _hinted(self, found: Found) -> Found:
        """Warns if nothing was found because of a slip, such as a default namespace that is not named."""
        if not found:
            warn(self._search().hint())
        return found

    def _elements(self) -> list[_native.Element]:
        revision = self._page.revision()
        if self._known and self._known[0] == revision:
            return self._hinted(self._known[1])
        items = self._hinted(self._search().items())
        elements = [item for item in items if not isinstance(item, str)]
        if len(elements) < len(items):
            message = f"`{self._query}` gives attributes or texts, and only elements lead further: use `.texts()`"
            raise make("evaluation", message, message)
        self._known = revision, elements
        return elements

    def _origin(self) -> tuple[_native.Page, Sequence[_native.Element] | None]:
        return self._page, self._elements()

    def _then(self, step: Step) -> Selection:
        # A search from the document stays one query, so that an explanation can follow all of it.
        if isinstance(self._query, _native.Expr) and self._is_anchored():
            return Selection(self._page, self._starts, step(self._query), self._dialect)
        return Selection(*self._origin(), step(SCOPE), self._dialect)

    def _is_anchored(self) -> bool:
        return self._starts is None or len(self._starts) == 1

    def _count(self) -> int:
        if self._known and self._known[0] == self._page.revision():
            return self._hinted(len(self._known[1]))
        return self._hinted(self._search().count())

    def __len__(self) -> int:
        return self._observed(self._count())

    def __bool__(self) -> bool:
        return self._observed(self._count() > 0)

    def _observed(self, result: Found) -> Found:
        if observer:
            observer(self, result)
        return result

    def __contains__(self, element: object) -> bool:
        """Whether the element is among the matches."""
        if not isinstance(element, Node):
            raise _not_an_element(element)
        return element._element in self._elements()

    def __eq__(self, other: object) -> bool:
        """Whether the matches are those of another selection, the elements of a list, or just that element."""
        if isinstance(other, Selection):
            return self is other or (self._page == other._page and self._search().items() == other._search().items())
        elements = [other] if isinstance(other, Node) else other
        if isinstance(elements, list | tuple) and all(isinstance(element, Node) for element in elements):
            return self._hinted(self._search().items()) == [element._element for element in elements]
        if isinstance(other, list | tuple | set | str | bytes | int):
            raise TypeError(f"a selection never equals {other!r}: compare its `.texts()`, its `['name']` or its `len`")
        return NotImplemented

    __hash__ = object.__hash__

    def __iter__(self) -> Iterator[Element]:
        """The elements. For attributes and texts, use `texts`."""
        return map(Element._of, self._elements())

    @overload
    def __getitem__(self, key: str) -> list[str]: ...
    @overload
    def __getitem__(self, key: int) -> Selection: ...
    def __getitem__(self, key: int | str) -> Selection | list[str]:
        """`['id']` is that attribute of each element that has it. `[0]` is a selection of the first, or of none."""
        if isinstance(key, str):
            return self._observed(self._hinted(self._search().values(key)))
        if not isinstance(key, int):
            raise TypeError("a selection takes an index or an attribute's name: slice `list(selection)`")
        if isinstance(self._query, _native.Expr) and self._is_anchored():
            nth = self._then(lambda expr: expr.nth(clamped(key)))
            # It knows its element from this selection's, so that a loop over indexes runs the query once.
            with contextlib.suppress(ElkweriError):
                if self._known or key > 0:
                    nth._known = self._page.revision(), self._nth(key)
            return nth
        return Selection(self._page, self._nth(key), SCOPE, self._dialect)

    def _nth(self, index: int) -> list[_native.Element]:
        elements = self._elements()
        return [elements[index]] if -len(elements) <= index < len(elements) else []

    def __reversed__(self) -> Iterator[Element]:
        return reversed(self._listed())

    def _listed(self) -> list[Element]:
        """`list(self)` would run the query twice, since it asks for the length too."""
        return list(iter(self))

    def __or__(self, other: Selection | Expr) -> Selection:
        return self.union(other)

    def union(self, other: Selection | Expr) -> Selection:
        """The matches of both, in document order. An expression starts where this selection did."""
        if isinstance(other, Expr):
            if other._ends_in_child_test:
                raise mistake(f"`{other}` is on no page: write `page // …`. {CHAINED}")
            other = Selection(self._page, self._starts, other._expr)
        if not isinstance(other, Selection) or other._page != self._page:
            raise mistake("a union is of two selections on the same page")
        ours, theirs = self._query, other._query
        if isinstance(ours, _native.Expr) and isinstance(theirs, _native.Expr) and self._starts == other._starts:
            return Selection(self._page, self._starts, ours.with_expr("|", theirs), self._dialect)
        return Selection(self._page, self._elements() + other._elements(), SCOPE, self._dialect)

    def position(self, index: int) -> Selection:
        """The nth within the last step: under `//`, within each parent."""
        if not isinstance(self._query, _native.Expr):
            raise mistake("`.position()` counts within the last step of an expression: here, use `[n]`")
        return Selection(self._page, self._starts, self._query.position(clamped(index)), self._dialect)

    @property
    def tag(self) -> list[str]:
        """The tag of each element."""
        return self._observed(self._hinted(self._search().tags()))

    def texts(self) -> list[str]:
        """All the text within each element, or the value of each attribute or text."""
        return self._observed(self._hinted(self._search().texts()))

    @overload
    def first_text(self) -> str | None: ...
    @overload
    def first_text(self, default: Found) -> str | Found: ...
    def first_text(self, default: object = None) -> object:
        """The first of `texts()`, or the default."""
        return next(iter(self._hinted(self._search().texts())), default)

    def first(self) -> Element | None:
        """The first element, if there is one."""
        first = self._hinted(self._search().first())
        return None if first is None else Element._of(first)

    def one(self) -> Element:
        """The only element. With none or several, it raises a `CountError` that explains why."""
        elements = self._listed()
        if len(elements) != 1:
            report = self.explain(1, 1) or f"expected 1 match, found {len(elements)}"
            raise make("count", report, report.partition("\n")[0])
        return elements[0]

    def explain(self, least: int = 1, most: int | None = None) -> str | None:
        """Why the number of matches is not within these bounds, or `None` if it is."""
        return self._search().explain(least, most)

    def records(
        self, fields: Mapping[str, Field] | None = None, /, *, base: str | None = None, **named: Field
    ) -> list[dict[str, Any]]:
        """A `dict` for each match, of the first result of each field's query from it, or `None`.

        A string is in the language of this selection's query, with its namespaces. `[query]` gives all the results.
        With `base`, the page's address, addresses are made absolute.
        """
        wanted = []
        for name, field in {**(fields or {}), **named}.items():
            (query,) = [field] if isinstance(field, QueryLike) else field
            parsed = self._dialect.field(query) if isinstance(query, str) else query
            wanted.append((name, compiled(parsed), query is not field))
        records, warnings = self._search().records(wanted, base)
        warn(warnings)
        return [dict(cells) for cells in self._hinted(records)]

    def rows(self) -> list[dict[str, str | None]]:
        """A `dict` for each body row of each table, keyed by the columns' headers, with spans spread."""
        return [dict(cells) for cells in self._search().rows()]

    def form_data(self, submitter: Element | Selection | None = None) -> list[tuple[str, str]]:
        """`Element.form_data` of the only match."""
        return self.one().form_data(submitter)

    def aria_snapshot(self) -> str:
        """`Element.aria_snapshot` of the only match."""
        return self.one().aria_snapshot()

    def __str__(self) -> str:
        advice = "read `.texts()`, or call `assert_contains_html`"
        warn([("not-its-markup", "`str` of a page or a selection is neither its markup nor its text", None, advice)])
        return repr(self)

    def __repr__(self) -> str:
        return f"<Selection `{self._query}`>"


class Element(Node, Operators[Selection], Searchable):
    """An element of a page, which it keeps alive. As in lxml, it has one parent, and moves with its tail."""

    __slots__ = ()

    def _origin(self) -> tuple[_native.Page, Sequence[_native.Element]]:
        return self._element.page(), [self._element]

    def _then(self, step: Step) -> Selection:
        return Selection(*self._origin(), step(SCOPE))

    def __contains__(self, child: object) -> bool:
        """Whether that is one of its children."""
        if isinstance(child, QueryLike | Selection):
            raise _not_an_element(child)
        return isinstance(child, Node) and child.getparent() == self

    def form_data(self, submitter: Element | Selection | None = None) -> list[tuple[str, str]]:
        """For a form, the names and values that a browser would send, without files. `submitter` is the button."""
        button = submitter.one() if isinstance(submitter, Selection) else submitter
        if not isinstance(button, Element | None):
            raise TypeError(f"the submitter is an element or a selection, not {type(button).__name__}")
        return _native.form_data(self._element, None if button is None else button._element)

    def aria_snapshot(self) -> str:
        """Its roles, names and states, as Playwright's `aria_snapshot` writes them."""
        return _native.aria_snapshot(self._element)

    def template_content(self) -> Element | None:
        """For a `<template>`, an element that holds its content. A search of the page does not go there."""
        holder = _native.template_content(self._element)
        return None if holder is None else Element._of(holder)

    def findall(self, path: str, namespaces: Namespaces = None) -> list[Element]:
        """The elements that an ElementPath selects."""
        return list(self.iterfind(path, namespaces))

    def iterfind(self, path: str, namespaces: Namespaces = None) -> Iterator[Element]:
        """`findall` as an iterator."""
        return map(self._wrap, self.select(Query.etree(path, namespaces))._elements())

    def find(self, path: str, namespaces: Namespaces = None) -> Element | None:
        """The first element that an ElementPath selects."""
        found = self.select(Query.etree(path, namespaces)).first()
        return None if found is None else self._wrap(found._element)

    def findtext(self, path: str, default: str | None = None, namespaces: Namespaces = None) -> str | None:
        """The `text` of the first element that an ElementPath selects."""
        found = self.find(path, namespaces)
        return default if found is None else found.text or ""

    def __reduce__(self) -> tuple[Callable[..., Element], tuple[str, pickling.Shape]]:
        return _unpickled, (self._element.page().markup(), pickling.shape(self._element))


def _not_an_element(item: object) -> TypeError:
    advice = "to look for a text, write `page // x.text_contains(…)`, and for markup `assert_contains_html`"
    if not isinstance(item, str | bytes):
        advice = "to look for matches, write `page.select(…)`"
    return TypeError(f"`in` looks for an element, and not for {item!r}: {advice}")


def _unpickled(markup: str, shape: pickling.Shape) -> Element:
    return Element(pickling.built(markup, shape))._keep(True)
