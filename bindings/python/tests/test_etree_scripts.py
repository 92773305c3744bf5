"""Scripts whose answers are the same on both libraries, and what a save keeps where ElementTree would lose it."""

import copy
import gc
import io
import pickle
import random
import weakref
from xml.etree import ElementTree

import pytest

from elkweri import DocumentError, Elkweri, etree


def tags(parent):
    return "".join(child.tag for child in parent)


def shape(element):
    return element.tag, list(element.items()), element.text, element.tail, [shape(child) for child in element]


def one_object_for_each_element(ET):
    root, new = ET.XML("<r><a/><b/><c/></r>"), ET.Element("n")
    notes, ids = {new: "new"}, [id(child) for child in root]
    root[1].append(new)
    return notes[root.find("b/n")], ids == [id(child) for child in root], len(set(ids))


def a_subclass_lasts_as_long_as_its_tree(ET):
    class Item(ET.Element):
        def __init__(self, path):
            super().__init__("item", n="1")
            self.path = path

    holder, root = ET.Element("holder"), ET.XML("<r/>")
    holder.append(Item("/tea"))
    root.append(holder)
    del holder
    gc.collect()
    return root.find(".//item").path, isinstance(root, Item), isinstance(root[0][0], Item)


def moving_by_adding_and_then_removing(ET):
    old, new = ET.XML("<o><a/><b/><c/><d/></o>"), ET.XML("<n/>")
    for child in list(old)[:2]:
        new.append(child)
        old.remove(child)
    new.append(old[0])
    del old[0]
    return tags(old), tags(new)


def moving_in_a_loop_over_the_children(ET):
    new = ET.Element("n")
    for child in ET.XML("<o><a/><b/><c/></o>"):
        new.append(child)
    return tags(new)


def wrapping(ET):
    roots = [ET.XML("<r><a/><b/><c/></r>") for _ in range(3)]
    for index, child in enumerate(roots[0]):
        (wrapper := ET.Element("w")).append(child)
        roots[0][index] = wrapper
    for index, child in enumerate(roots[1]):
        (wrapper := ET.Element("w")).append(child)
        roots[1].remove(child)
        roots[1].insert(index, wrapper)
    (wrapper := ET.Element("w")).extend(roots[2][:2])
    roots[2][:2] = [wrapper]
    return list(map(shape, roots))


def swapping(ET):
    root = ET.XML("<r><a/>1<b/>2<c/>3<d/></r>")
    root[0], root[2] = root[2], root[0]
    random.Random(1).shuffle(root)
    return shape(root)


def a_loop_sees_what_it_adds_and_removes(ET):
    root, seen = ET.XML("<r><a/><b/><c><d/></c></r>"), []
    for element in root.iter():
        seen.append(element.tag)
        if element.tag == "a":
            root.remove(element)
            ET.SubElement(root, "e")
    return seen


def values_of_any_type(ET):
    element = ET.Element("a", n=1)
    element.text, element.tail, before = 2, "", element.attrib
    twin = pickle.loads(pickle.dumps(copy.deepcopy(element)))
    with pytest.raises(TypeError) as caught:
        ET.tostring(element)
    element.clear()
    return shape(twin), before, shape(element), str(caught.value)


def built_namespaces(ET):
    root = ET.Element("{urn:a}r", {"{urn:b}k": ET.QName("urn:c", "v"), "xml:lang": "fi"})
    ET.SubElement(root, "{http://purl.org/dc/elements/1.1/}t").text = "é"
    root.extend([ET.Comment(" c "), ET.PI("p", "d")])
    return ET.tostring(root), ET.tostring(root, "utf-16")


def a_bare_child_joins_a_registered_default(ET):
    ET.register_namespace("", "urn:joined")
    root = ET.XML('<r xmlns="urn:joined"/>')
    ET.SubElement(root, "a").text = "1"
    return ET.tostring(root)


def parsing_piece_by_piece(ET):
    source, total = b"<r>" + b"<i><n>1</n></i>\n" * 11_000 + b"</r>", 0
    events = ET.iterparse(io.BytesIO(source))
    for _, element in events:
        if element.tag == "i":
            total += int(element.findtext("n"))
            element.clear()
    return total, len(events.root), len(events.root[-1])


def errors(ET):
    faults = []
    for read in (ET.XML, ET.canonicalize, lambda text: ET.XML(text, ET.XMLParser())):
        with pytest.raises(ET.ParseError, match="mismatched tag") as caught:
            read("<a></b>")
        faults.append(caught.value.code)
    with pytest.raises(FileNotFoundError) as missing:
        ET.parse("no-such-file.xml")
    with pytest.raises(SyntaxError):
        ET.Element("a").find("/a")
    return faults, missing.value.filename


@pytest.mark.parametrize(
    "script",
    [
        one_object_for_each_element,
        a_subclass_lasts_as_long_as_its_tree,
        moving_by_adding_and_then_removing,
        moving_in_a_loop_over_the_children,
        wrapping,
        swapping,
        a_loop_sees_what_it_adds_and_removes,
        values_of_any_type,
        built_namespaces,
        a_bare_child_joins_a_registered_default,
        parsing_piece_by_piece,
        errors,
    ],
)
def test_a_script_runs_unchanged(script):
    assert script(etree) == script(ElementTree)


