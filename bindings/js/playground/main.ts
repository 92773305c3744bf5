/** Joins the playground's controls to the library. */

import { type ElementFacts, ElkweriError, Page, Query, role, type Translation } from "../src";
import { wordForPlayground } from "../src/core";
import example from "./example.html";
import { button, codeRow, copy, make, note, part, prose, row } from "./parts";
import { Preview } from "./preview";

const LANGUAGES = ["parse", "css", "xpath", "etree"] as const;
type Language = (typeof LANGUAGES)[number];
const BINDINGS = { python: "Python", java: "Java", js: "JavaScript", csharp: "C#", rust: "Rust" } as const;
const EXAMPLES: [name: string, Language, query: string][] = [
  ["a parent", "parse", "page // td < button"],
  ["by role", "parse", "role('button').named('Place order')"],
  ["CSS with text", "css", "tr:contains(Assam) button"],
  ["XPath to CSS", "xpath", "//td[@class='price']/following-sibling::td/button"],
  ["a miss", "parse", "role('button').named('place order')"],
];
/** How many matches are listed, and how many are highlighted. */
const [LISTED, MARKED] = [100, 2000];

const queryBox = part<HTMLTextAreaElement>("#query");
const htmlBox = part<HTMLTextAreaElement>("#html");
const boxes = { strict: part<HTMLInputElement>("#strict"), relative: part<HTMLInputElement>("#relative") };
let page: Page | ElkweriError | undefined;
let preview: Preview;

function attempt<T>(work: () => T): T | ElkweriError {
  try {
    return work();
  } catch (error) {
    if (error instanceof ElkweriError) return error;
    throw error;
  }
}

function failure(error: ElkweriError, kind = "error"): HTMLElement {
  return note(kind, queryBox.value, error.reason, error);
}

function language(): Language {
  return part<HTMLInputElement>("[name=language]:checked").value as Language;
}

function setQuery(language: Language, text: string): void {
  part<HTMLInputElement>(`[name=language][value=${language}]`).checked = true;
  queryBox.value = text;
  update();
}

function showTranslations(query: Query): void {
  const options = { strict: boxes.strict.checked, relative: boxes.relative.checked };
  const translate = (to: "xpath" | "css" | "auto"): Translation | ElkweriError =>
    attempt(() => query.translate({ ...options, to }));
  for (const [to, name] of [
    ["xpath", "XPath"],
    ["css", "CSS"],
  ] as const) {
    const own = translate(to);
    part("#targets").append(
      own instanceof ElkweriError ? row(name, failure(own, "refusal")) : codeRow(name, own.result),
    );
  }
  const best = translate("auto");
  const { locators, warnings } =
    best instanceof ElkweriError ? { locators: undefined, warnings: query.warnings } : best;
  part("#problems").append(...warnings.map((own) => note("warning", queryBox.value, own.message, own)));
  const rows = Object.entries(BINDINGS).flatMap(([key, name]) => {
    const code = locators?.[key as keyof typeof BINDINGS];
    return code ? [codeRow(name, code)] : [];
  });
  const none =
    "No plain locator is exact. The elkweri packages for Python, Java, JavaScript and Rust find any element query in a browser.";
  part("#locators").append(...(rows.length > 0 ? rows : [make("p", "hint", none)]));
}

function showMatches(page: Page, query: Query): void {
  const found = page.select(query);
  const count = attempt(() => found.count());
  if (count instanceof ElkweriError) {
    // An XPath may give a number, a string or a boolean.
    const value = attempt(() => page.evaluate(query));
    if (value instanceof ElkweriError) part("#miss").append(failure(count));
    else part("#count").append(`the value is ${value}`);
    return;
  }
  part("#count").append(count === 1 ? "1 match" : `${count} matches`);
  const why = attempt(() => found.explain());
  if (why && !(why instanceof ElkweriError)) {
    const { fix, report } = why;
    const fixer = fix === null ? [] : [button("Apply the fix", () => (setQuery(language(), fix), queryBox.focus()))];
    part("#miss").append(make("div", "note warning", make("pre", "", report), ...fixer));
  }
  const elements = attempt(() => found.elements());
  if (elements instanceof ElkweriError) {
    part("#matches").append(
      ...found
        .texts()
        .slice(0, LISTED)
        .map((text) => make("li", "", text)),
    );
    part<HTMLDetailsElement>("#list").open = true;
    return;
  }
  preview.markMatches(elements.slice(0, MARKED).map((own) => own.path));
  if (count > MARKED) part("#count").append(`, the first ${MARKED} highlighted`);
  part("#matches").append(
    ...elements.slice(0, LISTED).map((own) =>
      make(
        "li",
        "",
        button(own.path, () => describe(own)),
      ),
    ),
  );
}

