import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, beforeEach, describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { label, Query, role } from "elkweri";
import { expect, locate } from "elkweri/selenium";
import { Button, By, Key } from "selenium-webdriver";
import { chromium, firefox, needsBrowser, needsFirefox, startSite } from "./support.mjs";

describe("the playground in Chromium", needsBrowser, () => suite(chromium));
describe("the playground in Firefox", needsFirefox, () => suite(firefox));

function suite(browser) {
  const address = new URL("../playground.html", import.meta.url).href;
  let driver;
  const open = async (url) => (await driver.get("about:blank"), driver.get(url));
  before(() => void (driver = browser()));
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
    await driver.sleep(400);
  }
  async function paste(html) {
    await css("#source summary").click();
    await locate(driver, label("Source")).fill(html);
    await driver.sleep(400);
  }
  async function openFile(name, bytes) {
    const folder = mkdtempSync(join(tmpdir(), "elkweri"));
    writeFileSync(join(folder, name), bytes);
    await css("#file").setInputFiles(join(folder, name));
    await expect(css("#undo")).toBeVisible();
    rmSync(folder, { recursive: true });
  }
  const click = (selector) => within(() => driver.findElement({ css: selector }).click());
  async function clipboard() {
    await css("button:contains(Copied)").element();
    await css("#query").clear();
    await css("#query").press("Control+v");
    return css("#query").inputValue();
  }
  async function within(work) {
    await driver.switchTo().frame(0);
    await work().finally(() => driver.switchTo().defaultContent());
  }

  const offered = () =>
    driver.executeScript("return [...document.querySelectorAll('#element li div > code')].map((e) => e.textContent)");
  const chosenTag = () => css("#element dd code");
  const keys = (...all) =>
    driver
      .actions()
      .sendKeys(...all)
      .perform();
  const pointAt = (selector) =>
    within(async () =>
      driver
        .actions()
        .move({ origin: await driver.findElement({ css: selector }) })
        .click()
        .perform(),
    );

  test("opens with a working example, and each other one works", async () => {
    assert.deepEqual(await highlighted(), ["Add", "Add", "Sold out"]);
    for (const [name, count] of [
      ["by role", "1 match"],
      ["CSS with text", "1 match"],
      ["XPath to CSS", "3 matches"],
      ["from Playwright", "1 match"],
      ["a miss", "0 matches"],
    ]) {
      await press(name);
      await expect(css("#count")).toHaveText(count);
    }
  });

  test("translates each language, and highlights as one types", async () => {
    for (const [language, text] of [
      ["Combinators", "tr / th"],
      ["CSS", "tr > th"],
      ["XPath", "//tr/th"],
      ["ElementPath", ".//tr/th"],
      ["Playwright", "locator('tr > th')"],
    ]) {
      await ask(language, text);
      assert.match(
        await css("#targets").text(),
        /XPath\n.*tr\/th\nCopy\nCSS\n.*tr > th\nCopy\nPlaywright\npage.locator/,
      );
      assert.deepEqual(await highlighted(), ["Sencha", "Assam", "Maté"]);
    }
    await ask("XPath", "count(//th)");
    assert.equal(await css("#count").text(), "the value is 3");
  });

  test("marks the span of an error, a refusal and a warning", async () => {
    await ask("Combinators", "div > p");
    assert.match(await css("#problems").text(), /the language “CSS”/);
    await ask("XPath", "//th[text()='Assam']");
    assert.match(await css("#targets .refusal mark").first().text(), /text\(\)/);
    await ask("XPath", "//svg");
    assert.match(await css("#problems .warning mark").text(), /svg/);
  });

  test("copies the query's locator in the chosen language", async () => {
    await ask("CSS", "tr > th");
    await css("#binding").selectOption("Java");
    await press("Copy Selenium");
    assert.equal(await clipboard(), 'By.cssSelector("tr > th")');
  });

  test("a locator that is copied for an element finds it in Selenium", async (context) => {
    const [site, html] = [await startSite(), "<!doctype html><ul><li>Ash <b>new</b><li>Elm <b>new</b></ul>"];
    context.after(site.close);
    await paste(html);
    await css("#binding").selectOption("JavaScript");
    await click("li:last-child b");
    await css("#element li button").first().click();
    const copied = new Function("By", `return ${await clipboard()}`)(By);
    await driver.get(site.serve(html));
    assert.equal(await locate(driver, copied).locate(Query.xpath("..")).text(), "Elm new");
  });

  test("reads XML as XML, shows it as a tree, and lets the user say otherwise", async () => {
    await paste("<?xml version='1.0'?><rss><channel><link>one</link><link>two</link></channel></rss>");
    await ask("XPath", "/rss/channel/link");
    assert.deepEqual([await css("#read").text(), await highlighted()], ["AS XML", ["<link>one", "<link>two"]]);
    await click("div div div button");
    assert.match(await css("#element").text(), /Tag\nlink/);
    await css("#markup").selectOption("html");
    await expect(css("#count")).toHaveText("0 matches");
  });

  test("the preview is the tree that is queried", async () => {
    await paste(
      "<tr><td>A</td><td><button>Go</button></td></tr><tr><td><form><input name=getBoundingClientRect><input name=appendChild></form></td></tr>",
    );
    await ask("CSS", "form, button");
    assert.deepEqual(await highlighted(), ["Go", ""]);
    await click("button");
    assert.match(await css("#element").text(), /Tag\nbutton\nRole\nbutton\nName\nGo/);
  });

  test("warns of what Selenium will not find, and of what went wrong in reading", async () => {
    await paste(
      "<body><noscript><b>Off</b></noscript><x-a><template shadowrootmode=open><button>In</button></template></x-a>",
    );
    await ask("CSS", "b");
    assert.match(await css("#miss").text(), /noscript/);
    await click("b");
    assert.doesNotMatch(await css("#element").text(), /By\./);
    await ask("Combinators", "role('button')");
    await press("Next match");
    assert.match(await css("#element").text(), /shadow root[^]*locate\(driver/);
    await openFile("a.html", Buffer.from("<meta charset=utf-8><p>Maté", "latin1"));
    await expect(css("#reading .warning")).toContainText(/UTF-8/i);
  });

  test("opens gzip and UTF-32", async () => {
    const wide = Buffer.from(Uint32Array.from("\ufeff<p>Maté", (letter) => letter.codePointAt(0)).buffer);
    for (const bytes of [gzipSync("<meta charset=utf-8><p>Maté"), wide]) {
      await open(address);
      await ask("CSS", "p");
      await openFile("a.html", bytes);
      assert.deepEqual([await highlighted(), /Maté/.test(await css("#html").inputValue())], [["Maté"], true]);
    }
  });

  test("loses no work", async () => {
    for (const [filler, said] of [
      ["", ""],
      ["x".repeat(9000), /too large for a link/],
    ]) {
      await open(address);
      await paste(`<p>Mine</p><!--${filler}-->`);
      await ask("CSS", "p");
      await expect(css("#kept")).toHaveText(said);
      await driver.navigate().refresh();
      assert.deepEqual(await highlighted(), ["Mine"]);
      await driver.get("about:blank");
      await driver.navigate().back();
      for (const name of ["a miss", "Clear"]) {
        await press(name);
        await press("Undo");
        assert.deepEqual([await css("#query").inputValue(), await highlighted()], ["p", ["Mine"]]);
      }
    }
    await driver.executeScript("addEventListener('pagehide', () => sessionStorage.clear())");
    await open(await driver.getCurrentUrl());
    await expect(css("#reading")).toContainText("too large for this link");
  });

  test("goes from match to match, also within a panel", async () => {
    await paste(
      "<b>1</b><div style='height:99px;overflow:auto;margin-top:999px'><p style='height:999px'></p><b id=far>2</b></div>",
    );
    await ask("CSS", "b");
    await press("Previous match");
    const atIt =
      "const box = page.getElementById('far').getBoundingClientRect(); return page.elementFromPoint(box.x + 1, box.y + 5)?.id";
    assert.equal(await inPage(atIt), "far");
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
    await css("#element li:last-child button:last-child").click();
    assert.equal(await css("#count").text(), "1 match");
  });

  test("takes pasted HTML, and a file in any encoding", async () => {
    await paste(
      "<x-a><template shadowrootmode=open><p><button>In</button></template></x-a><form><input name=children><button>Out</button></form>",
    );
    await ask("Combinators", "role('button')");
    assert.deepEqual(await highlighted(), ["In", "Out"]);
    await openFile("a.html", Buffer.from("<meta charset=windows-1252><button>Maté</button>", "latin1"));
    assert.deepEqual(await highlighted(), ["Maté"]);
  });

  test("keeps the query in its link", async () => {
    await ask("CSS", "th:contains('é'), a[href='#&']");
    await locate(driver, label("From an element")).click();
    const targets = await css("#targets").text();
    await open(await driver.getCurrentUrl());
    assert.deepEqual([await css("#targets").text(), await highlighted()], [targets, ["Maté"]]);
  });

  test("each locator for a pasted part finds its element on the whole page", async (context) => {
    const row = '<tr><td>Alice</td><td><input type="checkbox"></td><td><input type="checkbox"></td></tr>';
    const site = await startSite();
    context.after(site.close);
    await paste(row);
    await css("#binding").selectOption("JavaScript");
    await click("td:last-child input");
    const locators = (await offered()).filter((code) => code.startsWith("By."));
    assert.notEqual(locators.length, 0);
    await driver.get(site.serve(`<!doctype html><main><table><tr><th>Name<th>Read<th>Write</tr>${row}</table></main>`));
    const box = await driver.findElement({ css: "td:last-child input" }).getId();
    for (const code of locators) {
      const found = await driver.findElements(new Function("By", `return ${code}`)(By));
      assert.deepEqual(await Promise.all(found.map((element) => element.getId())), [box], code);
    }
  });

  test("a click on an icon chooses its button, and one can step to the parent or a child", async () => {
    await paste(
      '<nav><button aria-label=Close><svg width=40 height=40><path d="M0 0H40V40H0z"/></svg></button></nav><p><b>Text</b>',
    );
    await pointAt("path");
    await expect(chosenTag()).toHaveText("button");
    for (const [step, tag] of [
      ["Parent nav", "nav"],
      ["Child button", "button"],
      ["Child svg", "svg"],
    ]) {
      await press(step);
      await expect(chosenTag()).toHaveText(tag);
    }
    await click("b");
    await expect(chosenTag()).toHaveText("b");
  });

  test("on a large page, Copy gives the locator of the query that was just typed", async () => {
    await openFile("a.html", "<p><b>Tea</b></p>".repeat(3000));
    await ask("CSS", "b");
    const typeAndRead = `const query = document.querySelector("#query");
      query.value = "p > b";
      query.dispatchEvent(new Event("input", { bubbles: true }));
      navigator.clipboard.writeText = async (text) => (window.copied = text);
      document.querySelector("[aria-label='Copy Selenium']").click();`;
    await driver.executeScript(typeAndRead);
    assert.equal(await driver.executeScript("return window.copied"), '(By.CSS_SELECTOR, "p > b")');
  });

  test("offers only code that its language and its tool take", async () => {
    await css("#binding").selectOption("C#");
    await click("input");
    assert.deepEqual(
      (await offered()).filter((code) => !code.startsWith("By.")),
      [],
    );
    assert.notEqual((await offered()).length, 0);
    await css("#binding").selectOption("Python");
    await paste("<?xml version='1.0'?><r><book><title>Tea</title></book><A/></r>");
    await ask("XPath", "//book/title");
    assert.doesNotMatch(await css("#targets > div:last-child").text(), /\|book/);
    await click("body > div > div:last-child button");
    assert.doesNotMatch((await offered()).join(), /read-only/);
  });

  test("a file's markup is not kept for the next page", async () => {
    for (const next of [() => openFile("b.html", "<p>Tea<br>"), () => paste("<p>Tea<br>")]) {
      await open(address);
      await openFile("a.xml", "<p><br/></p>");
      await driver.navigate().refresh();
      await expect(css("#read")).toHaveText(/as XML/i);
      await next();
      await expect(css("#read")).toHaveText(/as HTML/i);
      assert.equal(await css("#markup").inputValue(), "");
    }
  });

  test("a refused file is read again when another markup is chosen", async () => {
    await press("by role");
    await openFile("a.xml", "<menu><item>Fish & chips</item></menu>");
    await expect(css("#reading .error")).toBeVisible();
    await css("#markup").selectOption("mended");
    await ask("XPath", "//item");
    assert.deepEqual(await highlighted(), ["<item>Fish & chips"]);
  });

  test("the choice of slips is for one file, and Undo takes it back", async () => {
    for (const next of [() => openFile("b.html", "<p>Tea</p>"), () => press("Undo")]) {
      await open(address);
      await press("by role");
      await openFile("a.xml", "<menu><item>Fish & chips</item></menu>");
      await expect(css("#reading .error")).toBeVisible();
      await locate(driver, role("combobox").named("Read as")).selectOption("mended");
      await expect(css("#read")).toHaveText(/as XML/i);
      await next();
      await expect(css("#read")).toHaveText(/as HTML/i);
    }
  });

  test("a click on a shape never chooses the shape, and what the parser added has no locator", async () => {
    const icon = '<svg width=40 height=40><path d="M0 0H40V40H0z"/></svg>';
    await paste(`<a>${icon}</a><span onclick="">${icon}</span><p>${icon}</p>`);
    for (const [holder, tag] of [
      ["a", "a"],
      ["span", "span"],
      ["p", "svg"],
    ]) {
      await pointAt(`${holder} path`);
      await expect(chosenTag()).toHaveText(tag);
    }
    await press("Parent p");
    await press("Parent body");
    await expect(css("#element")).toContainText("added by the parser");
    assert.deepEqual(await offered(), []);
  });

  test("a click chooses a frame or a video", async () => {
    await paste("<p>Text</p><iframe height=80></iframe><video controls height=80></video>");
    for (const tag of ["iframe", "video", "p"]) {
      await pointAt(tag);
      await expect(chosenTag()).toHaveText(tag);
    }
  });

  test("says that a match is not visible, and shows it in the tree", async () => {
    await paste("<b>1</b><details><summary>More</summary><b>2</b></details><p hidden><b>3</b>");
    await ask("CSS", "b");
    await expect(css("#miss")).toContainText("2 matches are not visible");
    await press("Show the tree");
    assert.deepEqual([await css("#miss").text(), await highlighted()], ["", ["<b>1", "<b>2", "<b>3"]]);
  });

  test("the tree reaches what a page hides or covers", async () => {
    await paste("<body style='display:none'><a href=/>Home</a><div style='position:fixed;inset:0'></div>");
    await locate(driver, label("Tree")).click();
    await click("div div div button");
    await expect(chosenTag()).toHaveText("a");
  });

  test("reads the locator in a line of Playwright's recorder", async () => {
    await ask("Playwright", "await page.getByLabel('Name').fill('x');");
    await expect(css("#count")).toHaveText("1 match");
  });

  test("Undo gives back the typed query after several tries, and never replaces a pasted page", async () => {
    await ask("CSS", "th");
    for (const name of ["by role", "a miss", "Undo"]) await press(name);
    assert.equal(await css("#query").inputValue(), "th");
    for (const name of ["by role", "Clear"]) {
      await open(address);
      await press(name);
      await driver.executeScript("document.querySelector('#source').open = false");
      await paste("<td><button>Mine</button>");
      await press("Undo");
      assert.deepEqual(await highlighted(), ["Mine"]);
    }
  });

  test("the page is one stop for Tab, and the arrows move within it", async () => {
    await paste("<a href=/>One</a><a href=/ hidden>None</a><p>Text</p><button>Two</button><a href=/>Three</a>");
    await ask("CSS", "p");
    await css("#open").focus();
    await keys(Key.TAB, Key.TAB);
    await expect(css("#source summary")).toBeFocused();
    await css("#open").focus();
    await keys(Key.TAB, Key.ARROW_DOWN, Key.ARROW_DOWN, Key.ARROW_UP, Key.ENTER);
    await expect(css("#element")).toContainText("Two");
  });

  test("in a narrow window, a click brings the element's locators into sight", async (context) => {
    const window = driver.manage().window();
    const before = await window.getRect();
    context.after(() => window.setRect(before));
    await window.setRect({ width: 360, height: 700 });
    await click("a");
    const isInSight = `const box = document.querySelector("#element li").getBoundingClientRect();
      return box.top >= 0 && box.bottom <= innerHeight`;
    await driver.wait(() => driver.executeScript(isInSight), 5000);
  });

  test("a reload keeps the language of the code", async () => {
    await css("#binding").selectOption("Java");
    await driver.navigate().refresh();
    await expect(css("#locators")).toContainText("By.cssSelector");
  });

  test("works by keyboard", async () => {
    await keys(Key.TAB, Key.TAB, Key.ENTER);
    assert.deepEqual(await highlighted(), ["Place order"]);
    await css("#open").focus();
    await keys(Key.TAB, Key.ENTER, Key.TAB, Key.TAB);
    assert.match(await css("#element").text(), /link\nName\nHome/);
    await expect(css("#element li button").first()).toBeFocused();
  });

  test(
    "fits a narrow window, and follows dark mode",
    { skip: browser === firefox && "needs Chromium's emulation" },
    async () => {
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
    },
  );

  test("pasted HTML runs no script and fetches nothing", async (context) => {
    const site = await startSite();
    context.after(site.close);
    const to = site.address;
    const html = `<base href=${to}><meta http-equiv=refresh content="0;url=${to}"><link rel=stylesheet href=${to}><link rel=preconnect href=${to}>
      <link rel=prefetch href=${to}><style>@import "${to}"; @font-face { font-family: f; src: url(${to}) } p { font-family: f; background: url(${to}) }</style>
      <script>top.ran = true; fetch("${to}")</script><script src=${to}></script><p>Text</p><a href=${to} ping=${to} onclick="top.ran = true">Link</a>
      <form action=${to}><button>Send</button></form><img src=${to} srcset="${to} 2x" onerror="top.ran = true"><iframe src=${to}></iframe>
      <iframe srcdoc="<link rel=preconnect href=${to}>"></iframe><video src=${to} poster=${to} autoplay></video><object data=${to}></object><embed src=${to}>
      <svg onload="top.ran = true"><a><set attributeName=href to=${to} /><rect width=50 height=50 /></a><image href=${to} /><use href="${to}#a" /></svg><div><template shadowrootmode=closed><iframe src=${to}></iframe></template></div>`;
    await paste(html);
    await within(async () => {
      for (const selector of ["a", "button"]) await driver.findElement({ css: selector }).click();
    });
    assert.match(await css("#element").text(), /Send/);
    await within(async () => {
      const origin = await driver.findElement({ css: "rect" });
      await driver.executeScript("arguments[0].scrollIntoView()", origin);
      await driver.actions().move({ origin }).press(Button.MIDDLE).release(Button.MIDDLE).perform();
    });
    await driver.sleep(1000);
    assert.deepEqual([site.connections, await driver.executeScript("return window.ran")], [0, null]);
    // The server does count a visit.
    await driver.get(to);
    assert.notEqual(site.connections, 0);
  });
}
