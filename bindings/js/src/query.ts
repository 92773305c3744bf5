import { ask, known, type Warning } from "./core";

/** The namespace of each prefix. */
export type Namespaces = Readonly<Record<string, string>>;

export interface TranslateOptions {
  /** Refuse what would differ in quirks mode, on SVG elements or once the user has typed. */
  readonly strict?: boolean;
  /** Write it for a search from an element. */
  readonly relative?: boolean;
  /** Write it for an XML document. */
  readonly xml?: boolean;
}

export interface Translation {
  readonly to: "css" | "xpath" | "playwright";
  readonly result: string;
  readonly warnings: readonly Warning[];
  /** The source code of a Selenium locator in each language. It is empty if the result is no locator. */
  readonly locators: Readonly<Partial<Record<"python" | "java" | "js" | "csharp" | "rust", string>>>;
}

export type Text = string | RegExp;

export interface Exactness {
  /** Compare the whole text, in its letter case. Otherwise any part fits, in any case. */
  readonly exact?: boolean;
}

export interface States {
  readonly checked?: boolean | "mixed";
  readonly pressed?: boolean | "mixed";
  readonly expanded?: boolean;
  readonly selected?: boolean;
  readonly disabled?: boolean;
  readonly visible?: boolean;
  readonly level?: number;
}

const STATES = ["checked", "pressed", "expanded", "selected", "disabled", "visible", "level"] as const;

/** Under Jest, a test's own `RegExp` is another class. */
export function isPattern(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === "[object RegExp]";
}

/** A query as the core takes it. */
export interface Source {
  readonly language: string;
  readonly text: string;
  readonly namespaces?: Namespaces;
  readonly variables?: Readonly<Record<string, string | number | boolean>>;
  readonly without_index?: boolean;
}

/** For callers without types, whom the core could only tell that some JSON is wrong. */
function checked(...texts: unknown[]): void {
  for (const text of texts) {
    if (typeof text !== "string") throw new TypeError(`expected a string, and got ${typeof text}`);
  }
}

function built(query: Source | null, method: string, ...values: string[]): string {
  checked(...values);
  return ask({ call: "build", query, method, arguments: values });
}

/** @internal */
export function sourceOf(query: Query): Source {
  if (query instanceof Query) return query.source;
  throw new TypeError("expected a Query: use Query.parse, Query.css, Query.xpath or role");
}

/** A query in any of the five languages. It never changes. A text that is passed to a method is never parsed. */
export class Query {
  /** @internal */
  readonly source: Source;
  /** What in the query is almost surely a mistake on an HTML page. */
  readonly warnings: readonly Warning[];

  private constructor(source: Source) {
    checked(source.text);
    this.source = source;
    this.warnings = ask({ call: "check", query: source });
  }

  /** Parses the combinator language. */
  static parse(text: string, namespaces?: Namespaces): Query {
    return new Query({ language: "elkweri", text, namespaces: { ...namespaces } });
  }

  /** Parses a CSS selector list. */
  static css(text: string, namespaces?: Namespaces): Query {
    return new Query({ language: "css", text, namespaces: { ...namespaces } });
  }

  /** Parses XPath 1.0. */
  static xpath(text: string, namespaces?: Namespaces): Query {
    return new Query({ language: "xpath", text, namespaces: { ...namespaces } });
  }

  /** Parses ElementPath. */
  static etree(text: string, namespaces?: Namespaces): Query {
    return new Query({ language: "etree", text, namespaces: { ...namespaces } });
  }

  /** Parses a locator of Playwright's. `testId` is the attribute that `getByTestId` reads. */
  static playwright(text: string, options: { readonly testId?: string } = {}): Query {
    const { testId } = known(options, "testId");
    return new Query({ language: "playwright", text, namespaces: testId ? { "@test-id": testId } : {} });
  }

  private with(method: string, ...values: string[]): Query {
    return new Query({ ...this.source, language: "elkweri", text: built(this.source, method, ...values) });
  }

  private joined(method: string, query: Query): Query {
    const [base, other] = [this.source, sourceOf(query)];
    const merged = <T>(ours: Record<string, T> = {}, theirs: Record<string, T> = {}) => {
      const clash = Object.keys(ours).find((name) => name in theirs && theirs[name] !== ours[name]);
      if (clash !== undefined) throw new TypeError(`the two queries give \`${clash}\` different values`);
      return { ...ours, ...theirs };
    };
    const text = ask<string>({ call: "build", query: base, other, method, arguments: [] });
    return new Query({
      ...base,
      language: "elkweri",
      text,
      namespaces: merged(base.namespaces, other.namespaces),
      variables: merged(base.variables, other.variables),
    });
  }

  private worded(method: string, text: Text, options: Exactness = {}): Query {
    const form = known(options, "exact").exact ? "exact" : "loose";
    return isPattern(text) ? this.with(method, text.source, "pattern", text.flags) : this.with(method, text, form, "");
  }

  /** Keeps those with this accessible name. */
  named(text: string): Query {
    return this.with("named", text);
  }

  /** Keeps those whose accessible name contains this. */
  nameContains(text: string): Query {
    return this.with("name_contains", text);
  }

  /** Keeps those with this label. */
  labelled(text: string): Query {
    return this.with("labelled", text);
  }

  /** Keeps those whose text is this, once its white space is collapsed. */
  textIs(text: string): Query {
    return this.with("text_is", text);
  }

