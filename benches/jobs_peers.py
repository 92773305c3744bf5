"""Our Python package and the Python peers, for `benches/jobs`. Answers each line of JSON with one line."""

import contextlib
import functools
import hashlib
import json
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bs4
import cssselect
import lxml.etree
import turbohtml
import turbohtml.convert
from selectolax.lexbor import LexborHTMLParser

import elkweri

SAMPLE_SECONDS = 0.005
TRANSLATOR = cssselect.HTMLTranslator()
Answer = list[list[str]]


def seconds(work: Callable[[], object], samples: int) -> float:
    """For one call: the best of several runs, each of enough calls to last 5 ms."""
    calls = int(SAMPLE_SECONDS / timeit.timeit(work, number=1)) + 1
    return min(timeit.repeat(work, number=calls, repeat=samples)) / calls


def page_jobs(path: str, selectors: list[str]) -> dict[str, Callable[[], Answer]]:
    """Each takes the page's bytes. Selectors are compiled beforehand where the library can."""
    data = Path(path).read_bytes().decode(errors="replace").encode()
    xpaths: list[Any] = [lxml.etree.XPath(TRANSLATOR.css_to_xpath(selector)) for selector in selectors]
    parser = lxml.etree.HTMLParser(encoding="utf-8", huge_tree=True)
    extractor = elkweri.Extractor({selector: elkweri.Query.css(selector) for selector in selectors})

    def with_lxml() -> Answer:
        root = lxml.etree.fromstring(data, parser)
        text = functools.partial(lxml.etree.tostring, method="text", encoding="unicode", with_tail=False)
        return [[str(text(found)) for found in xpath(root)] for xpath in xpaths]

    def with_selectolax() -> Answer:
        page = LexborHTMLParser(data)
        return [[found.text() for found in page.css(selector)] for selector in selectors]

    def with_turbohtml() -> Answer:
        page = turbohtml.parse(data.decode(), positions=False)
        return [[found.text for found in page.select(selector)] for selector in selectors]

    def with_soup() -> Answer:
        page = bs4.BeautifulSoup(data, "lxml", from_encoding="utf-8", string_containers={})
        return [[found.get_text() for found in page.select(selector)] for selector in selectors]

    def with_ours() -> Answer:
        page = elkweri.Elkweri(data, markup="html", encoding="utf-8")
        return [page.css(selector).texts() for selector in selectors]

    def with_extractor() -> Answer:
        return list(extractor.extract(data, markup="html", encoding="utf-8").values())

    return {
        "lxml": with_lxml,
        "selectolax": with_selectolax,
        "turbohtml": with_turbohtml,
        "BeautifulSoup": with_soup,
        "Python": with_ours,
        "Python extract": with_extractor,
    }


def measure(command: list[str]) -> dict[str, Any]:
    """Linux starts a child's `ru_maxrss` at its parent's, so the peak is read from `/proc` as the child runs."""
    with tempfile.TemporaryFile() as output:
        start, kibibytes = time.perf_counter(), 0
        with subprocess.Popen(command, stdout=output) as child:
            while child.poll() is None:
                with contextlib.suppress(OSError, IndexError):
                    kibibytes = int(Path(f"/proc/{child.pid}/status").read_text().split("VmHWM:")[1].split()[0])
                time.sleep(0.005)
        elapsed, digest = time.perf_counter() - start, hashlib.sha256()
        output.seek(0)
        while piece := output.read(1 << 20):
            digest.update(piece)
    if child.returncode:
        raise SystemExit(f"{command} failed")
    return {"seconds": elapsed, "megabytes": kibibytes * 1024 / 1e6, "digest": digest.hexdigest()}


def translating(selector: str) -> dict[str, float]:
    times = {}
    with contextlib.suppress(cssselect.SelectorError):
        times["cssselect"] = seconds(functools.partial(TRANSLATOR.css_to_xpath, selector), 1)
    with contextlib.suppress(turbohtml.convert.SelectorError, turbohtml.SelectorSyntaxError):
        times["turbohtml"] = seconds(functools.partial(turbohtml.convert.css_to_xpath, selector), 1)
    with contextlib.suppress(elkweri.ElkweriError):
        times["css_to_xpath"] = seconds(functools.partial(elkweri.css_to_xpath, selector), 1)
    return times


def reply(request: dict[str, Any]) -> object:
    match request:
        case {"answers": path, "selectors": selectors}:
            return {who: job() for who, job in page_jobs(path, selectors).items()}
        case {"times": path, "selectors": selectors}:
            return {who: seconds(job, 1) for who, job in page_jobs(path, selectors).items()}
        case {"measure": command}:
            return measure(command)
    return translating(request["translate"])


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(reply(json.loads(line))), flush=True)