function describe(element: ElementFacts): void {
  const facts = [
    row("Tag", make("code", "", element.tag)),
    row("Role", element.role ?? "none"),
    row("Name", element.name || "none"),
  ];
  const offer = (language: Language, text: string, reason: string): HTMLElement => {
    const tryIt = button("Try", () => setQuery(language, text));
    return make("li", "", make("div", "", make("code", "", text), prose(reason, "hint")), tryIt);
  };
  const own = page as Page;
  const offers: HTMLElement[] = [];
  const byRole = attempt(() => role(element.role ?? "").named(element.name));
  if (
    element.name &&
    byRole instanceof Query &&
    own
      .select(byRole)
      .elements()
      .map((one) => one.path)
      .join() === element.path
  ) {
    offers.push(offer("parse", String(byRole), "by its role and name"));
  }
  // No plain locator reaches into a shadow root.
  const suggestions = attempt(() => own.select(Query.xpath(element.path)).suggest());
  if (Array.isArray(suggestions)) offers.push(...suggestions.map((one) => offer(one.to, one.result, one.reason)));
  part("#element").replaceChildren(
    make("dl", "", ...facts),
    make("h2", "", "Suggested locators"),
    make("ul", "", ...offers),
  );
  preview.markChosen([element.path]);
}

function choose(path: string): void {
  const [element] = page instanceof Page ? page.select(Query.xpath(path)).elements() : [];
  if (element) describe(element);
}

function update(): void {
  const text = queryBox.value;
  const link = new URLSearchParams({ [language()]: text });
  for (const [name, box] of Object.entries(boxes)) if (box.checked) link.set(name, "1");
  history.replaceState(null, "", `#${link}`);
  for (const id of ["problems", "targets", "locators", "count", "miss", "matches"]) part(`#${id}`).replaceChildren();
  preview.markMatches([]);
  if (page instanceof ElkweriError) part("#miss").append(note("error", "", page.reason, page));
  if (text.trim() === "") return;
  const query = attempt(() => Query[language()](text));
  if (query instanceof ElkweriError) return part("#problems").append(failure(query));
  showTranslations(query);
  if (page instanceof Page) showMatches(page, query);
}

function loadPage(): void {
  if (page instanceof Page) page.dispose();
  page = attempt(() => Page.parse(htmlBox.value, { markup: "html" }));
  preview.show(page instanceof Page ? htmlBox.value : "");
  part("#element").replaceChildren(
    make(
      "p",
      "hint",
      "Click an element of the page, or reach it with Tab, to see its role, its name and locators for it.",
    ),
  );
}

function followLink(): void {
  const link = new URLSearchParams(location.hash.slice(1));
  for (const [name, box] of Object.entries(boxes)) box.checked = link.has(name);
  const named = LANGUAGES.find((own) => link.has(own));
  if (named) setQuery(named, link.get(named) ?? "");
  else setQuery(EXAMPLES[0][1], EXAMPLES[0][2]);
}

async function openFile(file: File): Promise<void> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const opened = attempt(() => Page.parse(bytes, { markup: "html" }));
  if (opened instanceof ElkweriError) return part("#miss").replaceChildren(note("error", "", opened.reason, opened));
  htmlBox.value = new TextDecoder(opened.encoding).decode(bytes);
  loadPage();
  update();
}

// The frame has its document only once the window has loaded.
addEventListener("load", () => {
  wordForPlayground();
  preview = new Preview(part("iframe"), choose);
  htmlBox.value = example;
  loadPage();
  followLink();
  const picker = part<HTMLInputElement>("#file");
  part("#examples").append(...EXAMPLES.map(([name, language, text]) => button(name, () => setQuery(language, text))));
  part("#ask").addEventListener("input", update);
  htmlBox.addEventListener("input", () => (loadPage(), update()));
  part("#share").addEventListener("click", () => copy(location.href, part("#share")));
  part("#open").addEventListener("click", () => picker.click());
  picker.addEventListener(
    "change",
    () => void (picker.files?.[0] && openFile(picker.files[0]).finally(() => (picker.value = ""))),
  );
  addEventListener("hashchange", followLink);
});
