"""ElementTree's habits: each script must give here what it gives there."""

import copy
import io
import json
import os
import pickle
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest

import elkweri
from elkweri import Elkweri, ElkweriWarning, Query, SubElement, etree
from elkweri.tags import p, span


def shape(element):
    return element.tag, dict(element.attrib), element.text, element.tail, [shape(child) for child in element]


def moving(ET):
    root, other = ET.Element("r", k="1"), ET.fromstring("<o><a><b/></a>t</o>")
    a, b = other[0], other.find("a/b")
    other.remove(a)
    root.insert(0, a)
    b.text = "late"
    return shape(root), root[0] is a, root.find(".//b") is b, isinstance(a, ET.Element)


def slices(ET):
    root = ET.XML("<r><c/>x<a/>y<b/></r>")
    root[:] = sorted(root, key=lambda child: child.tag)
    root[1:2] = [ET.Element("n"), ET.Element("m")]
    del root[::3]
    return shape(root)


def attributes(ET):
    root = ET.XML("<r a='1' b='2'/>")
    held, kept = root.attrib, copy.copy(root.attrib)
    root.set("c", "3")
    held.update(d="4")
    seen = held.pop("a"), held.get("z", 0), "c" in held, len(held), json.dumps(held), {**held}, held == root.attrib
    return seen, kept, shape(root)


def writing(ET):
    root, out = ET.XML("<r>é<a>1</a>&lt;</r>"), io.StringIO()
    ET.ElementTree(root).write(out, encoding="unicode")
    forms = [{}, {"encoding": "latin-1"}, {"encoding": "unicode", "method": "text"}]
    return out.getvalue(), [ET.tostring(own, **form) for own in (root, root[0]) for form in forms]


def pickling(ET):
    return shape(pickle.loads(pickle.dumps(ET.XML("<r xmlns='urn:x'><a k='1'>x<b/>y</a>z</r>")[0])))


@pytest.mark.parametrize("script", [moving, slices, attributes, writing, pickling])
def test_a_script_runs_unchanged(script):
    assert script(etree) == script(ElementTree)


def test_a_wrong_argument_is_a_type_error_and_bad_xml_a_parse_error():
    root = etree.Element("r")
    for call in (root.append, root.remove, etree.tostring, etree.parse, lambda own: SubElement(own, "a")):
        with pytest.raises(TypeError):
            call(1)
    with pytest.raises(etree.ParseError) as caught:
        etree.fromstring("<a>\n<b></a>")
    assert caught.value.position == (2, 3)


def test_pages_and_queries_are_pickled_and_copied():
    page = Elkweri("<p class=a><span>Tea</span>")
    for twin, query in (
        pickle.loads(pickle.dumps((page, p < span))),
        copy.deepcopy((page, Query.xpath("//p[.=$t]", t="Tea"))),
    ):
        twin.select(query).one().set("id", "b")
        assert (twin.css("p")["id"], page.css("p")["id"]) == (["b"], [])


def test_file_objects_are_read_streamed_and_written():
    source, out = "<r><a>é</a><a>2</a></r>", io.BytesIO()
    for file in (io.BytesIO(source.encode()), io.StringIO(source)):
        assert [a.text for a in elkweri.stream(file, "a")] == ["é", "2"]
    Elkweri.open(io.StringIO(source), markup="xml").save(out)
    assert out.getvalue() == source.encode()


def test_a_field_keeps_its_language_and_namespaces():
    rows = Elkweri("<t xmlns='urn:t'><r><c>a</c><c>b</c></r></t>", markup="xml").xpath("//r", {"": "urn:t"})
    for selection in (rows[0], rows.text_contains("a"), rows | rows):
        assert selection.records(first="c[1]") == [{"first": "a"}]


@pytest.mark.parametrize(
    ("code", "doubtful"),
    [
        ("empty-field", lambda page: page.css("a").records(x="none")),
        ("two-namespaces", lambda page: page.select("a").texts()),
        ("no-namespace", lambda page: SubElement(page.getroot(), "b")),
        ("no-record", lambda _: list(elkweri.stream(io.BytesIO(b"<r/>"), "a"))),
        ("svg-name", lambda _: Query.xpath("//svg").to_xpath()),
    ],
)
def test_a_warning_has_its_code(code, doubtful):
    with pytest.warns(ElkweriWarning) as caught:
        doubtful(Elkweri("<r xmlns='urn:r' xmlns:i='urn:i'><a/><i:a/></r>", markup="xml"))
    assert code in [warning.message.code for warning in caught]


def test_finding_and_removing_sees_each_removal():
    root = etree.XML("<r><a k='1'><a k='2'/></a><b/><a k='3'/></r>")
    removed = []
    while (found := root.find(".//a[@k]")) is not None:
        removed.append(found.get("k"))
        found.getparent().remove(found)
    assert (removed, shape(root)[4]) == (["1", "3"], [("b", {}, None, None, [])])


@pytest.mark.parametrize(
    "work",
    [
        "Elkweri.open('/dev/stdin')",
        "list(stream('/dev/stdin', 'a'))",
        "len(Elkweri('<p>' * 30000).xpath('//p[following::p[position() * position() = -1]]'))",
    ],
)
def test_an_interrupt_ends_a_wait(work):
    script = f"from elkweri import *; print(flush=True); {work}"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-c", script], **pipes, preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)
    ) as child:
        child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        try:
            child.wait(30)
        finally:
            child.kill()
        assert b"KeyboardInterrupt" in child.stderr.read()


def test_a_forked_child_cannot_read_an_open_stream():
    stream = elkweri.stream(io.BytesIO(b"<r>" + b"<a/>" * 100 + b"</r>"), "a")
    next(stream)
    if (child := os.fork()) == 0:
        try:
            list(stream)
        except elkweri.FileError:
            os._exit(7)
        os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7
