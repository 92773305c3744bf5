"""A response of Django, Flask, requests or httpx, as a browser would read it."""

from __future__ import annotations

from email.message import Message
from typing import Any, NamedTuple, Protocol

from .query import Markup


class Response(Protocol):
    """What a test client or an HTTP library gives."""

    @property
    def headers(self) -> Any: ...


class Body(NamedTuple):
    """The bytes, and what the `Content-Type` says of them."""

    content: bytes
    markup: Markup | None
    encoding: str | None


def body_of(response: object) -> Body | None:
    """`None` for what is no response."""
    headers = getattr(response, "headers", None)
    if headers is None:
        return None
    # Flask has `get_data`. Django has `getvalue`, which reads a streaming response too.
    read = getattr(response, "get_data", None) or getattr(response, "getvalue", None)
    content = read() if read else getattr(response, "content", None)
    if not isinstance(content, bytes):
        return None
    # Not requests' `encoding`, which is Latin-1 where the header names none and a browser would read the `<meta>`.
    header = Message()
    header["Content-Type"] = headers.get("Content-Type", "")
    return Body(content, _markup(header.get_content_subtype()), header.get_content_charset() or None)


def _markup(subtype: str) -> Markup | None:
    if subtype.endswith("html"):
        return "html"
    return "xml" if subtype.endswith("xml") else None
