import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, beforeEach, describe, test } from "node:test";
import { label, Query, role } from "elkweri";
import { locate } from "elkweri/selenium";
import { Key } from "selenium-webdriver";
import { chromium, needsBrowser, startSite } from "./support.mjs";

describe("the playground", needsBrowser, () => {
  const address = new URL("../playground.html", import.meta.url).href;
  let driver;
  const open = async (url) => (await driver.get("about:blank"), driver.get(url));
  before(() => void (driver = chromium()));
  beforeEach(() => open(address));
  after(() => driver.quit());

  const css = (selector) => locate(driver, Query.css(selector));
  const press = (name) => locate(driver, role("button").named(name)).click();
  const inPage = (script) =>
    driver.executeScript(`const page = document.querySelector("iframe").contentDocument; ${script}`);
  const highlighted = () =>
    inPage(`const all = (root) => [...root.querySelectorAll("*")].flatMap((e) => [e, ...(e.shadowRoot ? all(e.shadowRoot) : [])]);
      return all(page).filter((e) => getComputedStyle(e).outlineStyle === "solid").map((e) => e.textContent)`);
  async function ask(language, text) {
    await locate(driver, role("radio").named(language)).click();
    await locate(driver, label("Query")).fill(text);
  }
  async function paste(html) {
    await css("#source summary").click();
    await locate(driver, label("HTML")).fill("");
    await driver.sendDevToolsCommand("Input.insertText", { text: html });
  }
  async function within(work) {
    await driver.switchTo().frame(0);
    await work().finally(() => driver.switchTo().defaultContent());
  }

  test("opens with a working example, and each other one works", async () => {
    assert.deepEqual(await highlighted(), ["Add", "Add", "Sold out"]);
    for (const [name, count] of [
      ["by role", "1 match"],
      ["CSS with text", "1 match"],
      ["XPath to CSS", "3 matches"],
      ["a miss", "0 matches"],
    ]) {
      await press(name);
      assert.equal(await css("#count").text(), count);
    }
  });

  test("translates each language, and highlights as one types", async () => {
    for (const [language, text] of [
      ["Combinators", "tr / th"],
      ["CSS", "tr > th"],
      ["XPath", "//tr/th"],
      ["ElementPath", ".//tr/th"],
    ]) {
      await ask(language, text);
      assert.match(await css("#targets").text(), /XPath\n.*tr\/th\nCopy\nCSS\n.*tr > th/);
      assert.deepEqual(await highlighted(), ["Sencha", "Assam", "Maté"]);
    }
    await ask("XPath", "count(//th)");
    assert.equal(await css("#count").text(), "the value is 3");
  });

  test("marks the span of an error, a refusal and a warning", async () => {
    await ask("Combinators", "div > p");
    assert.match(await css("#problems").text(), /the language “CSS”/);
    await ask("XPath", "//th[text()='Assam']");
    assert.match(await css("#targets .refusal mark").text(), /text\(\)/);
    await ask("XPath", "//svg");
    assert.match(await css("#problems .warning mark").text(), /svg/);
  });

  test("copies the locator of each Selenium language", async () => {
    await ask("CSS", "tr > th");
    assert.equal(await css("#locators button").count(), 5);
    await press("Copy Java");
    await css("#locators button:contains(Copied)").element();
    await locate(driver, label("Query")).fill(Key.chord(Key.CONTROL, "v"));
    assert.equal(await (await css("#query").element()).getProperty("value"), 'By.cssSelector("tr > th")');
  });

  test("explains a miss, and applies its fix", async () => {
    await press("a miss");
    assert.match(await css("#miss").text(), /only letter case differs/);
    await press("Apply the fix");
    assert.deepEqual(await highlighted(), ["Place order"]);
  });

  test("shows the role, the name and locators of a clicked element", async () => {
    await within(() => driver.findElement({ css: "input" }).click());
    assert.match(
      await css("#element").text(),
      /Role\ntextbox\nName\nName\n[^]*role\('textbox'\).named\('Name'\)[^]*customer/,
    );
    await css("#element li:last-child button").click();
    assert.equal(await css("#count").text(), "1 match");
  });

  test("takes pasted HTML, and a file in any encoding", async () => {
    await paste(
      "<x-a><template shadowrootmode=open><p><button>In</button></template></x-a><form><input name=children><button>Out</button></form>",
    );
    await ask("Combinators", "role('button')");
    assert.deepEqual(await highlighted(), ["In", "Out"]);
    const folder = mkdtempSync(join(tmpdir(), "elkweri"));
    writeFileSync(join(folder, "a.html"), "<meta charset=windows-1252><button>Maté</button>", "latin1");
    await driver.findElement({ id: "file" }).sendKeys(join(folder, "a.html"));
    await css("#count:contains('1 match')").element();
    rmSync(folder, { recursive: true });
    assert.deepEqual(await highlighted(), ["Maté"]);
  });

  test("keeps the query in its link", async () => {
    await ask("CSS", "th:contains('é'), a[href='#&']");
    await locate(driver, label("From an element")).click();
    const targets = await css("#targets").text();
    await open(await driver.getCurrentUrl());
    assert.deepEqual([await css("#targets").text(), await highlighted()], [targets, ["Maté"]]);
  });

  test("works by keyboard", async () => {
    const keys = (...all) =>
      driver
        .actions()
        .sendKeys(...all)
        .perform();
    await keys(Key.TAB, Key.TAB, Key.ENTER);
    assert.deepEqual(await highlighted(), ["Place order"]);
    await keys(...Array(5).fill(Key.TAB));
    assert.match(await css("#element").text(), /link\nName\nHome/);
  });

  test("fits a narrow window, and follows dark mode", async () => {
    const lightness = () =>
      driver.executeScript("return +getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]");
    assert.ok((await lightness()) > 200);
    await driver.sendDevToolsCommand("Emulation.setEmulatedMedia", {
      features: [{ name: "prefers-color-scheme", value: "dark" }],
    });
    await driver.sendDevToolsCommand("Emulation.setDeviceMetricsOverride", {
      width: 340,
      height: 700,
      deviceScaleFactor: 1,
      mobile: false,
    });
    await press("a miss");
    assert.ok((await lightness()) < 50);
    assert.ok(await driver.executeScript("return document.documentElement.scrollWidth <= 340"));
    await driver.sendDevToolsCommand("Emulation.clearDeviceMetricsOverride", {});
  });

  test("pasted HTML runs no script and fetches nothing", async (context) => {
    const site = await startSite();
    context.after(site.close);
    const to = site.address;
    const html = `<base href=${to}><meta http-equiv=refresh content="0;url=${to}"><link rel=stylesheet href=${to}><link rel=preconnect href=${to}>
      <link rel=prefetch href=${to}><style>@import "${to}"; @font-face { font-family: f; src: url(${to}) } p { font-family: f; background: url(${to}) }</style>
      <script>top.ran = true; fetch("${to}")</script><script src=${to}></script><p>Text</p><a href=${to} ping=${to} onclick="top.ran = true">Link</a>
      <form action=${to}><button>Send</button></form><img src=${to} srcset="${to} 2x" onerror="top.ran = true"><iframe src=${to}></iframe>
      <iframe srcdoc="<link rel=preconnect href=${to}>"></iframe><video src=${to} poster=${to} autoplay></video><object data=${to}></object><embed src=${to}>
      <svg onload="top.ran = true"><image href=${to} /><use href="${to}#a" /></svg><div><template shadowrootmode=closed><iframe src=${to}></iframe></template></div>`;
    await paste(html);
    await within(async () => {
      for (const selector of ["a", "button"]) await driver.findElement({ css: selector }).click();
    });
    assert.match(await css("#element").text(), /Send/);
    await driver.sleep(1000);
    assert.deepEqual([site.connections, await driver.executeScript("return window.ran")], [0, null]);
    // The server does count a visit.
    await driver.get(to);
    assert.notEqual(site.connections, 0);
  });
});
