/** Queries in selenium-webdriver, which must be among the program's own dependencies. */

import { error, type WebElement, WebElementPromise } from "selenium-webdriver";
import { type Query, sourceOf } from "./query";
import { run } from "./task";
import { type Context, driverOf, type Way } from "./way";

export { type Assertions, type Comparing, expect, type PageAssertions } from "./assertions";
export { type Choice, type Clicking, type Filtering, locate, Locator, type RoleOptions } from "./locator";
export { type Scope, type Waiting } from "./locator";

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
  const links = [{ query: sourceOf(query) }];
  return async (context) => {
    const [, found] = await run([{ context, links }], { call: "find_all" });
    return found.length > 0 ? found : miss({ context, links });
  };
}
