"""Uses elkweri's queries in Selenium from Python, through one `elkweri translate` that stays open.

Needs the `selenium` package, and `elkweri`, `chromium` and `chromedriver` on PATH.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By


class Locators:
    """Turns a query into the pair that `find_element` takes."""

    def __init__(self, *flags: str) -> None:
        command = ["elkweri", "translate", "--to", "auto", "--json", "--queries", "-", *flags]
        self.helper = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")

    def __call__(self, query: str) -> tuple[str, str]:
        if not query.strip() or "\n" in query:
            raise ValueError("a query is one line that is not blank")
        assert self.helper.stdin and self.helper.stdout
        print(query, file=self.helper.stdin, flush=True)
        answer = json.loads(self.helper.stdout.readline())
        if "error" in answer:
            raise ValueError(f"{query}: {answer['error']['message']}")
        return (By.CSS_SELECTOR if answer["to"] == "css" else By.XPATH), answer["result"]

    def __enter__(self) -> "Locators":
        return self

    def __exit__(self, *_: object) -> None:
        self.helper.communicate()


def start_browser() -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    options.add_argument("--headless")
    options.add_argument("--disable-background-networking")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    return webdriver.Chrome(options, Service(shutil.which("chromedriver")))


def main() -> None:
    name = "Place order"
    with start_browser() as driver, Locators() as by, Locators("--relative") as by_within:
        driver.get((Path(__file__).resolve().parent.parent / "fixtures" / "shop.html").as_uri())
        order = driver.find_element(*by("form('#order')"))
        order.find_element(*by_within("label.text_is('Name') + any_field")).send_keys("Ek")
        # The language has Python's strings, so `!r` quotes any text.
        order.find_element(*by_within(f"button.text_is({name!r})")).click()
        print(driver.find_element(*by("p('.thanks')")).text)


if __name__ == "__main__":
    main()
