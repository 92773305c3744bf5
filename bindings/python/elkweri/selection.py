"""What a query selects on a page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

from . import _native
from .errors import make, mistake, warn
from .expr import CHAINED, Expr, Filters, Step, clamped
from .query import Language, Namespaces, Query, QueryLike, Variable, compiled

if TYPE_CHECKING:
    from .element import Element

Found = TypeVar("Found")
SCOPE = _native.Expr("scope", "")
Field = QueryLike | Sequence[QueryLike]

observer: Callable[[Selection, bool], None] | None = None
"""Is told of each test of a selection's truth. The pytest plugin sets it."""


class Searchable:
    """A page, a selection or an element."""

    __slots__ = ()

    def _origin(self) -> tuple[_native.Page, Sequence[_native.Element] | None]:
        """The page, and the elements that a search starts from. `None` is the document."""
        raise NotImplementedError

    def select(self, query: QueryLike) -> Selection:
        """What an expression, a `Query` or text in the combinator language selects from here."""
        language = query.language if isinstance(query, Query) else "elkweri"
        return Selection(*self._origin(), query._expr if isinstance(query, Expr) else compiled(query), language)

    def css(self, selector: str, namespaces: Namespaces = None) -> Selection:
        """What a CSS selector selects from here. It may end in `::text` or `::attr(name)`."""
        return self.select(Query("css", selector, namespaces))

    def xpath(self, path: str, /, namespaces: Namespaces = None, **variables: Variable) -> Any:
        """A `Selection`, or the XPath's string, number or boolean. Each keyword gives a `$variable` its value."""
        selection = self.select(Query("xpath", path, namespaces, variables))
        value = selection._search().value()
        return selection if value is None else value


class Selection(Filters["Selection"], Searchable):
    """The matches of a query, in document order. It is run each time that it is read, so it sees edits."""

    __slots__ = ("_cached", "_language", "_page", "_query", "_starts")

    def __init__(
        self,
        page: _native.Page,
        starts: Sequence[_native.Element] | None,
        query: _native.Expr | _native.Query,
        language: Language = "elkweri",
    ) -> None:
        self._page, self._starts, self._query, self._language = page, starts, query, language
        self._cached: _native.Search | None = None

    def _search(self) -> _native.Search:
        if self._cached is None:
            query = self._query.compile() if isinstance(self._query, _native.Expr) else self._query
            warn(query.warnings(self._page.markup()))
            self._cached = _native.Search(self._page, self._starts, query)
        return self._cached

    def _hinted(self, found: Found) -> Found:
        """Warns if nothing was found because of the document's default namespace."""
        if not found:
            warn(self._search().namespace_hint())
        return found

    def _elements(self) -> list[_native.Element]:
        items = self._hinted(self._search().items())
        elements = [item for item in items if not isinstance(item, str)]
        if len(elements) < len(items):
            message = f"`{self._query}` gives attributes or texts, and only elements lead further: use `.texts()`"
            raise make("evaluation", message, message)
        return elements

    def _origin(self) -> tuple[_native.Page, Sequence[_native.Element] | None]:
        return self._page, self._elements()

    def _then(self, step: Step) -> Selection:
        # A search from the document stays one query, so that an explanation can follow all of it.
        if isinstance(self._query, _native.Expr) and self._is_anchored():
            return Selection(self._page, self._starts, step(self._query))
        return Selection(*self._origin(), step(SCOPE))

    def _is_anchored(self) -> bool:
        return self._starts is None or len(self._starts) == 1

    def __len__(self) -> int:
        return self._hinted(self._search().count())

    def __bool__(self) -> bool:
        found = len(self) > 0
        if observer:
            observer(self, found)
        return found

    def __iter__(self) -> Iterator[Element]:
        """The elements. For attributes and texts, use `texts`."""
        from .element import Element

        return map(Element, self._elements())

    @overload
    def __getitem__(self, key: str) -> list[str]: ...
    @overload
    def __getitem__(self, key: int) -> Selection: ...
    def __getitem__(self, key: int | str) -> Selection | list[str]:
        """`['id']` is that attribute of each element that has it. `[0]` is a selection of the first, or of none."""
        if isinstance(key, str):
            return self._hinted(self._search().values(key))
        if not isinstance(key, int):
            raise TypeError("a selection takes an index or an attribute's name: slice `list(selection)`")
        if isinstance(self._query, _native.Expr) and self._is_anchored():
            return self._then(lambda own: own.nth(clamped(key)))
        return Selection(self._page, self._elements()[key:][:1] if key >= -len(self) else [], SCOPE)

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
            return Selection(self._page, self._starts, ours.with_expr("|", theirs))
        return Selection(self._page, self._elements() + other._elements(), SCOPE)

    def position(self, index: int) -> Selection:
        """The nth within the last step: under `//`, within each parent."""
        if not isinstance(self._query, _native.Expr):
            raise mistake("`.position()` counts within the last step of an expression: here, use `[n]`")
        return Selection(self._page, self._starts, self._query.position(clamped(index)))

    @property
    def tag(self) -> list[str]:
        """The tag of each element."""
        return self._hinted(self._search().tags())

    def texts(self) -> list[str]:
        """All the text within each element, or the value of each attribute or text."""
        return self._hinted(self._search().texts())

    def first(self) -> Element | None:
        """The first element, if there is one."""
        return next(iter(self), None)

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

        A string is in the language of this selection's query. `[query]` gives all the results.
        With `base`, the page's address, `href`, `src` and `action` are made absolute.
        """
        wanted = []
        for name, field in {**(fields or {}), **named}.items():
            if isinstance(field, QueryLike):
                wanted.append((name, compiled(field, self._language), False))
            else:
                (query,) = field
                wanted.append((name, compiled(query, self._language), True))
        names = [name for name, _, _ in wanted]
        rows = self._hinted(self._search().records(wanted, base))
        return [dict(zip(names, cells, strict=True)) for cells in rows]

    def __repr__(self) -> str:
        return f"<Selection `{self._query}`>"