  /** Keeps those whose text contains this, once its white space is collapsed. */
  textContains(text: string): Query {
    return this.with("text_contains", text);
  }

  /** Keeps those whose attribute has this value. */
  attribute(name: string, value: string): Query {
    return this.with("attr", name, value);
  }

  /** Keeps the smallest elements whose text fits, as Playwright's `getByText` has it. */
  byText(text: Text, options?: Exactness): Query {
    return this.worded("by_text", text, options);
  }

  /** Keeps those with a fitting text anywhere within them. */
  hasText(text: Text, options?: Exactness): Query {
    return this.worded("has_text", text, options);
  }

  /** Keeps those with a run of their own text that fits. */
  byOwnText(text: Text, options?: Exactness): Query {
    return this.worded("by_own_text", text, options);
  }

  /** Keeps those whose `aria-labelledby`, `aria-label` or `<label>` fits. */
  byLabel(text: Text, options?: Exactness): Query {
    return this.worded("by_label", text, options);
  }

  /** Keeps those whose accessible name fits. */
  byName(text: Text, options?: Exactness): Query {
    return this.worded("by_name", text, options);
  }

  /** Keeps those whose `placeholder` fits. */
  byPlaceholder(text: Text, options?: Exactness): Query {
    return this.worded("by_placeholder", text, options);
  }

  /** Keeps those whose `alt` fits. */
  byAltText(text: Text, options?: Exactness): Query {
    return this.worded("by_alt_text", text, options);
  }

  /** Keeps those whose `title` fits. */
  byTitle(text: Text, options?: Exactness): Query {
    return this.worded("by_title", text, options);
  }

  /** Keeps those whose whole `data-testid` is this, or matches. */
  byTestId(text: Text, options?: Exactness): Query {
    return this.worded("by_test_id", text, options);
  }

  /** Keeps the cells whose row has a fitting header. A row without a header is known by any of its cells. */
  inRow(text: Text, options?: Exactness): Query {
    return this.worded("in_row", text, options);
  }

  /** Keeps the cells under a fitting column header. */
  inColumn(text: Text, options?: Exactness): Query {
    return this.worded("in_column", text, options);
  }

  /** Keeps those in these states. */
  state(states: States): Query {
    const set = Object.entries(known(states, ...STATES)).filter(([, value]) => value !== undefined);
    return set.reduce<Query>((query, [name, value]) => query.with("state", name, String(value)), this);
  }

  /** Finds the other query's matches within this one's. */
  descendant(other: Query): Query {
    return this.joined("descendant", other);
  }

  /** Keeps those from which the other query finds something. */
  has(other: Query): Query {
    return this.joined("has", other);
  }

  /** Keeps those that the other query does not find in the page. */
  not(other: Query): Query {
    return this.joined("not_", other);
  }

  /** Finds the matches of both. */
  union(other: Query): Query {
    return this.joined("union", other);
  }

  /** Finds the parent of each. */
  parent(): Query {
    return this.with("parent");
  }

  /** Keeps one match. The first is 0, and the last is -1. */
  nth(index: number): Query {
    return this.with("nth", String(index));
  }

  /** Gives XPath's `$name` a value. */
  bind(name: string, value: string | number | boolean): Query {
    return new Query({ ...this.source, variables: { ...this.source.variables, [name]: value } });
  }

  /** The query, to be run by sxd-xpath alone. That is much slower, and is the reference for the index. */
  withoutIndex(): Query {
    return new Query({ ...this.source, without_index: true });
  }

  /** The locator that selects exactly the same: CSS where that is exact, and else XPath, unless `to` says. */
  translate(options: TranslateOptions & { readonly to?: "auto" | "css" | "xpath" | "playwright" } = {}): Translation {
    known(options, "to", "strict", "relative", "xml");
    const chosen = (["strict", "relative", "xml"] as const).filter((option) => options[option]);
    return ask({ call: "translate", query: this.source, to: options.to ?? "auto", options: chosen });
  }

  /** The XPath 1.0 that selects exactly the same. If there is none, an `ElkweriError` says why. */
  toXPath(options?: TranslateOptions): string {
    return this.translate({ ...options, to: "xpath" }).result;
  }

  /** The CSS selector for exactly the same elements. If there is none, an `ElkweriError` says why. */
  toCss(options?: TranslateOptions): string {
    return this.translate({ ...options, to: "css" }).result;
  }

  /** The locator of Playwright's for the same elements, without `page.`. */
  toPlaywright(options?: TranslateOptions): string {
    return this.translate({ ...options, to: "playwright" }).result;
  }

  /** The query's text. */
  toString(): string {
    return this.source.text;
  }
}

/** Finds the elements with this ARIA role, written or implied, that are not hidden. The options are Playwright's. */
export function role(name: string, options: States & Exactness & { readonly name?: Text } = {}): Query {
  const { name: wanted, exact, ...states } = known(options, "name", "exact", ...STATES);
  const query = Query.parse(built(null, "role", name)).state(states);
  return wanted === undefined ? query : query.byName(wanted, { exact });
}

/** Finds every element, for the methods that narrow it down. */
export function any(): Query {
  return Query.parse("x");
}

/** Finds the controls with a label of this text, and any element with this `aria-label`. */
export function label(text: string): Query {
  return Query.parse(built(null, "labelled", text));
}

/** Finds the elements of this name. */
export function tag(name: string): Query {
  return Query.parse(built(null, "tag", name));
}
