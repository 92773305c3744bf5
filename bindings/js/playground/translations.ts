/** The query's translations. They need no search, so they never lag behind the typing. */

import { ElkweriError, Query, type TranslateOptions, type Translation } from "../src";
import { attempt, codeRow, note, part, prose, row } from "./parts";
import type { Work } from "./work";

export type Binding = keyof Translation["locators"];

const NO_LOCATOR = "No plain locator is exact. elkweri's own `locate` finds any query in a browser.";

/** Nothing is given for a blank query. */
export function parseQuery({ language, query, prefixes }: Work, isXml: boolean): Query | ElkweriError | undefined {
  if (query.trim() === "") return undefined;
  if (language === "playwright") return attempt(() => Query.playwright(query));
  const pairs = [...prefixes.matchAll(/([^\s=]*)=(\S+)/g)].map(([, prefix, uri]) => [prefix, uri] as const);
  return attempt(() => Query[language](query, Object.fromEntries(isXml ? pairs : [])));
}

function targetRow(name: string, query: Query, options: Parameters<Query["translate"]>[0], binding: Binding) {
  const translation = attempt(() => query.translate(options));
  if (translation instanceof ElkweriError) {
    return row(name, note("refusal", String(query), translation.reason, translation));
  }
  if (options?.to !== "playwright") return codeRow(name, translation.result);
  const code = translation.locators[binding];
  return code ? codeRow(name, code) : row(name, prose("It cannot be written in that language.", "hint"));
}

export function showTranslations(work: Work, isXml: boolean): void {
  for (const id of ["problems", "targets", "locators"]) part(`#${id}`).replaceChildren();
  const query = parseQuery(work, isXml);
  if (query === undefined) return;
  if (query instanceof ElkweriError) return part("#problems").append(note("error", work.query, query.reason, query));

  const options: TranslateOptions = { strict: work.strict, relative: work.relative, xml: isXml };
  const binding = work.binding as Binding;
  part("#targets").append(
    targetRow("XPath", query, { ...options, to: "xpath" }, binding),
    targetRow("CSS", query, { ...options, to: "css" }, binding),
    targetRow("Playwright", query, { ...options, to: "playwright" }, binding),
  );
  const best = attempt(() => query.translate({ ...options, to: "auto" }));
  const warnings = best instanceof ElkweriError ? query.warnings : best.warnings;
  part("#problems").append(...warnings.map((warning) => note("warning", work.query, warning.message, warning)));
  const code = best instanceof ElkweriError ? undefined : best.locators[binding];
  part("#locators").append(code ? codeRow("Selenium", code) : row("Selenium", prose(NO_LOCATOR, "hint")));
}
