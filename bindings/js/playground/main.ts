/** Joins the playground's controls to the library. */

import { ElkweriError, Page, Query } from "../src";
import { wordForPlayground } from "../src/core";
import { type Described, showElement, showTranslations } from "./answers";
import { attempt, button, copy, make, note, part, prose, soon } from "./parts";
import { Preview, type TreeNode } from "./preview";
import { keep, type Language, linkedWork, readWork, showWork, START, takeEditedSource, type Work } from "./work";

const EXAMPLES: [name: string, Language, query: string][] = [
  ["a parent", "parse", START.query],
  ["by role", "parse", "role('button').named('Place order')"],
  ["CSS with text", "css", "tr:contains(Assam) button"],
  ["XPath to CSS", "xpath", "//td[@class='price']/following-sibling::td/button"],
  ["from Playwright", "playwright", "page.getByRole('row').filter({ hasText: 'assam' }).getByRole('button')"],
  ["a miss", "parse", "role('button').named('place order')"],
];
/** How many matches are listed, and how many are highlighted. */
const [LISTED, MARKED] = [100, 2000];

let page: Page | undefined;
let preview: Preview;
let [matches, chosen]: [number[], number | undefined] = [[], undefined];
/** What the last button replaced. */
let before: Work | undefined;

function replace(change: Partial<Work>): void {
  before = readWork();
  part("#undo").hidden = false;
  show({ ...before, ...change });
}

function show(work: Work): void {
  const { source, markup } = readWork();
  showWork(work);
  if (source !== work.source || markup !== work.markup || !page) loadPage();
  update();
}

function choose(number: number | undefined, isByKey = false): void {
  chosen = number;
  const described = number === undefined ? undefined : page?.ask<Described>({ call: "describe", number });
  showElement(described, (language, query) => replace({ language, query }));
  preview.markChosen(number === undefined ? [] : [number]);
  if (isByKey) part("#element-title").focus();
}

function step(by: number): void {
  const place = matches.indexOf(chosen ?? -1);
  const next = matches[place < 0 ? (by > 0 ? 0 : matches.length - 1) : (place + by + matches.length) % matches.length];
  preview.reveal(next);
  choose(next);
}

function showMatches(page: Page, query: Query): void {
  const found = page.select(query);
  const count = attempt(() => found.count());
  if (count instanceof ElkweriError) {
    // An XPath may give a number, a string or a boolean.
    const value = attempt(() => page.evaluate(query));
    if (value instanceof ElkweriError) part("#miss").append(note("error", String(query), count.reason, count));
    else part("#count").append(`the value is ${value}`);
    return;
  }
  part("#count").append(count === 1 ? "1 match" : `${count} matches`);
  const why = count === 0 && attempt(() => found.explain());
  if (why && !(why instanceof ElkweriError)) {
    const { fix, report } = why;
    const fixer =
      fix === null ? [] : [button("Apply the fix", () => (replace({ query: fix }), part("#query").focus()))];
    part("#miss").append(make("div", "note warning", make("pre", "", report), ...fixer));
  }
  type Numbered = { numbers: number[]; paths: string[]; caveat: string | null };
  const own = attempt(() => page.ask<Numbered>({ call: "select", chain: [query.source], read: { numbers: LISTED } }));
  if (own instanceof ElkweriError) {
    part("#matches").append(
      ...found
        .texts()
        .slice(0, LISTED)
        .map((text) => make("li", "", text)),
    );
    part<HTMLDetailsElement>("#list").open = true;
    return;
  }
  matches = own.numbers;
  preview.markMatches(matches.slice(0, MARKED));
  if (count > 0) preview.reveal(matches[0]);
  if (count > MARKED) part("#count").append(`, the first ${MARKED} highlighted`);
  if (own.caveat) part("#miss").append(make("div", "note warning", prose(`A match ${own.caveat}.`)));
  const go = (place: number) => (preview.reveal(matches[place]), choose(matches[place], true));
  part("#matches").append(
    ...own.paths.map((path, place) =>
      make(
        "li",
        "",
        button(path, () => go(place)),
      ),
    ),
  );
}

