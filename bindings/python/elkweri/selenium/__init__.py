"""Queries in Selenium. `by` needs nothing more, and the rest needs the `selenium` extra."""

from .assertions import Assertions, PageAssertions, expect
from .locator import Frame, Locator, locate
from .search import by, find, find_all
from .watching import watch

__all__ = ["Assertions", "Frame", "Locator", "PageAssertions", "by", "expect", "find", "find_all", "locate", "watch"]
