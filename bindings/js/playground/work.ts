/** The user's work: what the controls hold, and how it outlives a reload and travels in a link. */

import example from "./example.html";
import { part } from "./parts";

export const LANGUAGES = ["parse", "css", "xpath", "etree", "playwright"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface Work {
  language: Language;
  query: string;
  source: string;
  /** Empty, `html`, `xml` or `mended`. */
  markup: string;
  /** What an opened file was found to be, `html` or `xml`. Its text alone might be taken for the other kind. */
  detected: string;
  prefixes: string;
  strict: boolean;
  relative: boolean;
  /** The language of the code. */
  binding: string;
}

export const START: Work = {
  language: "parse",
  query: "page // td < button",
  source: example,
  markup: "",
  detected: "",
  prefixes: "",
  strict: false,
  relative: false,
  binding: "python",
};
/** Chat and mail programs cut a longer link. */
const LONGEST_LINK = 8000;
const STORED = "elkweri-page";

const field = (name: string) => part<HTMLInputElement>(`#${name}`);
/** A text area changes line ends, and is slow to read. */
let source = "";
let detected = "";

export function readWork(): Work {
  return {
    language: part<HTMLInputElement>("[name=language]:checked").value as Language,
    query: field("query").value,
    source,
    markup: field("markup").value,
    detected,
    prefixes: field("prefixes").value,
    strict: field("strict").checked,
    relative: field("relative").checked,
    binding: field("binding").value,
  };
}

/** Call it before an edit of the source. What replaces a file's whole text is no longer that file. */
export function expectEdit(): void {
  const { selectionStart, selectionEnd, textLength } = part<HTMLTextAreaElement>("#html");
  if (selectionEnd - selectionStart === textLength) detected = "";
}

export function takeEditedSource(): void {
  source = field("html").value;
}

export function showWork(work: Work): void {
  part<HTMLInputElement>(`[name=language][value=${work.language}]`).checked = true;
  for (const name of ["query", "markup", "prefixes", "binding"] as const) field(name).value = work[name];
  detected = work.detected;
  for (const name of ["strict", "relative"] as const) field(name).checked = work[name];
  if (work.source !== source) field("html").value = source = work.source;
}

let stored = "";

/** It gives whether the tab's storage had room. */
function store(page: string): boolean {
  try {
    if (stored !== page) sessionStorage.setItem(STORED, page);
    stored = page;
    return true;
  } catch {
    return false;
  }
}

const fitsInLink = (page: string) =>
  page.length < LONGEST_LINK && String(new URLSearchParams({ page })).length < LONGEST_LINK;

function linkTo(work: Work): URLSearchParams {
  const link = new URLSearchParams({ [work.language]: work.query });
  for (const name of ["markup", "detected", "prefixes", "strict", "relative", "binding"] as const) {
    if (work[name] !== START[name]) link.set(name, work[name] === true ? "1" : String(work[name]));
  }
  if (work.source === example) return link;
  if (fitsInLink(work.source)) link.set("page", work.source);
  else link.set("large", String(work.source.length));
  return link;
}

/** Puts the work into the address, and a page that does not fit there into the tab's storage. It gives what to tell. */
export function keep(work: Work): string {
  const link = linkTo(work);
  history.replaceState(null, "", `#${link}`);
  if (!link.has("large")) return "";
  return store(work.source)
    ? "The page is too large for a link, which has only the query."
    : "The page is too large for a link, and a reload will lose it.";
}

/** The work that the address stands for, and whether its page is missing. */
export function linkedWork(): [Work, isPageLost: boolean] {
  const link = new URLSearchParams(location.hash.slice(1));
  const language = LANGUAGES.find((name) => link.has(name));
  const large = link.has("large") ? sessionStorage.getItem(STORED) : null;
  const isPageLost = link.has("large") && String(large?.length) !== link.get("large");
  const choice = (name: "markup" | "binding") =>
    [...part<HTMLSelectElement>(`#${name}`).options].find(({ value }) => value === link.get(name))?.value ??
    START[name];
  const work = {
    language: language ?? START.language,
    query: language ? link.get(language)! : START.query,
    source: isPageLost ? "" : (large ?? link.get("page") ?? example),
    markup: choice("markup"),
    detected: link.get("detected") ?? "",
    prefixes: link.get("prefixes") ?? "",
    strict: link.has("strict"),
    relative: link.has("relative"),
    binding: choice("binding"),
  };
  return [work, isPageLost];
}
