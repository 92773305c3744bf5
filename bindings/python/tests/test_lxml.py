"""`css_to_xpath` on lxml's trees."""

import ast
import os
import re
from pathlib import Path

import cssselect
import lxml.html
import parsel.csstranslator
import pytest

from elkweri import ElkweriError, css_to_xpath

SDISTS = os.environ.get("SDISTS")
# The differences that docs/python.md lists.
REFUSED = re.compile(r"""^#\d|\w\||:hover|:visited|:lang\(["']|:matches|!=""")


def test_it_stays_within_the_element_which_may_match_too():
    page = lxml.html.fromstring(
        "<div><p id=a class=x>1<b>2</b><svg><linearGradient viewBox=3 /></svg></p><p>4</p></div>"
    )
    first = page[0]
    for css, expected in {
        "P.x::attr(id)": ["a"],
        "::text": ["1", "2"],
        ":scope > b::text": ["2"],
        "div b": [],
        "p + p": [],
        "svg linearGradient::attr(viewBox)": ["3"],
        ":nth-child(1 of .x)::text": ["1"],
    }.items():
        assert css_to_xpath(css).startswith("descendant-or-self::")
        assert first.xpath(css_to_xpath(css)) == expected, css


@pytest.mark.skipif(not SDISTS, reason="needs cssselect's and parsel's source distributions, unpacked in $SDISTS")
def test_it_agrees_on_each_selector_in_the_tests_of_cssselect_and_parsel():
    files = [
        *Path(SDISTS).glob("cssselect-*/tests/test_cssselect.py"),
        *Path(SDISTS).glob("parsel-*/tests/test_selector*.py"),
    ]
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text()))]
    strings = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    pages = [lxml.html.document_fromstring(text) for text in strings if "<html" in text[:200] and len(text) > 900]
    theirs, same, other = parsel.csstranslator.HTMLTranslator(), 0, []
    for css in sorted(text for text in strings if len(text) < 200 and not re.search("[\ud800-\udfff]", text)):
        try:
            expected = [page.xpath(theirs.css_to_xpath(css)) for page in pages]
        except (cssselect.SelectorError, lxml.etree.XPathError, ValueError):
            continue
        try:
            found = [page.xpath(css_to_xpath(css)) for page in pages]
        except ElkweriError as error:
            assert REFUSED.search(css), error
            continue
        same += found == expected
        if found != expected:
            other.append(css)
    assert len(pages) >= 3 and same > 700
    assert other == [":link"]
