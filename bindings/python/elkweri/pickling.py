"""Pages and elements as data that another process can rebuild."""

from . import _native

State = tuple[str, bytes, bool]


def state(page: _native.Page) -> State:
    """The kind of markup, what a save would write, and whether `<noscript>` holds text."""
    holders = page.root().iter("noscript")
    return page.markup(), page.to_bytes(), any(not holder.count() and holder.read("text") for holder in holders)


def rebuilt(state: State) -> _native.Page:
    """The page that the state was taken from."""
    markup, content, scripting = state
    return _native.Page(content, (markup, None, scripting, False, len(content)))


Shape = list[tuple[int, str, list[tuple[str, str]], str | None, str | None]]


def shape(element: _native.Element) -> Shape:
    """For each element within it: its parent's place in this list, and its tag, attributes, text and tail."""
    places = {inner: place for place, inner in enumerate(element.iter("*"))}
    return [
        (
            places.get(inner.parent() or inner, 0),
            inner.read("tag") or "",
            inner.items(),
            inner.read("text"),
            inner.read("tail"),
        )
        for inner in places
    ]


def built(markup: str, shape: Shape) -> _native.Element:
    """An element of that shape, on a page of its own."""
    page = _native.Page.with_root(markup, "html")
    made: list[_native.Element] = []
    for parent, tag, attributes, text, tail in shape:
        made.append(made[parent].sub_element(tag) if made else page.create_element(tag))
        for name, value in attributes:
            made[-1].set(name, value)
        made[-1].set_text(text or "")
        made[-1].set_tail(tail or "")
    return made[0]
