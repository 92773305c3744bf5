import functools
import gzip
import os
import shutil
import subprocess
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from selenium import webdriver

from elkweri import Elkweri

FIXTURES = Path(__file__).parents[3] / "fixtures" / "upkeep"
ELKWERI = Path(sys.executable).with_name("elkweri")


@pytest.fixture
def fixtures():
    return Path(__file__).parents[3] / "fixtures"


@pytest.fixture
def shop(fixtures):
    return Elkweri.open(fixtures / "shop.html")


def programs(*names):
    found = [shutil.which(name) for name in names]
    if not all(found):
        pytest.skip(f"needs {' and '.join(names)} on PATH")
    return found


def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location, driver = programs("chromium", "chromedriver")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location, driver = programs("firefox-esr", "geckodriver")
    options.add_argument("-headless")
    options.set_preference("network.dns.disabled", True)
    return webdriver.Firefox(options, webdriver.FirefoxService(driver))


@pytest.fixture(scope="session", params=[chromium, firefox])
def browser(request):
    with request.param() as driver:
        yield driver


class Files(SimpleHTTPRequestHandler):
    extensions_map = {".html": "text/html; charset=utf-8", ".xhtml": "application/xhtml+xml", ".svg": "image/svg+xml"}

    def end_headers(self):
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A folder, and the loopback address that serves it."""
    folder = tmp_path_factory.mktemp("site")
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Files, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield folder, f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def show(browser, site):
    """Opens some markup in each browser, and gives the driver."""

    def show(markup, extension="html", doctype="<!doctype html>"):
        folder, address = site
        name = f"{len(os.listdir(folder))}.{extension}"
        (folder / name).write_text(doctype * (extension == "html") + markup, encoding="utf-8")
        browser.implicitly_wait(0)
        browser.get(f"{address}/{name}")
        return browser

    return show


class Suite:
    def __init__(self, folder, site):
        self.folder, self.site = folder, site

    def run(self, *command, design="old", **variables):
        shutil.copyfile(FIXTURES / f"{design}.html", self.site[0] / "shop.html")
        variables = {**os.environ, "SITE": self.site[1], "PYTHONDONTWRITEBYTECODE": "1", **variables}
        done = subprocess.run(command, cwd=self.folder, env=variables, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    def pytest(self, *options, **variables):
        return self.run(sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *options, **variables)

    def fix(self, *options):
        return self.run(ELKWERI, "fix", *options)

    def stored(self):
        files = [path for path in (self.folder / ".elkweri").rglob("*.json*")]
        return {
            path: gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes() for path in files
        }


@pytest.fixture
def suite(tmp_path, site):
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver on PATH")
    return Suite(shutil.copytree(FIXTURES / "suite", tmp_path / "suite"), site)


@pytest.fixture
def story(suite):
    """Writes one test file, and gives a function that runs it under pytest on some markup."""

    def story(source):
        (suite.folder / "test_shop.py").write_text(source)

        def run(markup, *options):
            (suite.site[0] / "story.html").write_text(f"<!doctype html><meta charset=utf-8>{markup}")
            return suite.pytest(*options, PAGE=f"{suite.site[1]}/story.html")

        return run

    return story
