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
  for (const sample of [...jsonLines(fixture("live.jsonl")), ...more]) {
    test(sample.name, async () => {
      await show(sample.markup, sample.extension);
      await driver.executeScript(sample.script ?? "");
      const start = sample.start ? await driver.executeScript(`return ${sample.start}`) : driver;
      const found = await start.findElements(
        by(sample.language === "css" ? Query.css(sample.query) : Query.parse(sample.query)),
      );
      assert.deepEqual(await Promise.all(found.map((element) => element.getDomAttribute("id"))), sample.ids);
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
  const moreActions = process.env.ACTIONS ? jsonLines(readFileSync(process.env.ACTIONS)) : [];
  for (const sample of [...jsonLines(fixture("actions.jsonl")), ...moreActions]) {
    test(sample.name, async () => {
      await show(sample.markup);
      for (const step of sample.steps) {
        const found = locator(step.on);
        const owner = step.do ? found : step.expect.startsWith("not_") ? expect(found).not : expect(found);
        const name = (step.do ?? step.expect)
          .replace(/^not_/, "")
          .replace(/_(.)/g, (_, letter) => letter.toUpperCase());
        const call = owner[name](...value(step.with), (step.fails || step.may_fail) && { timeout: 500 });
        if (step.fails) await assert.rejects(call, step.do ? error.WebDriverError : assert.AssertionError);
        else if (step.may_fail) await call.catch((failure) => assert.ok(failure instanceof error.WebDriverError));
        else assert.deepEqual(await call, "gives" in step ? step.gives : await call);
      }
      assert.deepEqual(await driver.executeScript(`return ${sample.then ?? null}`), sample.is ?? null);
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

  test("calls that overlap take turns in their frames", async () => {
    await show(
      `<p>Declined</p><button onclick="frames[0].document.body.innerHTML = '<i>Done</i>'">Go</button><iframe></iframe>`,
    );
    const waiting = expect(locate(driver, tag("iframe")).frame().getByText("done")).toBeVisible({ timeout: 60_000 });
    for (let round = 0; round < 10; round++) {
      await assert.rejects(expect(locate(driver, tag("p"))).toBeHidden({ timeout: 0 }), assert.AssertionError);
    }
    await Promise.all([waiting, locate(driver, tag("button")).click()]);
  });

  test("a locator is narrowed, and its calls take options", async () => {
    await show(
      "<title>Teas</title><li>Assam <input type=checkbox><li>Bancha <a href=# style=text-transform:uppercase>Add</a>" +
        "<script>onmousedown = (e) => (document.title = [e.button, e.shiftKey]); oncontextmenu = () => false</script>",
    );
    const [items, link] = [locate(driver, tag("li")), locate(driver, By.linkText("ADD"))];
    await expect(driver).toHaveTitle("teas", { ignoreCase: true });
    await expect(driver).not.toHaveURL(/done/);
    await expect(items.filter({ hasNot: link }).getByRole("checkbox")).toBeChecked({ checked: false });
    await expect(items.filter({ has: link, hasText: /^B/ })).toContainText("bancha", { ignoreCase: true });
    await expect(link).toHaveAttribute("href", { timeout: 0 });
    await expect(link).toHaveCSS("text-transform", "uppercase");
    await items
      .getByRole("link", { name: /add/i })
      .click({ button: "right", modifiers: ["Shift"], position: { x: 2, y: 2 } });
    await expect(driver).toHaveTitle("2,true");
    await assert.rejects(link.fill(), /the text must be a string, and none was given/);
    await assert.rejects(link.click({ buton: "right" }), /there is no option `buton`/);
    await assert.rejects(expect(link).toHaveText({ timeout: 1 }), /an assertion takes a text/);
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
