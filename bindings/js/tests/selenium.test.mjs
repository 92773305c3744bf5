import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { Query, role, tag } from "elkweri";
import { by, expect, locate } from "elkweri/selenium";
import { By, error, until } from "selenium-webdriver";
import { chromium, fixture, jsonLines, needsBrowser, startSite } from "./support.mjs";

describe("selenium-webdriver", needsBrowser, () => {
  const save = role("button").named("Save");
  const folder = mkdtempSync(join(tmpdir(), "uploads"));
  let driver, site;
  before(async () => {
    [driver, site] = [chromium(), await startSite()];
  });
  after(() => (rmSync(folder, { recursive: true }), site.close(), driver.quit()));
  const types = { html: "text/html", xhtml: "application/xhtml+xml", svg: "image/svg+xml" };
  const show = (markup, extension = "html") =>
    driver.get(site.serve((extension === "html" ? "<!doctype html>" : "") + markup, types[extension]));

  const more = process.env.CASES ? jsonLines(readFileSync(process.env.CASES)) : [];
  for (const own of [...jsonLines(fixture("live.jsonl")), ...more]) {
    test(own.name, async () => {
      await show(own.markup, own.extension);
      await driver.executeScript(own.script ?? "");
      const start = own.start ? await driver.executeScript(`return ${own.start}`) : driver;
      const found = await start.findElements(
        by(own.language === "css" ? Query.css(own.query) : Query.parse(own.query)),
      );
      assert.deepEqual(await Promise.all(found.map((element) => element.getDomAttribute("id"))), own.ids);
    });
  }

  const locator = (on) => {
    const [first, ...rest] = [on].flat();
    return rest.reduce((found, css) => found.frame().locate(Query.css(css)), locate(driver, By.css(first)));
  };
  const value = (given) => {
    if (Array.isArray(given)) return given.map(value);
    if (given.file) return (writeFileSync(join(folder, given.file), "tea"), join(folder, given.file));
    return given.regex ? new RegExp(given.regex) : given.locator ? locator(given.locator) : given;
  };
  for (const own of jsonLines(fixture("actions.jsonl"))) {
    test(own.name, async () => {
      await show(own.markup);
      for (const step of own.steps) {
        const found = locator(step.on);
        const owner = step.do ? found : step.expect.startsWith("not_") ? expect(found).not : expect(found);
        const name = (step.do ?? step.expect)
          .replace(/^not_/, "")
          .replace(/_(.)/g, (_, letter) => letter.toUpperCase());
        const call = owner[name](...value(step.with), step.fails && { timeout: 500 });
        if (step.fails) await assert.rejects(call, step.do ? error.WebDriverError : assert.AssertionError);
        else assert.deepEqual(await call, "gives" in step ? step.gives : await call);
      }
      assert.deepEqual(await driver.executeScript(`return ${own.then ?? null}`), own.is ?? null);
    });
  }

  test("a miss is Selenium's own error with the explanation, and waits are honoured", async () => {
    await show("<button id=a hidden onclick='document.title += 1'>Save</button>");
    await assert.rejects(
      driver.findElement(by(save)),
      (miss) => miss instanceof error.NoSuchElementError && /hidden by/.test(miss.message),
    );
    assert.deepEqual(await driver.findElements(by(save)), []);
    await driver.executeScript("setTimeout(() => a.hidden = false, 300)");
    await driver.wait(until.elementLocated(by(save)), 10_000).click();
    await driver.manage().setTimeouts({ implicit: 10_000 });
    await driver.executeScript("a.hidden = true; setTimeout(() => a.hidden = false, 300)");
    await driver
      .findElement(by(tag("body")))
      .findElement(by(save))
      .click();
    await driver.manage().setTimeouts({ implicit: 0 });
    assert.equal(await driver.getTitle(), "11");
  });

  test("a locator waits and acts", async () => {
    await show(
      "<form><input value=x><button id=a type=button disabled onclick='document.title = form[0].value; this.remove()'>Save</button></form>",
    );
    await assert.rejects(
      locate(driver, save, { timeout: 0 }).click(),
      (late) => late instanceof error.TimeoutError && /to be enabled/.test(late.message),
    );
    await driver.executeScript("setTimeout(() => a.disabled = false, 300)");
    const form = locate(driver, tag("form"));
    await form.locate(role("textbox")).fill("Ek");
    assert.deepEqual([await form.locate(save).text(), await form.locate(save).count()], ["Save", 1]);
    await form.locate(save).click();
    await form.locate(save).waitUntilGone();
    assert.equal(await driver.getTitle(), "Ek");
  });
});
