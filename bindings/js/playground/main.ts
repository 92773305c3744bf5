/** Joins the playground's controls to the library. */

import { Query } from "../src";
import { wordForPlayground } from "../src/core";
import { type Described, showElement, showNoElement, showRelatives } from "./element";
import { type Actions, clearMatches, showMatches } from "./matches";
import { button, copy, make, part, prose, soon } from "./parts";
import { Preview } from "./preview";
import { type OpenedFile, read, type Read } from "./reading";
import { parseQuery, showTranslations } from "./translations";
import { forget, PAGE, QUERY, remember, takeLast } from "./undo";
import { expectEdit, keep, linkedWork, readWork, showWork, START, takeEditedSource } from "./work";
import type { Language, Work } from "./work";

const EXAMPLES: [name: string, Language, query: string][] = [
  ["a parent", "parse", START.query],
  ["by role", "parse", "role('button').named('Place order')"],
  ["CSS with text", "css", "tr:contains(Assam) button"],
  ["XPath to CSS", "xpath", "//td[@class='price']/following-sibling::td/button"],
  ["from Playwright", "playwright", "page.getByRole('row').filter({ hasText: 'assam' }).getByRole('button')"],
  ["a miss", "parse", "role('button').named('place order')"],
];

let preview: Preview;
let shown: Read | undefined;
/** The last file that was opened, also if it was refused, until the source is changed in another way. */
let file: OpenedFile | undefined;
let matches: number[] = [];
let chosen: number | undefined;

const treeBox = () => part<HTMLInputElement>("#tree");
const isXml = () => shown?.xml ?? false;
const isTree = () => isXml() || treeBox().checked;

const actions: Actions = {
  goTo(number) {
    preview.reveal(number);
    choose(number);
    part("#element-title").focus();
  },
  applyFix(query) {
    replace({ query });
    part("#query").focus();
  },
  showTree() {
    treeBox().click();
    treeBox().focus();
  },
};

/** With `orControl`, a part of a control, such as a button's icon, stands for the control. */
function choose(number: number | undefined, orControl = false): void {
  if (number === undefined || !shown) {
    chosen = undefined;
    preview.markChosen([]);
    return showNoElement();
  }
  const element = shown.page.ask<Described>({ call: "describe", number, or_control: orControl });
  chosen = element.number;
  preview.markChosen([chosen]);
  showElement(element, (language, query) => replace({ language, query }));
  showRelatives(shown.nodes, chosen, actions.goTo);
}

function chooseInPreview(number: number, isByKey: boolean): void {
  choose(number, !isTree());
  if (isByKey) part("#element-title").focus();
  // In a narrow window the locators are below the page.
  (document.querySelector("#element li") ?? part("#element")).scrollIntoView({ block: "nearest", behavior: "smooth" });
}

function stepToMatch(direction: 1 | -1): void {
  const place = matches.findIndex((match) => match === chosen);
  const nearestEnd = direction === 1 ? 0 : matches.length - 1;
  const next = matches[place < 0 ? nearestEnd : (place + direction + matches.length) % matches.length];
  preview.reveal(next);
  choose(next);
}

const translate = () => showTranslations(readWork(), isXml());

function search(): void {
  const work = readWork();
  part("#kept").textContent = keep(work);
  clearMatches(preview);
  const query = parseQuery(work, isXml());
  matches = shown && query instanceof Query ? showMatches(shown.page, query, preview, actions) : [];
  for (const id of ["previous", "next"]) part<HTMLButtonElement>(`#${id}`).disabled = matches.length === 0;
}

function showPage(page: Read | undefined): void {
  const wasXml = isXml();
  shown?.page.dispose();
  shown = page;
  part("#read").textContent = page ? `as ${isXml() ? "XML" : "HTML"}` : "";
  part("#prefixes").parentElement!.hidden = !isXml();
  part("#as-tree").hidden = isXml();
  preview.show(page?.nodes ?? [], isTree());
  choose(undefined);
  if (isXml() !== wasXml) translate();
}

function readSource(): void {
  showPage(read(readWork()));
  search();
}

function show(work: Work): void {
  const before = readWork();
  showWork(work);
  if (!shown || PAGE.some((field) => work[field] !== before[field])) {
    file = undefined;
    showPage(read(work));
  }
  translate();
  search();
}

function replace(change: Partial<Work>): void {
  remember(change);
  show({ ...readWork(), ...change });
}

/** A refused file leaves the page as it was. */
function readFile(): void {
  const page = read(readWork(), file);
  if (!page) return;
  const change = { source: page.source ?? "", detected: page.xml ? "xml" : "html" };
  // A markup that was chosen for a refused file is not that of the page before it.
  remember(change, { ...readWork(), markup: shown?.markup ?? "" });
  showWork({ ...readWork(), ...change });
  showPage(page);
  search();
}

async function openFile(picker: HTMLInputElement): Promise<void> {
  const picked = picker.files?.[0];
  if (!picked) return;
  file = { bytes: new Uint8Array(await picked.arrayBuffer()), name: picked.name };
  picker.value = "";
  // That choice was for one file, and would read any HTML as XML without a word.
  if (readWork().markup === "mended") showWork({ ...readWork(), markup: "" });
  readFile();
}

function followLink(): void {
  const [work, isPageLost] = linkedWork();
  forget([...QUERY, ...PAGE]);
  show(work);
  const lost = "The page was too large for this link. Paste it, or open its file.";
  if (isPageLost) part("#reading").replaceChildren(make("div", "note warning", prose(lost)));
}

function listen(): void {
  const on = (selector: string, type: string, act: () => unknown) => part(selector).addEventListener(type, act);
  const [searchSoon, readSoon] = [soon(search), soon(readSource)];
  on("#query", "input", () => forget(QUERY));
  on("#ask", "input", () => {
    translate();
    searchSoon();
  });
  on("#html", "beforeinput", expectEdit);
  on("#html", "input", () => {
    takeEditedSource();
    file = undefined;
    forget(PAGE);
    choose(undefined);
    readSoon();
  });
  on("#markup", "input", () => (file ? readFile() : readSource()));
  on("#tree", "input", () => {
    preview.show(shown?.nodes ?? [], isTree());
    choose(chosen);
    search();
  });
  on("#binding", "input", () => {
    keep(readWork());
    translate();
    choose(chosen);
  });
  on("#share", "click", () => {
    part("#kept").textContent = keep(readWork());
    copy(location.href, part("#share"));
  });
  on("#clear", "click", () => {
    replace({ query: "", source: "", markup: "", detected: "" });
    part<HTMLDetailsElement>("#source").open = true;
  });
  on("#undo", "click", () => {
    show({ ...readWork(), ...takeLast() });
    if (part("#undo").hidden) part("#query").focus();
  });
  on("#previous", "click", () => stepToMatch(-1));
  on("#next", "click", () => stepToMatch(1));
  on("#open", "click", () => part("#file").click());
  on("#file", "change", () => openFile(part("#file")));
  addEventListener("hashchange", followLink);
  addEventListener("pagehide", () => keep(readWork()));
}

// The frame has its document only once the window has loaded.
addEventListener("load", () => {
  wordForPlayground();
  const leave = (isBackwards: boolean) => part(isBackwards ? "#open" : "#source summary").focus();
  preview = new Preview(part("iframe"), { choose: chooseInPreview, leave });
  followLink();
  for (const [name, language, query] of EXAMPLES) {
    part("#examples").append(button(name, () => replace({ language, query })));
  }
  listen();
});
