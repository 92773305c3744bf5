"""Taking the same texts from many pages."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from . import _native
from .errors import warn
from .page import Options, native_source
from .query import QueryLike, compiled
from .responses import Response

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Extractor:
    """Named queries. It knows them before it reads a page, and so builds only what they can depend on.

    >>> Extractor({"links": "a['href']"}).extract("<p><a href=/assam>Assam</a>")
    {'links': ['/assam']}
    """

    __slots__ = ("_native", "_queries")

    def __init__(self, queries: Mapping[str, QueryLike]) -> None:
        if not isinstance(queries, Mapping):
            raise TypeError(f"an extractor takes a dict of names and queries, not {type(queries).__name__}")
        self._queries = dict(queries)
        self._native = _native.Extractor([(name, compiled(query)) for name, query in queries.items()])

    def extract(self, source: str | bytes | Response, **options: Unpack[Options]) -> dict[str, list[str]]:
        """For each name, the `texts()` of its query. The source and the options are those of `Elkweri`."""
        texts, warnings = self._native.extract(*native_source(source, options))
        warn(warnings)
        return texts

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Extractor, (self._queries,)

    def __repr__(self) -> str:
        return f"Extractor({self._queries!r})"
