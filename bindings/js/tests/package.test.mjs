import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { ElkweriError, label, Page, Query, role, tag } from "elkweri";
import { fixture, jsonLines } from "./support.mjs";

function refusal(work) {
  try {
    work();
  } catch (error) {
    assert.ok(error instanceof ElkweriError, error.stack);
    return error;
  }
  assert.fail("nothing was thrown");
}

test("a query translates, or is refused in JavaScript's words", () => {
  assert.equal(Query.parse("page // p < span").toXPath(), "//p[child::span]");
  assert.equal(Query.xpath("//img/parent::a").toCss(), "a:has(> img)");
  assert.equal(
    tag("form").descendant(tag("input").attribute("name", "it's")).toXPath({ relative: true }),
    `.//form//input[@name="it's"]`,
  );
  assert.equal(Query.css("a > b").translate().locators.java, 'By.cssSelector("a > b")');
  const { kind, help } = refusal(() => Query.xpath("(//p)[3]").toCss());
  assert.deepEqual([kind, help], ["untranslatable", "translate to XPath, or let `translate()` choose"]);
  assert.equal(Query.xpath("//svg").warnings[0].code, "svg-name");
});

test("require and import give the same classes", () => {
  assert.equal(createRequire(import.meta.url)("elkweri").Query, Query);
});

test("the build for browsers needs nothing of Node", async () => {
  const script = `delete globalThis.Buffer; delete globalThis.process;
    console.log((await import("${new URL("../dist/browser.mjs", import.meta.url)}")).Query.css("p").toXPath())`;
  assert.equal(String(spawnSync(process.execPath, ["--input-type=module", "-e", script]).stdout), "//p\n");
});

test("a span indexes the JavaScript string", () => {
  const text = "p.text_is('🍵').text_equal('a')";
  assert.equal(text.slice(...refusal(() => Query.parse(text)).span), "text_equal");
});

test("any text crosses whole, and a wrong type is a TypeError", () => {
  const text = `🍵 "it's" \\ \0 é`;
  const page = Page.parse(`<button>🍵 '"</button>`);
  assert.equal(page.evaluate(Query.xpath("$t").bind("t", text)), text);
  assert.equal(page.evaluate(Query.xpath("$t").bind("t", "\ud83c")), "\ufffd");
  assert.equal(page.select(role("button").named(`🍵 '"`)).count(), 1);
  for (const work of [() => page.select("p"), () => Query.css(1), () => role("link").named(), () => Page.parse(null)]) {
    assert.throws(work, TypeError);
  }
});

test("a page is selected, explained, suggested for and repaired", () => {
  const page = Page.parse(fixture("shop.html"));
  const links = page.select(Query.css("tr")).select(role("link").withoutIndex());
  assert.deepEqual(links.attributes("href"), ["/teas/sencha", "/teas/assam", "/teas/mate"]);
  assert.deepEqual(links.texts(), ["Sencha", "Assam", "Maté"]);
  assert.equal(links.explain(), null);
  assert.match(links.explain(1, 1).report, /3/);
  assert.match(page.select(label("name")).explain().fix, /'Name'/);
  assert.deepEqual(page.select(label("Name")).elements(), [
    { tag: "input", path: "/html/body/main/form/input[1]", role: "textbox", name: "Name" },
  ]);
  assert.equal(page.select(label("Name")).suggest()[0].result, "#customer");
  const later = Page.parse(fixture("shop-later.html"));
  const { status, to, result } = page.repair(Query.css("#customer"), later);
  assert.deepEqual([status, later.select(Query[to](result)).elements()[0].name], ["repaired", "Name"]);
});

test("each assertion holds and fails, and one that holds by a slip warns", (context) => {
  const page = Page.fragment("<p class='a b'>Teas</p><tr><td id=a>Sencha<td id=b><b>Assam</b></tr>");
  const [cell, bold] = [tag("td"), tag("b")];
  for (const [name, holds, fails] of [
    ["Exists", [cell], [tag("i")]],
    ["Absent", [tag("i")], [cell]],
    ["Count", [cell, { least: 2 }], [cell, 3]],
    ["Text", [bold, "Assam"], [bold, "ssa"]],
    ["TextContains", [bold, "ssa"], [bold, "Sen"]],
    ["Values", [cell, "id", ["a", "b"]], [cell, "id", ["b", "a"]]],
    ["Html", [bold, "<b> Assam </b>"], [bold, "<b>Tea</b>"]],
    ["ContainsHtml", ["<td id='a'>Sencha</td>"], ["<b>Assam</b>", 0]],
    ["Aria", [bold, "- text: Assam"], [bold, "- text: Tea"]],
  ]) {
    for (const start of [page, page.select(tag("tr"))]) {
      start[`assert${name}`](...holds);
      assert.throws(() => start[`assert${name}`](...fails), { name: "AssertionError" });
    }
  }
  for (const count of [undefined, {}, -1, { atLeast: 1 }])
    assert.throws(() => page.assertCount(cell, count), TypeError);
  const warn = context.mock.method(console, "warn", () => {});
  page.assertAbsent(tag("p").attribute("class", "a"));
  assert.match(warn.mock.calls[0].arguments[0], /write `p\('\.a'\)`/);
});

