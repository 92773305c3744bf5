"""Random scripts of edits leave the same trees on both libraries, and what is written reads back the same."""

import copy
import io
import random
from xml.etree import ElementTree

import pytest

from elkweri import etree

SOURCES = [
    "<r k='1'>one<a>two<b/>three</a><c x='&lt;'><![CDATA[<]]></c>\n</r>",
    "<?xml version='1.0'?>\n<!DOCTYPE r [<!ENTITY e 'tea'>]>\n"
    "<r xmlns='urn:1' xmlns:p='urn:2'><p:a p:k='&e;'/>&e;<b/></r>",
    "<r>" + "<a/><b>1</b>" * 20 + "</r>",
]
TAGS = ["a", "b", "{urn:1}b", "{urn:2}a", "{urn:3}c"]
TEXTS = [None, "", " ", "tea", "<&>\"'", "é€", "]]>", "a\nb"]
PATHS = ["a", "./a/b", "*", ".//b", ".//a/b", ".//*[@k]", "a[1]", "{urn:1}b", ".//{*}a/..", "*[.='tea']"]


def shape(element):
    parts = element.tag, list(element.items()), element.text, element.tail
    return *parts, [shape(child) for child in element]


class Run:
    """One script on one library. Its choices depend only on the seed and on the trees' shapes."""

    def __init__(self, ET, seed):
        self.ET, self.random, self.answers = ET, random.Random(seed), []
        self.roots = [ET.parse(io.StringIO(source)).getroot() for source in SOURCES] + [ET.Element("new")]

    def pick(self, options):
        return self.random.choice(options)

    def element(self):
        return self.pick(list(self.pick(self.roots).iter()))

    def newcomer(self, parent):
        """An element that may go into `parent`: a new one, a copy, or one that is taken out of its place."""
        other = self.element()
        movable = [child for child in other if parent not in list(child.iter())]
        kind = self.random.randrange(4)
        if kind == 0 and len(list(other.iter())) < 10:
            return copy.deepcopy(other)
        if kind == 1 and movable:
            other.remove(child := self.pick(movable))
            return child
        return self.ET.XML("<a k='2'><b/>t</a>") if kind == 2 else self.ET.Element(self.pick(TAGS), k="3")

    def step(self):
        element, index = self.element(), self.random.randrange(-3, 4)
        places = slice(index, self.pick([None, -1, 2]))
        match self.random.randrange(14):
            case 0:
                element.text = self.pick(TEXTS)
            case 1 if element not in self.roots:
                element.tail = self.pick(TEXTS)
            case 2:
                element.tag = self.pick(TAGS)
            case 3:
                element.set(self.pick(["k", "x", "{urn:2}k"]), self.pick(TEXTS[1:]))
            case 4:
                element.attrib.pop("k", None)
                element.attrib = dict(reversed(element.items()))
            case 5:
                self.ET.SubElement(element, self.pick(TAGS), x="4")
            case 6:
                element.append(self.newcomer(element))
            case 7:
                element.insert(index, self.newcomer(element))
            case 8:
                element[places] = [self.newcomer(element) for _ in range(self.random.randrange(3))]
            case 9:
                element[:] = self.random.sample(list(element), len(element))
            case 10 if len(element):
                del element[self.pick([places, 0, -1])]
            case 11 if self.random.random() < 0.3:
                element.clear()
            case 12:
                self.ET.indent(element, level=abs(index))
            case _:
                order = list(element.iter())
                self.answers.append([order.index(found) for found in element.findall(self.pick(PATHS))])
                self.answers.append((element.findtext(self.pick(PATHS)), list(element.itertext())))

    def written(self):
        """Each tree as ElementTree reads it back, from a file and from a string."""
        trees = []
        for root in self.roots:
            file, encoding = io.BytesIO(), self.pick([None, "utf-8", "us-ascii", "iso-8859-1", "utf-16"])
            self.ET.ElementTree(root).write(file, encoding, short_empty_elements=self.pick([True, False]))
            trees += [shape(ElementTree.XML(xml)) for xml in (file.getvalue(), self.ET.tostring(root, encoding))]
        return trees


@pytest.mark.parametrize("seed", range(60))
def test_a_random_script_gives_the_same_trees_and_files(seed):
    ours, theirs = Run(etree, seed), Run(ElementTree, seed)
    for _ in range(40):
        ours.step()
        theirs.step()
        assert list(map(shape, ours.roots)) == list(map(shape, theirs.roots))
    assert ours.answers == theirs.answers
    assert ours.written() == theirs.written()
    # A tree that was never parsed is spelled alike too, but for its empty elements.
    built = [run.ET.XML(ElementTree.tostring(theirs.roots[-1]), run.ET.XMLParser()) for run in (ours, theirs)]
    assert etree.tostring(built[0]) == ElementTree.tostring(built[1]).replace(b" />", b"/>")
