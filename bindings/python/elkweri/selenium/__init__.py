"""Queries in Selenium. `by` needs nothing more, and the rest needs the `selenium` extra."""

from .locator import Locator, locate
from .search import by, find, find_all
from .watching import watch

__all__ = ["Locator", "by", "find", "find_all", "locate", "watch"]
