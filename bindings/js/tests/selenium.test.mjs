import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import { Query, role, tag } from "elkweri";
import { by, locate } from "elkweri/selenium";
import { error, until } from "selenium-webdriver";
import { chromium, fixture, jsonLines, needsBrowser, startSite } from "./support.mjs";

describe("selenium-webdriver", needsBrowser, () => {
  const save = role("button").named("Save");
  let driver, site;
  before(async () => {
    [driver, site] = [chromium(), await startSite()];
  });
  after(() => (site.close(), driver.quit()));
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
