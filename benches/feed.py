"""lxml's side of the jobs on large XML: `feed.py FILE XPATH` reads it whole, and `feed.py FILE` streams it."""

import csv
import sys

import lxml.etree


def stream(path: str) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["sku", "name", "price"])
    for _, product in lxml.etree.iterparse(path, tag="product"):
        writer.writerow([product.get("sku"), product.findtext("name"), product.findtext("price")])
        product.clear()
        while product.getprevious() is not None:
            del product.getparent()[0]


if len(sys.argv) == 2:
    stream(sys.argv[1])
else:
    texts = lxml.etree.parse(sys.argv[1]).xpath(sys.argv[2], smart_strings=False)
    assert isinstance(texts, list)
    print("\n".join(map(str, texts)))
