/** The assertions of a page and of a selection. */

import { known, type Warning } from "./core";
import { Query } from "./query";

/** A number of matches, or its bounds. */
export type Count = number | { readonly least?: number; readonly most?: number };

interface Matches {
  /** @internal */
  read<T>(read: object): T;
}

function bounds(count: Count): [least: number, most: number] {
  const { least = 0, most = Infinity } =
    typeof count === "number" ? { least: count, most: count } : known(count, "least", "most");
  const isCount = (number: number) => Number.isInteger(number) && number >= 0;
  if (!isCount(least) || !(isCount(most) || most === Infinity)) throw new TypeError("a count is a whole number from 0");
  if (least === 0 && most === Infinity) throw new TypeError("any count is within these bounds: give `least` or `most`");
  return [least, most];
}

/** Node's own class where there is one. It is not imported, since this file runs in browsers too. */
function assertionError(message: string): Error {
  const assert = globalThis.process?.getBuiltinModule?.("node:assert");
  return assert
    ? new assert.AssertionError({ message })
    : Object.assign(new Error(message), { name: "AssertionError" });
}

/** An assertion that does not hold throws an `AssertionError` that explains why. One that holds by a slip warns. */
export abstract class Searchable<Selection extends Matches> {
  abstract select(query: Query): Selection;

  #check(query: Query, assertion: object): Selection {
    const matches = this.select(query);
    const { failure, warnings } = matches.read<{ failure: string | null; warnings: Warning[] }>({ assertion });
    if (failure !== null) throw assertionError(failure);
    for (const { message, help } of warnings) console.warn(`elkweri: ${message}${help ? `: ${help}` : ""}`);
    return matches;
  }

  /** There is a match. It gives the matches. */
  assertExists(query: Query): Selection {
    return this.assertCount(query, { least: 1 });
  }

  /** There is no match. */
  assertAbsent(query: Query): void {
    this.assertCount(query, 0);
  }

  /** There are this many matches. It gives them. */
  assertCount(query: Query, count: Count): Selection {
    return this.#check(query, { count: bounds(count) });
  }

  /** There is one match, with this text once its white space is collapsed and trimmed. */
  assertText(query: Query, text: string): void {
    this.#check(query, { text });
  }

  /** There is one match, whose text contains this once its white space is collapsed. */
  assertTextContains(query: Query, text: string): void {
    this.#check(query, { text_contains: text });
  }

  /** There is a match for each of the values, which their attributes `name` have in turn. */
  assertValues(query: Query, name: string, values: readonly string[]): void {
    this.#check(query, { values: [name, values] });
  }

  /** There is one match, which means the same as this markup. A failure shows a diff. */
  assertHtml(query: Query, markup: string): void {
    this.#check(query, { html: markup });
  }

  /** Some part of this means the same as the markup, or `count` parts do. */
  assertContainsHtml(markup: string, count: Count = { least: 1 }): void {
    this.#check(Query.xpath("."), { contains_html: [markup, ...bounds(count)] });
  }

  /** There is one match, which fits this ARIA snapshot by Playwright's rules. A failure shows a diff. */
  assertAria(query: Query, template: string): void {
    this.#check(query, { aria: template });
  }
}
