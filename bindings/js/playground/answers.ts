/** The panels beside the page: the query's translations, and the chosen element's locators. */

import { ElkweriError, type Query, type TranslateOptions, type Translation } from "../src";
import { attempt, button, codeRow, copy, make, note, part, prose, row } from "./parts";
import type { Language } from "./work";

type Binding = keyof Translation["locators"];

export interface Described {
  tag: string;
  role: string | null;
  name: string;
  /** Why a plain locator would not find it. */
  caveat: string | null;
  offers: { language: string; text: string; reason: string; locators: Translation["locators"] }[];
}

const binding = () => part<HTMLSelectElement>("#binding").value as Binding;

export function showTranslations(query: Query, options: TranslateOptions): void {
  const translate = (to: "xpath" | "css" | "auto" | "playwright") => attempt(() => query.translate({ ...options, to }));
  const refusal = (error: ElkweriError) => note("refusal", String(query), error.reason, error);
  for (const [to, name] of [
    ["xpath", "XPath"],
    ["css", "CSS"],
    ["playwright", "Playwright"],
  ] as const) {
    const own = translate(to);
    if (own instanceof ElkweriError) part("#targets").append(row(name, refusal(own)));
    else part("#targets").append(codeRow(name, (to === "playwright" && own.locators[binding()]) || own.result));
  }
  const best = translate("auto");
  const { locators, warnings } =
    best instanceof ElkweriError ? { locators: undefined, warnings: query.warnings } : best;
  part("#problems").append(...warnings.map((own) => note("warning", String(query), own.message, own)));
  const [code, none] = [
    locators?.[binding()],
    "No plain locator is exact. elkweri's own `locate` finds any query in a browser.",
  ];
  part("#locators").append(code ? codeRow("Selenium", code) : row("Selenium", prose(none, "hint")));
}

export function showElement(element: Described | undefined, tryOut: (language: Language, text: string) => void): void {
  if (!element) {
    const hint = "Click an element of the page, or reach it with Tab and press Enter, to see locators for it.";
    return part("#element").replaceChildren(make("p", "hint", hint));
  }
  const offers = element.offers.map(({ language, text, reason, locators }) => {
    const code = locators[binding()] ?? text;
    const copier = button("Copy", (own) => copy(code, own));
    const trier = button("Try", () => tryOut(language === "elkweri" ? "parse" : (language as Language), text));
    const said = language === "playwright" ? `for Playwright, ${reason}` : reason;
    for (const own of [copier, trier]) own.setAttribute("aria-label", `${own.textContent} the locator ${said}`);
    return make("li", "", make("div", "", make("code", "", code), prose(said, "hint")), copier, trier);
  });
  const facts = [
    row("Tag", make("code", "", element.tag)),
    row("Role", element.role ?? "none"),
    row("Name", element.name || "none"),
  ];
  const caveat = element.caveat ? [make("div", "note warning", prose(`This element ${element.caveat}.`))] : [];
  part("#element").replaceChildren(
    make("dl", "", ...facts),
    ...caveat,
    make("h2", "", "Locators for it"),
    make("ul", "", ...offers),
  );
}
