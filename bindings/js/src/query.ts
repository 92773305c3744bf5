import { ask, type Warning } from "./core";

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
  readonly to: "css" | "xpath";
  readonly result: string;
  readonly warnings: readonly Warning[];
  /** The source code of a Selenium locator in each language. It is empty if the result is no locator. */
  readonly locators: Readonly<Partial<Record<"python" | "java" | "js" | "csharp" | "rust", string>>>;
}

/** @internal */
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

/** A query in any of the four languages. It never changes. A text that is passed to a method is never parsed. */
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

  private with(method: string, ...values: string[]): Query {
    return new Query({ ...this.source, text: built(this.source, method, ...values) });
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

  /** Finds the other query's matches within this one's. Both must be in the combinator language. */
  descendant(other: Query): Query {
    return this.with("descendant", built(sourceOf(other), "itself"));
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
  translate(options: TranslateOptions & { readonly to?: "auto" | "css" | "xpath" } = {}): Translation {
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

  /** The query's text. */
  toString(): string {
    return this.source.text;
  }
}

/** Finds the elements with this ARIA role, written or implied, that are not hidden. */
export function role(name: string): Query {
  return Query.parse(built(null, "role", name));
}

/** Finds the controls with a label of this text, and any element with this `aria-label`. */
export function label(text: string): Query {
  return Query.parse(built(null, "labelled", text));
}

/** Finds the elements of this name. */
export function tag(name: string): Query {
  return Query.parse(built(null, "tag", name));
}