test("a form gives its data, its snapshot and its values", () => {
  const form = Page.parse("<form><input type=hidden name=q value=tea><button name=go>Go</button>").select(tag("form"));
  assert.deepEqual(form.formData(), [["q", "tea"]]);
  assert.deepEqual(form.formData(tag("button"))[1], ["go", ""]);
  assert.equal(form.ariaSnapshot(), '- button "Go"');
  assert.deepEqual([form.evaluateEach(Query.xpath("count(*)")), form.firstText()], [["2"], "Go"]);
});

test("pages outlive their trees, and a long loop keeps its memory flat", () => {
  const load = (number) => Page.parse(`<b>${number}</b>${"<i>x</i>".repeat(20_000)}`);
  const pages = Array.from({ length: 60 }, (_, number) => load(number));
  const before = process.memoryUsage().external;
  pages.forEach((page, number) => assert.deepEqual(page.select(Query.css("b")).texts(), [`${number}`]));
  for (let turn = 0; turn < 100; turn++) load(turn);
  // Each tree has about 6 MB.
  assert.ok(process.memoryUsage().external - before < 200e6);
  pages[0].dispose();
  assert.throws(() => pages[0].select(Query.css("b")).count(), /disposed/);
});

test("the deepest page that is allowed fits the stack", () => {
  const page = Page.parse(`<button id=a>${"<span>".repeat(4000)}Go<i></i>`);
  assert.equal(page.select(role("button")).elements().length, 1);
  assert.deepEqual(page.select(Query.css("button").withoutIndex()).texts(), ["Go"]);
  assert.notEqual(page.select(Query.css("i")).suggest().length, 0);
  assert.ok(page.select(Query.css("button em")).explain());
  assert.equal(page.repair(Query.css("#a"), page).status, "unchanged");
  assert.equal(refusal(() => Page.parse("<div>".repeat(5000))).kind, "limit");
  assert.equal(refusal(() => Query.xpath("(".repeat(5000))).kind, "limit");
});

test("any query can be built on, and an unknown option is refused", () => {
  const page = Page.parse("<ul><li><button>Save</button><li><button aria-pressed=true>Save all</button></ul>");
  for (const [query, texts] of [
    [role("button", { name: "Save", exact: true }), ["Save"]],
    [role("button", { name: /ALL/i, pressed: true }), ["Save all"]],
    [Query.css("ul > li").has(Query.playwright("getByText('all')")), ["Save all"]],
    [Query.xpath("//li").descendant(tag("button")).not(Query.css("[aria-pressed]")).parent().nth(0), ["Save"]],
  ]) {
    assert.deepEqual(page.select(query).texts(), texts);
  }
  assert.equal(role("link").byName("Go").toPlaywright(), "getByRole('link', { name: 'Go' })");
  for (const work of [
    () => role("button", { nmae: "a" }),
    () => tag("a").toCss({ stict: 1 }),
    () => Page.parse("", { xml: 1 }),
  ]) {
    assert.throws(work, /there is no option/);
  }
});

test("it loads without the globals that Jest's jsdom lacks", () => {
  const script = `delete globalThis.TextDecoder; delete globalThis.TextEncoder;
    const { Page, role } = require("elkweri"); Page.parse("<button>é😀").select(role("button")).texts()[0]`;
  assert.equal(String(spawnSync(process.execPath, ["-p", script]).stdout), "é😀\n");
});

test("the package works after a trap", () => {
  const page = Page.parse("<button><b><b><b>Go");
  const traps = [];
  // Uses up the stack, and searches at each depth on the way back until that works.
  const dive = () => {
    try {
      dive();
    } catch (error) {
      if (error instanceof ElkweriError) traps[traps.length] = error.kind;
      page.select(role("button").named("Go")).count();
    }
  };
  dive();
  assert.equal(traps[0], "limit");
  assert.deepEqual(page.select(role("button")).texts(), ["Go"]);
});

const { ELKWERI, QUERIES } = process.env;
test("translations equal the command's", { skip: !(ELKWERI && QUERIES) && "needs ELKWERI and QUERIES" }, () => {
  const cases = readdirSync(QUERIES).flatMap((name) => jsonLines(readFileSync(`${QUERIES}/${name}`)));
  let compared = 0;
  for (const from of ["elkweri", "css", "xpath", "etree"]) {
    // The command takes one query on each line.
    const queries = cases.filter((own) => own.language === from && /^.*\S.*$/.test(own.query)).map((own) => own.query);
    for (const to of ["xpath", "css"]) {
      const input = queries.join("\n");
      const run = spawnSync(ELKWERI, ["translate", "--from", from, "--to", to, "--json", "--queries", "-"], {
        input,
        maxBuffer: 1e9,
      });
      const ours = queries.map((text) => {
        try {
          return Query[from === "elkweri" ? "parse" : from](text).translate({ to }).result;
        } catch (error) {
          assert.ok(error instanceof ElkweriError);
        }
      });
      assert.deepEqual(
        ours,
        jsonLines(run.stdout).map((line) => line.result),
      );
      compared += ours.filter(Boolean).length;
    }
  }
  assert.ok(compared > 1000);
});
