/** Assertions that retry until they hold. */

import { Locator, type Waiting } from "./locator";
import { isPattern, type Text } from "./query";

function described(wanted: unknown): unknown {
  if (Array.isArray(wanted)) return wanted.map(described);
  return isPattern(wanted) ? { pattern: wanted.source, flags: wanted.flags } : wanted;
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

  async #that(that: string, wanted: unknown, options?: Waiting, name = ""): Promise<void> {
    await this.#locator.ask({ call: "expect", that, not: this.#isNegated, name, wanted: described(wanted) }, options);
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
  toHaveAttribute(name: string, wanted?: Text, options?: Waiting): Promise<void> {
    return this.#that("attribute", wanted, options, name);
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

  /** It is a checked checkbox, radio button or switch. */
  toBeChecked(options?: Waiting): Promise<void> {
    return this.#that("checked", undefined, options);
  }

  /** It has the focus. */
  toBeFocused(options?: Waiting): Promise<void> {
    return this.#that("focused", undefined, options);
  }

  /** Its whole text is this, whatever its white space. A list is for several matches in their order. */
  toHaveText(wanted: Text | readonly Text[], options?: Waiting): Promise<void> {
    return this.#that("text", wanted, options);
  }

  /** Its text contains this. A list is for several matches in their order. */
  toContainText(wanted: Text | readonly Text[], options?: Waiting): Promise<void> {
    return this.#that("contain_text", wanted, options);
  }

  /** The field holds this now. */
  toHaveValue(wanted: Text, options?: Waiting): Promise<void> {
    return this.#that("value", wanted, options);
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
  toHaveCss(name: string, wanted: Text, options?: Waiting): Promise<void> {
    return this.#that("css", wanted, options, name);
  }

  /** A screen reader calls it this. */
  toHaveAccessibleName(wanted: Text, options?: Waiting): Promise<void> {
    return this.#that("accessible_name", wanted, options);
  }
}

/** The assertions about a locator. Each waits as long as the locator does. */
export function expect(locator: Locator): Assertions {
  if (!(locator instanceof Locator)) throw new TypeError("`expect` takes what `locate` gives");
  return new Assertions(locator, false);
}
