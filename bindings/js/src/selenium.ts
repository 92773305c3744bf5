/** Queries in selenium-webdriver, which must be among the program's own dependencies. */

import { error, Key, type WebElement, WebElementPromise } from "selenium-webdriver";
import { type Query, type Source, sourceOf } from "./query";
import { type Context, type Goal, type Outcome, pause, Search } from "./search";

/**
 * An empty list that explains itself. Selenium does not tell a locator whether one element or all are wanted.
 * For one, it reads the first item, and would throw a `TypeError` if there were none.
 */
function miss(search: Search): WebElement[] {
  const refuse = async (): Promise<never> => {
    throw new error.NoSuchElementError(await search.explain());
  };
  const first = { get: () => new WebElementPromise(search.driver, refuse()) };
  return Object.setPrototypeOf([], Object.create(Array.prototype, { 0: first }) as object) as WebElement[];
}

/** A locator for any query, for `findElement`, `findElements` and `until`. A miss is explained from the live page. */
export function by(query: Query): (context: Context) => Promise<WebElement[]> {
  const chain = [sourceOf(query)];
  return async (context) => {
    const search = new Search(context, chain, "find");
    const found = await search.matches();
    return found.length > 0 ? found : miss(search);
  };
}

/** The driver throws each of these before it acts, so trying again never acts twice. */
const REFUSALS = [
  error.StaleElementReferenceError,
  error.ElementClickInterceptedError,
  error.ElementNotInteractableError,
];

/** Searches anew at each use. A wait that runs out throws Selenium's `TimeoutError`, with the explanation. */
export class Locator {
  readonly #context: Context;
  readonly #chain: readonly Source[];
  readonly #timeout: number;

  /** @internal */
  constructor(context: Context, chain: readonly Source[], timeout: number) {
    this.#context = context;
    this.#chain = chain;
    this.#timeout = timeout;
  }

  async #when<T>(goal: Goal, act: (outcome: Outcome) => T | Promise<T>): Promise<T> {
    const search = new Search(this.#context, this.#chain, goal);
    const deadline = performance.now() + this.#timeout;
    for (;;) {
      const outcome = await search.attempt();
      let awaited = outcome.awaited;
      try {
        if (!awaited) return await act(outcome);
      } catch (refusal) {
        if (!REFUSALS.some((kind) => refusal instanceof kind)) throw refusal;
        awaited = `the browser to accept the action (${(refusal as Error).message})`;
      }
      if (!(performance.now() < deadline)) {
        throw new error.TimeoutError(`waited ${this.#timeout} ms for ${awaited}\n\n${await search.explain()}`.trim());
      }
      await pause();
    }
  }

  /** Clicks the one match, once it is shown, enabled, still and not covered. */
  click(): Promise<void> {
    return this.#when("click", ({ found: [element], by_pointer }) =>
      by_pointer
        ? element.getDriver().actions().move({ origin: element, duration: 0 }).click().perform()
        : element.click(),
    );
  }

  /** Replaces the text of the one match, once it is shown, can be edited and is not covered. */
  fill(text: string): Promise<void> {
    return this.#when("fill", async ({ found: [element], selecting_keys }) => {
      await (selecting_keys ? element.sendKeys(selecting_keys) : element.clear());
      await element.sendKeys(selecting_keys && text === "" ? Key.BACK_SPACE : text);
    });
  }

  /** The text of the one match, as Selenium reads it. */
  text(): Promise<string> {
    return this.#when("one", ({ found }) => found[0].getText());
  }

  /** The one match, for the rest of Selenium's calls. */
  element(): Promise<WebElement> {
    return this.#when("one", ({ found }) => found[0]);
  }

  /** The matches now. */
  all(): Promise<WebElement[]> {
    return this.#when("all", ({ found }) => found);
  }

  /** How many matches there are now. */
  async count(): Promise<number> {
    return (await this.all()).length;
  }

  /** A locator for the query within this one's matches. */
  locate(query: Query): Locator {
    return new Locator(this.#context, [...this.#chain, sourceOf(query)], this.#timeout);
  }

  /** Waits until no match is shown. */
  waitUntilGone(): Promise<void> {
    return this.#when("gone", () => undefined);
  }
}

/** A locator from a driver, an element or a shadow root. Each of its waits lasts up to `timeout` milliseconds. */
export function locate(context: Context, query: Query, { timeout = 5000 }: { timeout?: number } = {}): Locator {
  return new Locator(context, [sourceOf(query)], timeout);
}