def test_a_tree_is_freed_without_the_cycle_collector():
    gc.disable()
    try:
        root = etree.XML("<r><a k='1'/></r>")
        root[0].attrib["k"] = "2"
        child = weakref.ref(root[0])
        assert child() is not None
        del root
        assert child() is None
    finally:
        gc.enable()


SOURCE = b"<!-- licence -->\r\n<!DOCTYPE r SYSTEM 'r.dtd'>\r\n<r  k='1'><a>5&thinsp;kg</a><b><![CDATA[<]]></b></r>\r\n"


@pytest.mark.filterwarnings("ignore::elkweri.ElkweriWarning")
@pytest.mark.parametrize("options", [{}, {"encoding": "utf-8"}, {"encoding": "us-ascii"}, {"encoding": "unicode"}])
@pytest.mark.parametrize("again", [lambda tree: tree, copy.deepcopy, lambda tree: etree.ElementTree(tree.getroot())])
def test_each_way_to_save_keeps_the_file(tmp_path, options, again):
    tree = etree.parse(io.BytesIO(SOURCE))
    group = etree.Element("g")
    group.extend(tree.getroot())
    tree.getroot().append(group)
    again(tree).write(tmp_path / "a.xml", **options)
    assert (tmp_path / "a.xml").read_bytes() == SOURCE.replace(b"<a>", b"<g><a>").replace(b"</b>", b"</b></g>")


@pytest.mark.filterwarnings("ignore::elkweri.ElkweriWarning")
def test_what_would_lose_an_entity_is_refused_and_leaves_the_file(tmp_path):
    (path := tmp_path / "a.xml").write_bytes(SOURCE)
    root, other = etree.parse(path).getroot(), etree.XML("<o/>")
    other.append(copy.deepcopy(root[0]))
    for loses in (root[0], other):
        for call in (etree.tostring, pickle.dumps, lambda element: etree.ElementTree(element).write(path)):
            with pytest.raises(DocumentError, match="not read"):
                call(loses)
    assert path.read_bytes() == SOURCE


@pytest.mark.parametrize("text", ["<!--c--><a  />", "<a  /><?p?>", "<a  >\r\n</a>", "<a  ><![CDATA[<]]></a>"])
def test_a_text_with_more_than_its_tree_keeps_it(text):
    etree.ElementTree(etree.XML(text)).write(out := io.BytesIO(), "utf-8")
    assert out.getvalue() == text.encode()


@pytest.mark.parametrize("default", ["", None])
def test_a_position_counts_in_a_default_namespace(default):
    root = etree.XML("<r xmlns='urn:d'><a>1</a><a>2</a></r>")
    assert [root.findtext(path, None, {default: "urn:d"}) for path in ("a[2]", "a[last()-1]", "a[.='2']")] == [*"212"]


def test_an_element_follows_into_a_page_and_must_then_be_valid():
    page, new = Elkweri("<r/>", markup="xml"), etree.Element("a", xmlns="urn:a")
    inner = etree.SubElement(new, "b")
    with pytest.raises(DocumentError):
        page.getroot().append(etree.Element("a b"))
    page.getroot().append(new)
    inner.text = "late"
    assert (bytes(page), page.css("b").one() is inner) == (b'<r><a xmlns="urn:a"><b>late</b></a></r>', True)


def test_html_has_bare_tags_and_is_written_with_its_doctype():
    root, out = etree.HTML("<!doctype html><p @click=x>é<svg><a/></svg>"), io.BytesIO()
    etree.ElementTree(root).write(out, method="html")
    assert [element.tag for element in root.find("body").iter()] == ["body", "p", "svg", "a"]
    assert out.getvalue().lower().startswith(b'<!doctype html><html><head></head><body><p @click="x">&#233;')


def test_a_text_is_written_in_its_own_spelling_whatever_it_holds():
    text = b"<a  k='1'>&#65;<![CDATA[a > b]]></a>"
    etree.ElementTree(etree.XML(text)).write(out := io.BytesIO())
    assert out.getvalue() == text


def test_an_index_that_may_count_a_moved_child_gets_a_warning(recwarn):
    root, wrapper = etree.XML("<r><a/><b/><c/></r>"), etree.Element("n")
    wrapper.append(root[1])
    root[1] = wrapper
    assert [child.tag for child in root] == ["a", "n", "c"]
    assert not recwarn
    etree.Element("m").append(root[1])
    assert root[0].tag == "a"
    with pytest.warns(UserWarning, match="another child"):
        del root[1]


def test_the_controls_of_latin_1_come_back():
    written = etree.tostring(etree.XML("<a>\x85\x93</a>"), encoding="iso-8859-1")
    assert etree.XML(written).text == "\x85\x93"


def test_a_parsed_comment_is_never_changed_to_fit_an_encoding():
    root = etree.XML("<a><!-- © --></a>")
    assert "©".encode() in etree.tostring(root)
    with pytest.raises(ValueError, match="comment"):
        etree.tostring(root, encoding="us-ascii")
