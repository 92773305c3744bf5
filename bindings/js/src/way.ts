/** Where a locator starts, and the links that lead from there to its elements. */

import { type WebDriver, WebElement } from "selenium-webdriver";
import type { ShadowRoot } from "selenium-webdriver/lib/webdriver";
import type { Source } from "./query";

export type Context = WebDriver | WebElement | ShadowRoot;

/** Without links, it stands for the page itself. */
export interface Way {
  readonly context: Context;
  readonly links: readonly Link[];
}

/** A number is a place among the matches. */
export type Link =
  | { readonly query: Source }
  | { readonly by: { readonly strategy: string; readonly value: string } }
  | { readonly get_by: { readonly method: string; readonly argument: unknown; readonly options: object } }
  | { readonly filter: { readonly options: object; readonly has?: Way; readonly hasNot?: Way } }
  | number
  | "frame";

export const kindOf = (context: Context) =>
  context instanceof WebElement ? "element" : "executeScript" in context ? "driver" : "shadow";

export function driverOf(context: Context): WebDriver {
  if (context instanceof WebElement) return context.getDriver();
  // A shadow root has no public way to its driver.
  return "executeScript" in context ? context : (context as unknown as { driver_: WebDriver }).driver_;
}

function describedLink(link: Link): unknown {
  if (typeof link !== "object") return link;
  if ("query" in link) return "query";
  if (!("filter" in link)) return link;
  const { options, has, hasNot } = link.filter;
  return { filter: { options, has: has?.links.map(describedLink), has_not: hasNot?.links.map(describedLink) } };
}

/** As the core takes it. */
export function described({ context, links }: Way): object {
  return { context: kindOf(context), links: links.map(describedLink) };
}

/** In the order in which the core takes them. */
export function queriesOf(way?: Way): Source[] {
  return (way?.links ?? []).flatMap((link) => {
    if (typeof link !== "object") return [];
    if ("filter" in link) return [...queriesOf(link.filter.has), ...queriesOf(link.filter.hasNot)];
    return "query" in link ? [link.query] : [];
  });
}
