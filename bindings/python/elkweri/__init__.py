"""Queries over HTML and XML, in the language of Antti Kaihola's elkweri, in CSS and in XPath.

>>> from elkweri import Elkweri
>>> from elkweri.tags import p, span
>>> (Elkweri("<p id=a>one <span>two</span></p>") // p < span)["id"]
['a']
"""

from ._native import css_to_xpath
from .element import Element, SubElement
from .errors import (
    CountError,
    DocumentError,
    ElkweriError,
    ElkweriWarning,
    EvaluationError,
    FileError,
    LimitError,
    QuerySyntaxError,
    UntranslatableError,
)
from .expr import Expr
from .extractor import Extractor
from .foreign import select
from .locators import Repair, Suggestion, repair, repair_all, suggest
from .page import Elkweri, stream
from .query import Query
from .selection import Selection

__all__ = [
    "CountError",
    "DocumentError",
    "Element",
    "Elkweri",
    "ElkweriError",
    "ElkweriWarning",
    "EvaluationError",
    "Expr",
    "Extractor",
    "FileError",
    "LimitError",
    "Query",
    "QuerySyntaxError",
    "Repair",
    "Selection",
    "SubElement",
    "Suggestion",
    "UntranslatableError",
    "css_to_xpath",
    "repair",
    "repair_all",
    "select",
    "stream",
    "suggest",
]
