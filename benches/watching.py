"""What watching costs a suite on a large page: `python benches/watching.py PAGE.html`. It needs Chromium."""

import functools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

TURNS = 3
SUITE = """
import os, shutil, pytest
from selenium import webdriver

@pytest.fixture(scope="session")
def driver():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["--headless", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver

@pytest.mark.parametrize("turn", range(5))
def test_links(driver, turn):
    driver.get(os.environ["PAGE"])
    for place in range(10):
        assert driver.find_element("xpath", f"(//p//a[@href])[{100 * turn + 10 * place + 1}]").get_attribute("href")
"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def main(page: Path) -> None:
    files = functools.partial(Quiet, directory=str(page.parent))
    with tempfile.TemporaryDirectory() as folder, ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        Path(folder, "test_links.py").write_text(SUITE)
        variables = {**os.environ, "PAGE": f"http://127.0.0.1:{server.server_port}/{page.name}"}

        def seconds(*options: str) -> float:
            start = time.perf_counter()
            line = [sys.executable, "-m", "pytest", *options]
            subprocess.run(line, cwd=folder, env=variables, check=True, capture_output=True)
            return time.perf_counter() - start

        turns = []
        for _ in range(TURNS):
            shutil.rmtree(Path(folder, ".elkweri"), ignore_errors=True)
            turns.append((seconds(), seconds("--elkweri"), seconds("--elkweri")))
    plain, first, later = map(statistics.median, zip(*turns, strict=True))
    print(f"watched over plain ({plain:.1f} s): {first / plain:.2f} at first, and then {later / plain:.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
