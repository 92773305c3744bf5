"""Python's `xml.etree.ElementTree` on elkweri's tree, for scripts that were written for it.

>>> from elkweri import etree as ET
>>> ET.tostring(ET.fromstring("<a><b/></a>").find("b"))
b'<b/>'
"""

from xml.etree import ElementPath as ElementPath
from xml.etree.ElementTree import VERSION, C14NWriterTarget, QName

from .element import PI, Comment, Element, ProcessingInstruction, SubElement, iselement
from .parsers import ParseError, TreeBuilder, XMLParser, XMLPullParser, canonicalize, iterparse
from .reading import HTML, XML, XMLID, fromstring, fromstringlist
from .tree import ElementTree, dump, indent, parse
from .writing import _namespace_map as _namespace_map
from .writing import register_namespace, tostring, tostringlist

__all__ = [
    "HTML",
    "PI",
    "VERSION",
    "XML",
    "XMLID",
    "C14NWriterTarget",
    "Comment",
    "Element",
    "ElementTree",
    "ParseError",
    "ProcessingInstruction",
    "QName",
    "SubElement",
    "TreeBuilder",
    "XMLParser",
    "XMLPullParser",
    "canonicalize",
    "dump",
    "fromstring",
    "fromstringlist",
    "indent",
    "iselement",
    "iterparse",
    "parse",
    "register_namespace",
    "tostring",
    "tostringlist",
]
