/** Assertions that retry until they hold. */

import type { WebDriver } from "selenium-webdriver";
import { known } from "./core";
import { Locator, sent, type Waiting } from "./locator";
import { isPattern, type Text } from "./query";

export interface Comparing extends Waiting {
  /** If it is set, it also overrules the flag of a regular expression. */
  readonly ignoreCase?: boolean;
}

interface Claim {
  readonly that: string;
  readonly not: boolean;
  readonly wanted?: unknown;
  readonly name?: string;
  readonly checked?: boolean;
  readonly ignore_case?: boolean;
}

async function claim(locator: Locator, { wanted, ...rest }: Claim, options?: Waiting): Promise<void> {
  await locator.ask(
    { call: "expect", ...rest, wanted: Array.isArray(wanted) ? wanted.map(sent) : sent(wanted) },
    options,
  );
}

async function compare(locator: Locator, compared: Claim, options: Comparing = {}): Promise<void> {
  const { ignoreCase, timeout } = known(options, "ignoreCase", "timeout");
  await claim(locator, { ...compared, ignore_case: ignoreCase }, { timeout });
}

/** Made by `expect`. One that does not hold in time throws Node's `AssertionError`, with what it saw. */
export class Assertions {
  readonly #locator: Locator;
  readonly #isNegated: boolean;

  /** @internal */
  constructor(locator: Locator, isNegated: boolean) {
    this.#locator = locator;
    this.#isNegated = isNegated;
  }

  #that(that: string, wanted: unknown, options?: Waiting, name = ""): Promise<void> {
    return claim(this.#locator, { that, not: this.#isNegated, name, wanted }, options);
  }

  #compare(that: string, wanted: unknown, options?: Comparing, name = ""): Promise<void> {
    return compare(this.#locator, { that, not: this.#isNegated, name, wanted }, options);
  }

  /** The opposite assertions. */
  get not(): Assertions {
    return new Assertions(this.#locator, !this.#isNegated);
  }

  /** It has so many matches. */
  toHaveCount(count: number, options?: Waiting): Promise<void> {
    return this.#that("count", count, options);
  }

  /** It has the attribute, and with that value if one is given. */
  toHaveAttribute(name: string, options: Waiting): Promise<void>;
  toHaveAttribute(name: string, wanted?: Text, options?: Comparing): Promise<void>;
  toHaveAttribute(name: string, second?: Text | Waiting, options?: Comparing): Promise<void> {
    const isOptions = typeof second === "object" && second !== null && !isPattern(second) && !Array.isArray(second);
    return isOptions
      ? this.#that("attribute", undefined, second, name)
      : this.#compare("attribute", second, options, name);
  }

  /** It has one match, which has an area and is not hidden by its style. */
  toBeVisible(options?: Waiting): Promise<void> {
    return this.#that("visible", undefined, options);
  }

  /** It has no match, or one that is not visible. */
  toBeHidden(options?: Waiting): Promise<void> {
    return this.#that("hidden", undefined, options);
  }

  /** It has one match. */
  toBeAttached(options?: Waiting): Promise<void> {
    return this.#that("attached", undefined, options);
  }

  /** It is not disabled, by itself, a field set or ARIA. */
  toBeEnabled(options?: Waiting): Promise<void> {
    return this.#that("enabled", undefined, options);
  }

  /** It is not enabled. */
  toBeDisabled(options?: Waiting): Promise<void> {
    return this.#that("disabled", undefined, options);
  }

  /** It is an enabled field that is not read-only. */
  toBeEditable(options?: Waiting): Promise<void> {
    return this.#that("editable", undefined, options);
  }

  /** It is a checkbox, radio button or switch that is checked, or with `checked: false` is not. */
  async toBeChecked(options: Waiting & { readonly checked?: boolean } = {}): Promise<void> {
    const { checked, timeout } = known(options, "checked", "timeout");
    await claim(this.#locator, { that: "checked", not: this.#isNegated, checked }, { timeout });
  }

  /** It has the focus. */
  toBeFocused(options?: Waiting): Promise<void> {
    return this.#that("focused", undefined, options);
  }

  /** Its whole text is this, whatever its white space. A list is for several matches in their order. */
  toHaveText(wanted: Text | readonly Text[], options?: Comparing): Promise<void> {
    return this.#compare("text", wanted, options);
  }

  /** Its text contains this. A list is for several matches in their order. */
  toContainText(wanted: Text | readonly Text[], options?: Comparing): Promise<void> {
    return this.#compare("contain_text", wanted, options);
  }

  /** The field holds this now. */
  toHaveValue(wanted: Text, options?: Waiting): Promise<void> {
    return this.#that("value", wanted, options);
  }

  /** It is a `<select multiple>` in which just the options with these values are selected. */
  toHaveValues(wanted: readonly Text[], options?: Waiting): Promise<void> {
    return this.#that("values", wanted, options);
  }

  /** Its whole class attribute is this. A list is for several matches in their order. */
  toHaveClass(wanted: Text | readonly Text[], options?: Waiting): Promise<void> {
    return this.#that("class", wanted, options);
  }

  /** It has each of these classes. A list is for several matches in their order. */
  toContainClass(wanted: string | readonly string[], options?: Waiting): Promise<void> {
    return this.#that("contain_class", wanted, options);
  }

  /** Its computed style has this value. */
  toHaveCSS(name: string, wanted: Text, options?: Waiting): Promise<void> {
    return this.#that("css", wanted, options, name);
  }

  /** The same as `toHaveCSS`. */
  toHaveCss(name: string, wanted: Text, options?: Waiting): Promise<void> {
    return this.#that("css", wanted, options, name);
  }

  /** A screen reader calls it this. */
  toHaveAccessibleName(wanted: Text, options?: Comparing): Promise<void> {
    return this.#compare("accessible_name", wanted, options);
  }

  /** Its roles, names and states fit this template, which is written as for Playwright. */
  toMatchAriaSnapshot(template: string, options?: Waiting): Promise<void> {
    return this.#that("aria_snapshot", template, options);
  }
}

/** Made by `expect` of a driver. */
export class PageAssertions {
  readonly #page: Locator;
  readonly #isNegated: boolean;

  /** @internal */
  constructor(page: Locator, isNegated: boolean) {
    this.#page = page;
    this.#isNegated = isNegated;
  }

  /** The opposite assertions. */
  get not(): PageAssertions {
    return new PageAssertions(this.#page, !this.#isNegated);
  }

  /** Its whole address is this. */
  toHaveURL(wanted: Text, options?: Comparing): Promise<void> {
    return compare(this.#page, { that: "url", not: this.#isNegated, wanted }, options);
  }

  /** Its whole title is this, whatever its white space. */
  toHaveTitle(wanted: Text, options?: Comparing): Promise<void> {
    return compare(this.#page, { that: "title", not: this.#isNegated, wanted }, options);
  }
}

/** The assertions about a locator. Each waits as long as the locator does. */
export function expect(locator: Locator): Assertions;
/** The assertions about the driver's page. Each waits up to five seconds. */
export function expect(driver: WebDriver): PageAssertions;
export function expect(subject: Locator | WebDriver): Assertions | PageAssertions {
  if (subject instanceof Locator) return new Assertions(subject, false);
  if (typeof subject?.switchTo !== "function") throw new TypeError("`expect` takes what `locate` gives, or a driver");
  return new PageAssertions(new Locator({ context: subject, links: [] }, 5000), false);
}
