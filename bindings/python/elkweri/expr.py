"""The combinator language as Python expressions."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Generic, NoReturn, TypeVar

from . import _native
from .errors import mistake
from .patterns import Text, described
from .query import Query, Translatable

T = TypeVar("T")
Step = Callable[[_native.Expr], _native.Expr]
CHAINED = "Python reads `a < b < c` as `a < b and b < c`: write `a < (b < c)`, or `(a < b) < c` for both children"


def _filtered(expr: _native.Expr, selectors: tuple[str, ...], attributes: dict[str, str | int | bool]) -> _native.Expr:
    for selector in selectors:
        if not (isinstance(selector, str) and selector.startswith(("#", ".")) and selector[1:]):
            raise mistake(f"expected '#id' or '.class', not {selector!r}: to test text, write `.text_is(…)`")
        expr = expr.with_text("id" if selector[0] == "#" else "class", selector[1:])
    for keyword, value in attributes.items():
        if isinstance(value, bool):
            expr = expr.keyword_present(keyword, value)
        elif isinstance(value, str | int):
            expr = expr.keyword(keyword, str(value))
        else:
            raise mistake(f"`{keyword}` cannot be compared with {value!r}")
    return expr


class Operators(Generic[T]):
    """The steps that lead on from an expression, a selection or an element."""

    __slots__ = ()

    def _then(self, step: Step) -> T:
        raise NotImplementedError

    def _with(self, method: str, other: Expr) -> T:
        if not isinstance(other, Expr):
            raise mistake(f"the right side of `{method}` must be made of `elkweri.tags`, but is {other!r}")
        return self._then(lambda expr: expr.with_expr(method, other._expr))

    def __truediv__(self, other: Expr) -> T:
        """Children."""
        return self._with("/", other)

    def __floordiv__(self, other: Expr) -> T:
        """Descendants."""
        return self._with("//", other)

    def __add__(self, other: Expr) -> T:
        """The next element, if it matches."""
        return self._with("+", other)

    def __xor__(self, other: Expr) -> T:
        """Later siblings."""
        return self._with("^", other)

    def __lt__(self, other: Expr) -> T:
        """Those that have such a child."""
        return self._with("<", other)

    def __gt__(self, other: object) -> NoReturn:
        # Python would try `other < self`.
        raise mistake("there is no `>`: children are `a / b`")


class Filters(Operators[T]):
    """The conditions on an expression or a selection."""

    __slots__ = ()

    def __call__(self, /, *selectors: str, **attributes: str | int | bool) -> T:
        """Those with each `'#id'`, `'.class'` and `name='value'`. `for_` is `for`, and `href__contains` a part."""
        return self._then(lambda expr: _filtered(expr, selectors, attributes))

    def _text(self, method: str, text: str) -> T:
        return self._then(lambda expr: expr.with_text(method, text))

    def text_equals(self, text: str) -> T:
        """Those whose whole text is exactly this."""
        return self._text("text_equals", text)

    def text_is(self, text: str) -> T:
        """Those whose text is this, once its white space is collapsed and trimmed."""
        return self._text("text_is", text)

    def text_contains(self, text: str) -> T:
        """Those whose text contains this, once its white space is collapsed."""
        return self._text("text_contains", text)

    def own_text_equals(self, text: str) -> T:
        """Those with a text node of their own that is exactly this."""
        return self._text("own_text_equals", text)

    def named(self, name: str) -> T:
        """Those with this accessible name."""
        return self._text("named", name)

    def name_contains(self, text: str) -> T:
        """Those whose accessible name contains this."""
        return self._text("name_contains", text)

    def labelled(self, text: str) -> T:
        """Those with a `<label>` of this text, or with this `aria-label`."""
        return self._text("labelled", text)

    def _worded(self, method: str, text: Text, exact: bool) -> T:
        wording = described(text)
        parts = (
            (wording, "exact" if exact else "loose", "")
            if isinstance(wording, str)
            else (wording["pattern"], "pattern", wording["flags"])
        )
        return self._then(lambda expr: expr.worded(method, *parts))

    def by_text(self, text: Text, *, exact: bool = False) -> T:
        """The smallest elements whose text fits, as Playwright's `getByText` has it."""
        return self._worded("by_text", text, exact)

    def has_text(self, text: Text, *, exact: bool = False) -> T:
        """Those with a fitting text anywhere within them."""
        return self._worded("has_text", text, exact)

    def by_own_text(self, text: Text, *, exact: bool = False) -> T:
        """Those with a run of their own text that fits."""
        return self._worded("by_own_text", text, exact)

    def by_label(self, text: Text, *, exact: bool = False) -> T:
        """Those whose `aria-labelledby`, `aria-label` or `<label>` fits."""
        return self._worded("by_label", text, exact)

    def by_name(self, text: Text, *, exact: bool = False) -> T:
        """Those whose accessible name fits."""
        return self._worded("by_name", text, exact)

    def by_placeholder(self, text: Text, *, exact: bool = False) -> T:
        """Those whose `placeholder` fits."""
        return self._worded("by_placeholder", text, exact)

    def by_alt_text(self, text: Text, *, exact: bool = False) -> T:
        """Those whose `alt` fits."""
        return self._worded("by_alt_text", text, exact)

    def by_title(self, text: Text, *, exact: bool = False) -> T:
        """Those whose `title` fits."""
        return self._worded("by_title", text, exact)

    def by_test_id(self, text: Text, *, exact: bool = False) -> T:
        """Those whose whole `data-testid` is this, or matches."""
        return self._worded("by_test_id", text, exact)

    def in_row(self, text: Text, *, exact: bool = False) -> T:
        """The cells whose row has a fitting header. A row without a header is known by any of its cells."""
        return self._worded("in_row", text, exact)

    def in_column(self, text: Text, *, exact: bool = False) -> T:
        """The cells under a fitting column header."""
        return self._worded("in_column", text, exact)

    def state(self, **states: bool | int | str) -> T:
        """Those that are `checked`, `pressed`, `expanded`, `selected`, `disabled` or `visible`, or at a `level`."""
        pairs = [(name, str(value).lower()) for name, value in states.items()]
        return self._then(lambda start: functools.reduce(lambda expr, pair: expr.state(*pair), pairs, start))

    def has(self, other: Expr) -> T:
        """Those from which the expression finds something."""
        return self._with("has", other)

    def not_(self, other: Expr) -> T:
        """Those that do not match the expression."""
        return self._with("not_", other)

    def closest(self, other: Expr) -> T:
        """For each, the nearest match among itself and its ancestors."""
        return self._with("closest", other)

    def parent(self) -> T:
        """The parent of each."""
        return self._then(_native.Expr.parent)


