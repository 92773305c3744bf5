import { encoded } from "./native";
import { answer, ask, known, type Warning } from "./core";
import { type Query, type Source, sourceOf } from "./query";
import { Searchable } from "./searchable";

export interface PageOptions {
  /** By default, the content says which it is. */
  readonly markup?: "html" | "xml";
  /** Read XML that has the usual slips, such as a bare ampersand, with a warning for each kind. */
  readonly recover?: boolean;
}

export interface ElementFacts {
  readonly tag: string;
  /** Its absolute XPath. A shadow root is the step `#shadow-root`. */
  readonly path: string;
  readonly role: string | null;
  /** Its accessible name. */
  readonly name: string;
}

export interface Explanation {
  /** Where the matches were lost, and what is nearest. */
  readonly report: string;
  /** A query in the same language that has the expected number of matches. */
  readonly fix: string | null;
}

/** A locator that selects just one element of its page. */
export interface Suggestion {
  readonly to: "css" | "xpath";
  readonly result: string;
  /** What it goes by, such as "by its id". */
  readonly reason: string;
  /** The absolute XPath of its element. */
  readonly path: string;
}

/** What became of a locator on a new page. */
export type Repair = { readonly query: string; readonly reason: string } & (
  | ({ readonly status: "unchanged" | "repaired" } & Suggestion)
  | { readonly status: "unsure"; readonly candidates: readonly Suggestion[] }
  | { readonly status: "gone" }
);

function free(page: number): void {
  ask({ call: "free", page });
}

const unreachable = new FinalizationRegistry(free);
let pages = 0;

/**
 * An HTML or XML page, which never changes. Its memory is freed without any help: only the pages that were
 * used last keep their trees, and another is read again when it is needed.
 */
export class Page extends Searchable<Selection> {
  /** What may have gone wrong in reading it. */
  readonly warnings: readonly Warning[];
  /** The encoding that its bytes were read in. */
  readonly encoding: string;
  readonly #number = ++pages;
  readonly #options: PageOptions;
  #source: string | Uint8Array | undefined;

  private constructor(source: string | Uint8Array, options: PageOptions) {
    super();
    this.#source = source;
    this.#options = options;
    ({ warnings: this.warnings, encoding: this.encoding } = this.#load());
    unreachable.register(this, this.#number);
  }

  /** Parses a string, or a file's bytes in any encoding. HTML is read as by a browser without scripts. */
  static parse(source: string | Uint8Array, options: PageOptions = {}): Page {
    if (typeof source === "string") return new Page(source, { ...known(options, "markup", "recover") });
    if (ArrayBuffer.isView(source)) return new Page(new Uint8Array(source), { ...known(options, "markup", "recover") });
    throw new TypeError("expected the markup as a string or a Uint8Array");
  }

  /** Parses a part of an HTML page, in which a row or a cell needs no table. */
  static fragment(text: string): Page {
    if (typeof text !== "string") throw new TypeError("expected the markup as a string");
    return Page.read(text, { fragment: true });
  }

  /** @internal */
  static read(source: string | Uint8Array, reading: object): Page {
    return new Page(source, reading);
  }

  #load(): Pick<Page, "warnings" | "encoding"> {
    const source = this.#source;
    if (source === undefined) throw new TypeError("the page has been disposed of");
    const reading = { ...this.#options, text: typeof source === "string" };
    const bytes = typeof source === "string" ? encoded(source) : source;
    return ask({ call: "load", page: this.#number, reading }, bytes);
  }

  /** @internal */
  ask<T>(request: object, other: Page = this): T {
    for (;;) {
      const reply = answer<T>({ ...request, page: this.#number });
      if ("ok" in reply) return reply.ok;
      (reply.unloaded === this.#number ? this : other).#load();
    }
  }

  /** What the query selects. */
  select(query: Query): Selection {
    return new Selection(this, [sourceOf(query)]);
  }

  /** The value of an XPath, as its `string()` gives it. */
  evaluate(query: Query): string {
    return this.ask({ call: "evaluate", query: sourceOf(query) });
  }

  /** A locator for the element on a later page that the query finds on this one. */
  repair(query: Query, later: Page): Repair {
    return this.ask({ call: "repair", query: sourceOf(query), new: later.#number }, later);
  }

  /** Frees the page at once. It cannot be used afterwards. */
  dispose(): void {
    this.#source = undefined;
    free(this.#number);
  }
}

/** The matches of a query on a page, in document order. */
export class Selection extends Searchable<Selection> {
  readonly #page: Page;
  readonly #chain: readonly Source[];

  /** @internal */
  constructor(page: Page, chain: readonly Source[]) {
    super();
    this.#page = page;
    this.#chain = chain;
  }

  /** @internal */
  read<T>(read: string | object): T {
    return this.#page.ask({ call: "select", chain: this.#chain, read });
  }

  /** What the query selects from these matches. */
  select(query: Query): Selection {
    return new Selection(this.#page, [...this.#chain, sourceOf(query)]);
  }

  /** The number of matches. */
  count(): number {
    return this.read("count");
  }

  /** All the text within each element, or the value of each attribute or text. */
  texts(): string[] {
    return this.read("texts");
  }

  /** The first of the texts, if there is one. */
  firstText(): string | undefined {
    return this.texts()[0];
  }

  /** The value of an XPath from each match, as its `string()` gives it. */
  evaluateEach(query: Query): string[] {
    return this.read({ values: sourceOf(query) });
  }

  /** The roles, names and states of the only match, as Playwright's `ariaSnapshot` writes them. */
  ariaSnapshot(): string {
    return this.read("aria_snapshot");
  }

  /** What a browser would send for the only match, a form, without files. `submitter` finds the button on the page. */
  formData(submitter?: Query): [name: string, value: string][] {
    return this.read({ form_data: submitter === undefined ? null : sourceOf(submitter) });
  }

  /** The value of this attribute, for each element that has it. */
  attributes(name: string): string[] {
    return this.read({ attribute: name });
  }

  /** The tag, the path, the role and the name of each element. */
  elements(): ElementFacts[] {
    return this.read("elements");
  }

  /** Why the number of matches is not within these bounds, or null if it is. */
  explain(least = 1, most = Infinity): Explanation | null {
    return this.read({ explanation: [least, most] });
  }

  /** Up to three stable locators for each element, the best first. */
  suggest(): Suggestion[] {
    return this.read("suggestions");
  }
}
