/** The loop that runs the core's conversation: it hands out commands, and the driver executes them. */

import { readFile } from "node:fs/promises";
import { AssertionError } from "node:assert";
import { By, error, WebDriver, WebElement } from "selenium-webdriver";
import { Command } from "selenium-webdriver/lib/command";
import type { ShadowRoot } from "selenium-webdriver/lib/webdriver";
import { ask } from "./core";
import type { Source } from "./query";

export type Context = WebDriver | WebElement | ShadowRoot;

/** Where a locator starts, and its queries, places and frames. */
export interface Way {
  readonly context: Context;
  readonly links: readonly (Source | number | "frame")[];
}

interface Step {
  next: "send" | "sleep" | "done" | "fail";
  command?: string;
  kind: keyof typeof FAILURES | "driver";
  start: string | null;
  element: string | null;
  elements?: string[];
  script: string;
  by: string;
  value: unknown;
  text: string;
  path: string;
  actions: unknown;
  seconds: number;
  message: string;
}

const FAILURES = {
  timeout: (message: string) => new error.TimeoutError(message),
  assertion: (message: string) => new AssertionError({ message }),
  missing: (message: string) => new error.NoSuchElementError(message),
  refused: (message: string) => new error.InvalidElementStateError(message),
  alert: (message: string) => new error.UnexpectedAlertOpenError(message),
};
/** WebDriver's name for a shadow root. Selenium sends one to a script as its bare id. */
const SHADOW_KEY = "shadow-6066-11e4-a52e-4f735466cecf";
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { version } = require("selenium-webdriver/package.json") as { version: string };
let tasks = 0;

const kindOf = (context: Context) =>
  context instanceof WebElement ? "element" : "executeScript" in context ? "driver" : "shadow";

export function driverOf(context: Context): WebDriver {
  if (context instanceof WebElement) return context.getDriver();
  // A shadow root has no public way to its driver.
  return "executeScript" in context ? context : (context as unknown as { driver_: WebDriver }).driver_;
}

export function described({ context, links }: Way): object {
  return { context: kindOf(context), links: links.map((link) => (typeof link === "object" ? "query" : link)) };
}

async function execute(step: Step, context: Context, nodes: Map<string | null, unknown>): Promise<object> {
  const [driver, element] = [driverOf(context), nodes.get(step.element) as WebElement];
  const carrying = async (value: unknown, all: WebElement[]) => {
    const elements = await Promise.all(all.map((own) => own.getId()));
    elements.forEach((id, place) => nodes.set(id, all[place]));
    return { value, elements };
  };
  const commands: Record<string, () => Promise<unknown>> = {
    click: () => element.click(),
    text: () => element.getText(),
    keys: () => element.sendKeys(step.text),
    actions: () => driver.execute(new Command("actions").setParameter("actions", step.actions)),
    frame: () => (element ? driver.switchTo().frame(element) : driver.switchTo().parentFrame()),
    window: async () => driver.switchTo().window(await driver.getWindowHandle()),
    alert: () => driver.execute(new Command("getAlertText")),
    implicit_wait: async () => (await driver.manage().getTimeouts()).implicit,
    read: () => readFile(step.path, "base64"),
    sleep: () => new Promise((resolve) => setTimeout(resolve, 1000 * step.seconds)),
  };
  if (step.command === "find") return carrying(null, await context.findElements(new By(step.by, step.value as string)));
  if (step.command !== "script") return { value: await commands[step.command ?? "sleep"]() };
  const given = step.elements?.map((id) => nodes.get(id));
  const both = await driver.executeScript<[string, WebElement[]] | null>(
    step.script,
    nodes.get(step.start) ?? null,
    given,
  );
  return both ? carrying(...both) : {};
}

/** The value and the elements that the call gives. The second way is the target of a drag. */
export async function run<T>(ways: readonly Way[], call: object): Promise<[value: T, elements: WebElement[]]> {
  if (/^([23]\.|4\.1?\d\.)/.test(version))
    throw new Error(`elkweri needs selenium-webdriver 4.20 or later, and this is ${version}`);
  const nodes = new Map<string | null, unknown>();
  for (const { context } of ways) {
    const start = kindOf(context) === "shadow" ? { [SHADOW_KEY]: await (context as ShadowRoot).getId() } : context;
    nodes.set(nodes.size ? "target" : "start", start);
  }
  const [task, started] = [++tasks, performance.now()];
  const queries = ways.flatMap((way) => way.links.filter((link) => typeof link === "object"));
  let step = ask<Step>({ call: "begin", task, queries, request: { path: described(ways[0]), ...call } });
  let failure: unknown;
  while (step.next === "send" || step.next === "sleep") {
    const reply = await execute(step, ways[0].context, nodes).catch((cause: Error) => {
      if (step.command !== "alert") failure = cause;
      return { error: cause.name, message: cause.message, foreign: !(cause instanceof error.WebDriverError) };
    });
    step = ask({ call: "resume", task, reply, seconds: (performance.now() - started) / 1000 });
  }
  if (step.next === "fail") throw step.kind === "driver" ? failure : FAILURES[step.kind](step.message);
  return [step.value as T, (step.elements ?? []).map((id) => nodes.get(id) as WebElement)];
}
