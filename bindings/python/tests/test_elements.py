"""ElementTree's calls, saving, streaming and threads."""

import copy
import gc
import threading
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor

import pytest

import elkweri
from elkweri import Elkweri
from elkweri.tags import li, ul

SOURCE = '<a xmlns:n="urn:n" k="1">one<b i="1">two</b>three<n:c><b i="2"/></n:c><d/></a>'


def outline(element):
    return element.tag, dict(element.attrib), element.text, element.tail, [outline(child) for child in element]


def test_reading_and_editing_agree_with_elementtree():
    def work(root, module):
        seen = [
            root.findtext("b"),
            root.findtext("d"),
            root.findtext("z", "none"),
            root.get("z", 0),
            root.keys(),
            len(root),
        ]
        seen += [
            [b.get("i") for b in found] for found in (root.iter("b"), root.findall("n:c/b", {"n": "urn:n"}), root[:2])
        ]
        seen += [list(root.itertext()), root[-1].tag, root.find("z")]
        module.SubElement(root, "e", {"p": "1"}, q="2").text = "<&>"
        root.insert(-1, copy.deepcopy(root[0]))
        root.insert(99, root.makeelement("f", {}))
        root[1] = root.makeelement("g", {"r": "3"})
        root.remove(root.find("d"))
        root.attrib["k"] += "0"
        del root[0].attrib["i"], root[-1]
        root[0].tag, root[0].tail = "h", None
        return seen, outline(root)

    assert work(Elkweri(SOURCE, markup="xml").getroot(), elkweri) == work(ET.fromstring(SOURCE), ET)


def test_a_save_changes_only_what_was_edited(fixtures, tmp_path):
    source = fixtures / "files" / "pom.xml"
    page = Elkweri.open(source)
    page.getroot().find("{*}version").text = "2.0"
    page.save(tmp_path / "pom.xml")
    assert (tmp_path / "pom.xml").read_bytes() == bytes(page) == source.read_bytes().replace(b">1.0<", b">2.0<")


def test_an_element_keeps_its_page_alive_and_is_copied_to_another():
    item = (Elkweri("<ul><li id=a>one</ul>") // li).one()
    gc.collect()
    other = (Elkweri("<ul></ul>") // ul).one()
    other.append(item)
    assert (repr(item), other.tostring()) == ('<li id="a">', '<ul><li id="a">one</li></ul>')
    assert item != other[0] and {other[0], other.find("li")} == {other[0]}
    with pytest.raises(elkweri.DocumentError):
        other.remove(item)


def test_a_stream_gives_each_element_and_then_its_error(tmp_path):
    (tmp_path / "feed.xml").write_text("<f><i>1</i><i>2</i>\n<i>&</i></f>")
    items = elkweri.stream(tmp_path / "feed.xml", "i")
    assert [next(items).text, next(items).text] == ["1", "2"]
    with pytest.raises(elkweri.DocumentError, match=r"(?s)line 2.*recover=True"):
        next(items)


def test_threads_share_a_page():
    pages = [Elkweri("<ul></ul>"), Elkweri("<ul></ul>")]

    def work(number):
        own, other = pages[number % 2], pages[1 - number % 2]
        for _ in range(50):
            elkweri.SubElement((own // ul).one(), "li")
            assert len(own // li) > 0 and elkweri.repair(ul, own, other).status

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(work, range(8)))
    assert [len(page // li) for page in pages] == [200, 200]


def test_loading_releases_the_gil(tmp_path):
    import os

    # Opening a pipe waits for its writer, which could never run if the reader held the GIL.
    os.mkfifo(tmp_path / "page.html")
    writer = threading.Timer(0.2, (tmp_path / "page.html").write_text, ["<li>"])
    writer.start()
    assert Elkweri.open(tmp_path / "page.html") // li
