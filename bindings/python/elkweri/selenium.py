"""Queries in Selenium. `by` needs nothing more, and `find` needs the `selenium` extra."""

from __future__ import annotations

import json
import uuid
from typing import TYPE_CHECKING, Any

from . import _native
from .errors import UntranslatableError, make, warn
from .page import Elkweri
from .query import QueryLike, Target, compiled
from .selection import Selection

if TYPE_CHECKING:
    from selenium.webdriver.remote.webdriver import WebDriver
    from selenium.webdriver.remote.webelement import WebElement

# The live tree as rows, and the number of the element to start from. The elements wait under a key.
_SNAPSHOT = """
const [key, start] = arguments, elements = [...document.querySelectorAll('*')];
const numbers = new Map(elements.map((element, number) => [element, number]));
const clean = text => text.toWellFormed().replaceAll('\\0', '\\ufffd');
// A form's fields hide its own properties, so these are read from the prototypes.
const getter = (type, name) => node => Object.getOwnPropertyDescriptor(type.prototype, name).get.call(node);
const [first, next, parent, kind] =
  ['firstChild', 'nextSibling', 'parentElement', 'nodeType'].map(name => getter(Node, name));
const [space, local, attributes] = ['namespaceURI', 'localName', 'attributes'].map(name => getter(Element, name));
const textFrom = node => {
  let text = '';
  for (; node && kind(node) !== 1; node = next(node)) if (kind(node) === 3 || kind(node) === 4) text += node.data;
  return clean(text);
};
const rows = elements.map(element => [
  numbers.get(parent(element)) ?? 0,
  clean(`{${space(element)}}${local(element)}`),
  [...attributes(element)].map(({name, value}) => [clean(name), clean(value)]),
  textFrom(first(element)),
  textFrom(next(element)),
]);
window[Symbol.for(key)] = elements;
return JSON.stringify([rows, start ? numbers.get(start) ?? -1 : null]);
"""
_PICK = """
const [key, numbers] = arguments, elements = window[Symbol.for(key)];
delete window[Symbol.for(key)];
return elements ? numbers.map(number => elements[number]) : null;
"""


def by(query: QueryLike, *, to: Target = "auto", relative: bool = False, strict: bool = False) -> tuple[str, str]:
    """The pair for `find_element` and `expected_conditions`. `relative` is for a search from an element."""
    target, result, warnings = compiled(query).translate(to, strict, relative, "html", True)
    warn(warnings)
    return target, result


def find_all(context: WebDriver | WebElement, query: QueryLike) -> list[WebElement]:
    """The browser's elements for the query, from a driver or an element. The query needs no translation."""
    try:
        locator = by(query, relative=_is_element(context), strict=True)
    except UntranslatableError:
        return _on_snapshot(context, query)[0]
    return context.find_elements(*locator)


def find(context: WebDriver | WebElement, query: QueryLike) -> WebElement:
    """The first of `find_all`. A miss raises `NoSuchElementException`, with the explanation."""
    from selenium.common.exceptions import NoSuchElementException

    if found := find_all(context, query):
        return found[0]
    source = getattr(context, "page_source", None)
    page = Elkweri(source, markup="html", scripting=True) if source else None
    explanation = page.select(query).explain() if page is not None else None
    # A shadow root has no way back to its driver.
    if explanation is None and (page is not None or hasattr(context, "parent")):
        explanation = _on_snapshot(context, query)[1].explain()
    raise NoSuchElementException(explanation or f"no match: {query}")


def _is_element(context: Any) -> bool:
    return not hasattr(context, "switch_to")


def _on_snapshot(context: Any, query: QueryLike) -> tuple[list[WebElement], Selection]:
    """Runs the query on a copy of the live tree. The page's source would not do: scripts build what it cannot say."""
    from selenium.common.exceptions import StaleElementReferenceException

    driver, start = (context.parent, context) if _is_element(context) else (context, None)
    key, numbers = f"elkweri-{uuid.uuid4()}", []
    rows, start_number = json.loads(driver.execute_script(_SNAPSHOT, key, start))
    try:
        if start_number == -1:
            message = "the element is within a shadow root, where only a query with a translation can start"
            raise make("evaluation", message, message)
        page, elements = _native.Page.from_rows(
            [
                (parent, tag, [(name, value) for name, value in pairs], text, tail)
                for parent, tag, pairs, text, tail in rows
            ]
        )
        selection = Selection(page, None if start is None else [elements[start_number]], compiled(query))
        places = {element: number for number, element in enumerate(elements)}
        numbers = [places[element] for element in selection._elements()]
    finally:
        found: list[WebElement] | None = driver.execute_script(_PICK, key, numbers)
    if found is None:
        raise StaleElementReferenceException("the browser went to another page during the search")
    return found, selection
