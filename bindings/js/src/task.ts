/** The loop that runs the core's conversation: it hands out commands, and the driver executes them. */

import { readFile, stat } from "node:fs/promises";
import { AssertionError } from "node:assert";
import { By, error, type WebDriver, type WebElement } from "selenium-webdriver";
import { Command } from "selenium-webdriver/lib/command";
import type { ShadowRoot } from "selenium-webdriver/lib/webdriver";
import { ask } from "./core";
import { type Context, described, driverOf, kindOf, queriesOf, type Way } from "./way";

interface Step {
  next: "send" | "sleep" | "done" | "fail";
  command: string;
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
  milliseconds: number;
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
/** For each session that is busy, the end of the last turn that was asked for. */
const lastTurns = new Map<string, Promise<unknown>>();

/** A driver has one current frame, so calls that overlap take turns on it. */
async function inTurn<T>(driver: WebDriver, work: () => Promise<T>): Promise<T> {
  const session = (await driver.getSession()).getId();
  const turn = (lastTurns.get(session) ?? Promise.resolve()).then(work, work);
  lastTurns.set(session, turn);
  try {
    return await turn;
  } finally {
    if (lastTurns.get(session) === turn) lastTurns.delete(session);
  }
}

async function forScript(node: Context | undefined): Promise<unknown> {
  return node && kindOf(node) === "shadow" ? { [SHADOW_KEY]: await (node as ShadowRoot).getId() } : (node ?? null);
}

async function execute(step: Step, driver: WebDriver, nodes: Map<string | null, Context>): Promise<object> {
  const [start, element] = [nodes.get(step.start), nodes.get(step.element) as WebElement];
  const carrying = async (value: unknown, all: WebElement[]) => {
    const elements = await Promise.all(all.map((found) => found.getId()));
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
    set_implicit_wait: () => driver.manage().setTimeouts({ implicit: step.milliseconds }),
    url: () => driver.getCurrentUrl(),
    title: () => driver.getTitle(),
    is_folder: async () => (await stat(step.path).catch(() => undefined))?.isDirectory(),
    read: () => readFile(step.path, "base64"),
  };
  if (step.command === "find")
    return carrying(null, await (start ?? driver).findElements(new By(step.by, step.value as string)));
  if (step.command !== "script") return { value: await commands[step.command]() };
  const given = step.elements?.map((id) => nodes.get(id));
  const both = await driver.executeScript<[string, WebElement[]] | null>(step.script, await forScript(start), given);
  return both ? carrying(...both) : {};
}

/** The value and the elements that the call gives. The second way is the target of a drag. */
export async function run<T>(ways: readonly Way[], call: object): Promise<[value: T, elements: WebElement[]]> {
  if (/^([23]\.|4\.1?\d\.)/.test(version))
    throw new Error(`elkweri needs selenium-webdriver 4.20 or later, and this is ${version}`);
  const nodes = new Map<string | null, Context>(ways.map((way, place) => [place ? "target" : "start", way.context]));
  const [task, started, driver] = [++tasks, performance.now(), driverOf(ways[0].context)];
  const errors = new Map<string, Error>();
  const resume = (reply: object) =>
    ask<Step>({ call: "resume", task, reply, seconds: (performance.now() - started) / 1000 });
  const replyTo = (step: Step) =>
    execute(step, driver, nodes).catch((cause: Error) => {
      errors.set(cause.message, cause);
      return { error: cause.name, message: cause.message, foreign: !(cause instanceof error.WebDriverError) };
    });
  const request = { path: described(ways[0]), ...call };
  let step = ask<Step>({ call: "begin", task, queries: ways.flatMap(queriesOf), request });
  while (step.next === "send" || step.next === "sleep") {
    if (step.next === "sleep") await new Promise((resolve) => setTimeout(resolve, 1000 * step.seconds));
    await inTurn(driver, async () => {
      if (step.next === "sleep") step = resume({});
      while (step.next === "send") step = resume(await replyTo(step));
    });
  }
  if (step.next === "done") return [step.value as T, (step.elements ?? []).map((id) => nodes.get(id) as WebElement)];
  if (step.kind !== "driver") throw FAILURES[step.kind](step.message);
  throw errors.get(step.message) ?? new error.WebDriverError(step.message);
}
