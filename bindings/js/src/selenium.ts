/** Queries in selenium-webdriver, which must be among the program's own dependencies. */

import { error, type WebElement, WebElementPromise } from "selenium-webdriver";
import { type Query, sourceOf } from "./query";
import { type Context, driverOf, run, type Way } from "./task";

export { type Assertions, expect } from "./assertions";
export { type Choice, locate, Locator, type Waiting } from "./locator";

/**
 * An empty list that explains itself. Selenium does not tell a locator whether one element or all are wanted.
 * For one, it reads the first item, and would throw a `TypeError` if there were none.
 */
function miss(way: Way): WebElement[] {
  const refuse = async (): Promise<never> => {
    throw new error.NoSuchElementError((await run<string>([way], { call: "explain" }))[0]);
  };
  const first = { get: () => new WebElementPromise(driverOf(way.context), refuse()) };
  return Object.setPrototypeOf([], Object.create(Array.prototype, { 0: first }) as object) as WebElement[];
}

/** A locator for any query, for `findElement`, `findElements` and `until`. A miss is explained from the live page. */
export function by(query: Query): (context: Context) => Promise<WebElement[]> {
  const links = [sourceOf(query)];
  return async (context) => {
    const [, found] = await run([{ context, links }], { call: "find_all" });
    return found.length > 0 ? found : miss({ context, links });
  };
}
