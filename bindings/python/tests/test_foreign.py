"""`select` on the trees of other libraries."""

from xml.etree import ElementTree

import pytest

from elkweri import Query, etree, select
from elkweri.tags import role

lxml_etree = pytest.importorskip("lxml.etree")
SHOP = "<shop xmlns:n='urn:n'><tea id='a'>1<!--c-->2</tea><n:pot/><tea id='b' class='green'><cup/></tea></shop>"


def with_comments(text):
    return ElementTree.XML(text, ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True)))


@pytest.mark.parametrize("read", [with_comments, lxml_etree.XML, etree.XML])
def test_a_query_gives_the_trees_own_elements_or_values(read):
    root = read(SHOP)
    assert select(root, Query.css("pot + .green > *, n|pot", {"n": "urn:n"})) == [root[1], root[2][0]]
    assert select(root, Query.xpath("/shop/tea[1]/node() | tea[2]/@id")) == ["1", "c", "2", "b"]
    assert select(root, Query.xpath("count(//tea)")) == 2
    assert select(root[2], "cup") == [root[2][0]]
    assert select(root[0], "cup") == []


def test_a_tree_is_searched_from_its_document_and_lxml_sees_ancestors():
    root = ElementTree.XML(SHOP)
    assert (select(ElementTree.ElementTree(root), "shop"), select(root, "shop")) == ([root], [])
    root = lxml_etree.XML(SHOP)
    assert select(root[2], Query.xpath("preceding-sibling::*[name()='n:pot']")) == [root[1]]


def test_html_has_its_own_rules():
    page = "<form><input type=CHECKBOX checked><button>Buy</button></form>"
    for root, options in ((lxml_etree.HTML(page), {}), (etree.HTML(page), {"markup": "html"})):
        assert select(root, Query.css("INPUT:checked"), **options) == [root.find(".//input")]
        assert select(root, role("button").named("Buy"), **options) == [root.find(".//button")]


def test_what_is_no_element_is_a_type_error():
    with pytest.raises(TypeError):
        select("<a/>", "a")
