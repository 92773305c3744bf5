/** What the query finds on the page, or why it finds nothing. */

import { ElkweriError, type Page, type Query } from "../src";
import { attempt, button, make, note, part, prose } from "./parts";
import type { Preview } from "./preview";

/** How many matches are listed, and how many are highlighted. */
const [LISTED, MARKED] = [100, 2000];

interface Numbered {
  numbers: number[];
  paths: string[];
  caveat: string | null;
}

export interface Actions {
  goTo: (number: number) => void;
  applyFix(query: string): void;
  showTree: () => void;
}

const warn = (...children: HTMLElement[]) => part("#miss").append(make("div", "note warning", ...children));

export function clearMatches(preview: Preview): void {
  for (const id of ["count", "miss", "matches"]) part(`#${id}`).replaceChildren();
  preview.markMatches([]);
}

/** An XPath may give a number, a string or a boolean. */
function showValue(page: Page, query: Query, noMatches: ElkweriError): void {
  const value = attempt(() => page.evaluate(query));
  if (value instanceof ElkweriError) part("#miss").append(note("error", String(query), noMatches.reason, noMatches));
  else part("#count").append(`the value is ${value}`);
}

function explainMiss(page: Page, query: Query, actions: Actions): void {
  const explanation = attempt(() => page.select(query).explain());
  if (!explanation || explanation instanceof ElkweriError) return;
  const { fix, report } = explanation;
  const fixer = fix === null ? [] : [button("Apply the fix", () => actions.applyFix(fix))];
  warn(make("pre", "", report), ...fixer);
}

function listTexts(texts: string[]): void {
  part("#matches").append(...texts.slice(0, LISTED).map((text) => make("li", "", text)));
  part<HTMLDetailsElement>("#list").open = true;
}

function markElements({ numbers, paths, caveat }: Numbered, preview: Preview, actions: Actions): void {
  const marked = numbers.slice(0, MARKED);
  const visible = marked.filter((number) => preview.isVisible(number));
  preview.markMatches(marked);
  if (visible.length > 0) preview.reveal(visible[0]);
  if (numbers.length > MARKED) part("#count").append(`, the first ${MARKED} highlighted`);
  if (caveat) warn(prose(`A match ${caveat}.`));
  const hidden = marked.length - visible.length;
  if (hidden > 0) {
    const said = `${hidden === 1 ? "1 match is" : `${hidden} matches are`} not visible on the page.`;
    warn(prose(said), button("Show the tree", actions.showTree));
  }
  for (const [place, path] of paths.entries()) {
    const link = button(path, () => actions.goTo(numbers[place]));
    part("#matches").append(make("li", "", link));
  }
}

/** It gives the numbers of the matches, if they are elements. */
export function showMatches(page: Page, query: Query, preview: Preview, actions: Actions): number[] {
  const count = attempt(() => page.select(query).count());
  if (count instanceof ElkweriError) {
    showValue(page, query, count);
    return [];
  }
  part("#count").append(count === 1 ? "1 match" : `${count} matches`);
  if (count === 0) explainMiss(page, query, actions);
  const found = attempt(() => page.ask<Numbered>({ call: "select", chain: [query.source], read: { numbers: LISTED } }));
  if (found instanceof ElkweriError) {
    listTexts(page.select(query).texts());
    return [];
  }
  markElements(found, preview, actions);
  return found.numbers;
}
