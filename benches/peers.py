"""The Python peers of the benchmark: lxml, cssselect, and Chromium running cssselect's XPath and ours.

Reads one JSON request a line and answers each with one line.
"""

import contextlib
import functools
import json
import os
import shutil
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cssselect
import lxml.etree
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

SAMPLES = 7
SAMPLE_SECONDS = 0.005

# The seconds for each XPath, or null unless all of them select what the selector does.
IN_CHROMIUM = """
const [selector, xpaths] = arguments;
const run = xpath => page.evaluate(xpath, page, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
try {
  const wanted = [...page.querySelectorAll(selector)];
  const agrees = found => found.snapshotLength === wanted.length
    && wanted.every((element, place) => element === found.snapshotItem(place));
  if (!xpaths.map(run).every(agrees)) return null;
} catch { return null; }
const sample = xpath => {
  const start = performance.now();
  let calls = 0;
  while (performance.now() - start < 20) { run(xpath); calls++; }
  return (performance.now() - start) / calls / 1000;
};
return xpaths.map(xpath => Math.min(sample(xpath), sample(xpath), sample(xpath)));
"""


def best(work: Callable[[], object]) -> float:
    """Seconds for one call: the best of several runs, each of enough calls to last 5 ms."""
    calls = int(SAMPLE_SECONDS / timeit.timeit(work, number=1)) + 1
    return min(timeit.repeat(work, number=calls, repeat=SAMPLES)) / calls


def describe(value: Any) -> list[str]:
    if isinstance(value, list):
        return [n if isinstance(n, str) else f"{n.tag}#{n.get('id', '')}.{n.get('class', '')}" for n in value]
    if isinstance(value, bool):
        return [str(value).lower()]
    return [str(int(value) if isinstance(value, float) and value.is_integer() else value)]


@functools.lru_cache(maxsize=1)
def load(page: str, browser: webdriver.Chrome | None) -> Any:
    text = Path(page).read_text(encoding="utf-8")
    if browser:
        browser.execute_script("page = new DOMParser().parseFromString(arguments[0], 'text/html')", text)
    parser = lxml.etree.HTMLParser(encoding="utf-8", huge_tree=True)
    return lxml.etree.fromstring(text.encode(), parser).getroottree()


def answer(case: dict[str, str], ours: str | None, browser: webdriver.Chrome | None) -> dict[str, Any]:
    tree, xpath = load(case["page"], browser), case["query"]
    reply: dict[str, Any] = {}
    with contextlib.suppress(cssselect.SelectorError, lxml.etree.XPathError):
        if case["language"] == "css":
            translate = functools.partial(cssselect.HTMLTranslator().css_to_xpath, case["query"])
            xpath = translate()
            reply["translating"] = best(translate)
            if browser and ours:
                reply["chromium"] = browser.execute_script(IN_CHROMIUM, case["query"], [ours, xpath])
        run = functools.partial(lxml.etree.XPath(xpath, smart_strings=False), tree)
        reply["lxml"] = [describe(run()), best(run)]
    return reply


def start_browser() -> webdriver.Chrome | None:
    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and chromedriver):
        print("chromium and chromedriver are not on PATH, so Chromium is left out", file=sys.stderr)
        return None
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ["--headless", "--disable-gpu", "--disable-background-networking"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    browser = webdriver.Chrome(options, Service(chromedriver))
    browser.set_script_timeout(300)
    browser.get("about:blank")
    return browser


def main() -> None:
    with start_browser() or contextlib.nullcontext() as browser:
        for line in sys.stdin:
            request = json.loads(line)
            print(json.dumps(answer(request["case"], request["xpath"], browser)), flush=True)


if __name__ == "__main__":
    main()
