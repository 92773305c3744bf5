"""`elkweri.select` on a tree of ElementTree's, beside cssselect2 and elementpath.

    python benches/foreign.py

Each figure is our least processor time over the peer's, in turns that alternate. Each call starts from the bare tree.
"""

import time
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

import cssselect2  # type: ignore[import-untyped, unused-ignore]
import elementpath

from elkweri import Query, select

ORDERS = 2_000
TURNS = 5
SELECTORS = ["order > who", "order:nth-child(2n) sum[unit=EUR]", "order:has(> note) + order"]
XPATHS = ["order/who", "order[sum > 300]/who", ".//who[contains(., '97')]/following-sibling::sum"]


def seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def compare(root: ElementTree.Element, query: Query, peer: str, theirs: Callable[[], Any]) -> None:
    def ours() -> Any:
        return select(root, query)

    assert ours() == theirs() != []
    our_times, their_times = zip(*((seconds(ours), seconds(theirs)) for _ in range(TURNS)), strict=True)
    print(f"| `{query}` | {peer} | {min(our_times) / min(their_times):.2f} |")


def main() -> None:
    orders = (f'<order><who>Name {n}</who><sum unit="EUR">{n % 311}</sum><note/></order>' for n in range(ORDERS))
    root = ElementTree.fromstring(f"<orders>{''.join(orders)}</orders>")

    def with_cssselect2(css: str) -> Callable[[], Any]:
        return lambda: [found.etree_element for found in cssselect2.ElementWrapper.from_xml_root(root).query_all(css)]

    def with_elementpath(path: str) -> Callable[[], Any]:
        return lambda: elementpath.select(root, path, parser=elementpath.XPath1Parser)

    print("| Query | Peer | Our time over its |\n| --- | --- | --- |")
    for css in SELECTORS:
        compare(root, Query.css(css), "cssselect2", with_cssselect2(css))
    for path in XPATHS:
        compare(root, Query.xpath(path), "elementpath", with_elementpath(path))


if __name__ == "__main__":
    main()