function update(): void {
  const work = readWork();
  part("#kept").textContent = keep(work);
  for (const id of ["problems", "targets", "locators", "count", "miss", "matches"]) part(`#${id}`).replaceChildren();
  preview.markMatches((matches = []));
  const isXml = part("#read").textContent === "as XML";
  const pairs = [...work.prefixes.matchAll(/([^\s=]*)=(\S+)/g)].map(([, prefix, uri]) => [prefix, uri] as const);
  const { language, query: text } = work;
  const parse = () =>
    language === "playwright" ? Query.playwright(text) : Query[language](text, Object.fromEntries(isXml ? pairs : []));
  const query = text.trim() === "" ? undefined : attempt(parse);
  if (query instanceof ElkweriError) part("#problems").append(note("error", text, query.reason, query));
  else if (query) {
    showTranslations(query, { strict: work.strict, relative: work.relative, xml: isXml });
    if (page) showMatches(page, query);
  }
  for (const id of ["previous", "next"]) part<HTMLButtonElement>(`#${id}`).disabled = matches.length === 0;
}

/** A file is read from its bytes, as the command would. It gives the source as text. */
function loadPage(file?: { bytes: Uint8Array; name: string }): string | undefined {
  const { source, markup } = readWork();
  const reading = {
    markup: markup === "mended" ? "xml" : markup || undefined,
    recover: markup === "mended",
    name: file?.name,
  };
  const opened = attempt(() => Page.read(file?.bytes ?? source, reading));
  type Tree = { xml: boolean; source?: string; nodes: TreeNode[] };
  const tree = opened instanceof Page ? attempt(() => opened.ask<Tree>({ call: "tree", source: !!file })) : opened;
  const said =
    tree instanceof ElkweriError
      ? [note("error", "", tree.reason, tree)]
      : (opened as Page).warnings.map((own) => note("warning", "", own.message, own));
  part("#reading").replaceChildren(...said);
  if (file && tree instanceof ElkweriError) return undefined;
  page?.dispose();
  page = tree instanceof ElkweriError ? undefined : (opened as Page);
  const {
    xml,
    nodes,
    source: text,
  } = tree instanceof ElkweriError ? { xml: false, nodes: [], source: undefined } : tree;
  part("#read").textContent = page ? `as ${xml ? "XML" : "HTML"}` : "";
  part("#prefixes").parentElement!.hidden = !xml;
  preview.show(nodes, xml);
  choose(undefined);
  return text;
}

async function openFile(file: File): Promise<void> {
  const [bytes, work] = [new Uint8Array(await file.arrayBuffer()), readWork()];
  const source = loadPage({ bytes, name: file.name });
  if (source === undefined) return;
  [before, part("#undo").hidden] = [work, false];
  // Without the file's name, its text alone might be taken for the other kind.
  showWork({ ...work, source, markup: work.markup || (part("#read").textContent === "as XML" ? "xml" : "") });
  update();
}

function followLink(): void {
  const [work, isPageLost] = linkedWork();
  show(work);
  const lost = "The page was too large for this link. Paste it, or open its file.";
  if (isPageLost) part("#reading").replaceChildren(make("div", "note warning", prose(lost)));
}

// The frame has its document only once the window has loaded.
addEventListener("load", () => {
  wordForPlayground();
  preview = new Preview(part("iframe"), choose);
  followLink();
  const picker = part<HTMLInputElement>("#file");
  const on = (selector: string, type: string, act: () => unknown) => part(selector).addEventListener(type, act);
  const [ask, reload] = [soon(update), soon(() => (loadPage(), update()))];
  part("#examples").append(
    ...EXAMPLES.map(([name, language, query]) => button(name, () => replace({ language, query }))),
  );
  on("#ask", "input", ask);
  on("#html", "input", () => (takeEditedSource(), reload()));
  on("#markup", "input", reload);
  on("#binding", "input", () => (update(), choose(chosen)));
  on("#share", "click", () => (update(), copy(location.href, part("#share"))));
  on(
    "#clear",
    "click",
    () => (replace({ query: "", source: "", markup: "" }), (part<HTMLDetailsElement>("#source").open = true)),
  );
  on("#undo", "click", () => replace(before!));
  on("#previous", "click", () => step(-1));
  on("#next", "click", () => step(1));
  on("#open", "click", () => picker.click());
  on("#file", "change", () => picker.files?.[0] && openFile(picker.files[0]).finally(() => (picker.value = "")));
  addEventListener("hashchange", followLink);
  addEventListener("pagehide", () => keep(readWork()));
});