def clamped(index: int) -> int:
    return max(-(2**62), min(index, 2**62))


class Expr(Filters["Expr"], Translatable):
    """A query that is made of `elkweri.tags`, and is on no page yet."""

    __slots__ = ("_ends_in_child_test", "_expr", "_query")
    # `expr[0]` would make it iterable without end.
    __iter__ = None

    def __init__(self, expr: _native.Expr) -> None:
        self._expr = expr
        self._query: _native.Query | None = None
        self._ends_in_child_test = False

    def _then(self, step: Step) -> Expr:
        return Expr(step(self._expr))

    def _compiled(self) -> _native.Query:
        self._query = self._query or self._expr.compile()
        return self._query

    def __lt__(self, other: Expr) -> Expr:
        result = super().__lt__(other)
        result._ends_in_child_test = True
        return result

    def __or__(self, other: Expr) -> Expr:
        return self.union(other)

    def union(self, other: Expr) -> Expr:
        """Both, in document order."""
        return self._with("|", other)

    def query(self, other: Query) -> Expr:
        """What a query in any language finds from each. `scope.query(…)` makes one that can be built on."""
        if other.language == "elkweri":
            return self // _unpickled(str(other))
        return Expr(self._expr.with_text(other.language, str(other)))

    def position(self, index: int) -> Expr:
        """The nth within the last step: under `//`, within each parent."""
        return Expr(self._expr.position(clamped(index)))

    def __getitem__(self, key: int | str) -> Expr:
        """`[0]` is the first match from each starting point, and `['id']` that attribute."""
        return Expr(self._expr.with_text("get", key) if isinstance(key, str) else self._expr.nth(clamped(key)))

    def __eq__(self, other: object) -> bool:
        # `(page // a < b < c)['id'] == […]` ends here.
        return bool(self) if isinstance(other, list) else self is other

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise mistake(f"`{self}` is on no page, so it is neither true nor false: write `page // …`. {CHAINED}")

    def __str__(self) -> str:
        return str(self._expr)

    __repr__ = __str__

    def __reduce__(self) -> tuple[Callable[[str], Expr], tuple[str]]:
        return _unpickled, (str(self),)


def _unpickled(text: str) -> Expr:
    return Expr(_native.Expr.parse(text))
