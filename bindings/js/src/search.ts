/** Runs the core's live search: it hands out scripts, and the driver executes them. */

import { By, error, WebDriver, WebElement } from "selenium-webdriver";
import type { ShadowRoot } from "selenium-webdriver/lib/webdriver";
import { ask } from "./core";
import type { Source } from "./query";

export type Context = WebDriver | WebElement | ShadowRoot;
export type Goal = "find" | "click" | "fill" | "one" | "all" | "gone";

/** The matches, and what the core says of them. */
export interface Outcome {
  found: WebElement[];
  /** What must happen before the goal is met. */
  awaited?: string | null;
  by_pointer?: boolean;
  selecting_keys?: string | null;
  /** Whether the driver searched, and so has had its implicit wait. */
  hasWaited?: boolean;
}

type Step =
  | { step: "script"; script: string }
  | { step: "driver"; by: string; value: string }
  | ({ step: "found" | "wait"; elements?: number[] } & Omit<Outcome, "found">);

/** An element that the page drops during a script is gone at the next try. A stale start stays stale. */
const STALE_TRIES = 20;
const PAUSE_MILLISECONDS = 50;
/** WebDriver's name for a shadow root. Selenium sends one to a script as its bare id. */
const SHADOW_KEY = "shadow-6066-11e4-a52e-4f735466cecf";

export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
}

/** One search, which can be tried any number of times. */
export class Search {
  readonly driver: WebDriver;
  readonly #kind: "driver" | "element" | "shadow";

  constructor(
    private readonly context: Context,
    private readonly chain: readonly Source[],
    private readonly goal: Goal,
  ) {
    if (context instanceof WebElement) [this.driver, this.#kind] = [context.getDriver(), "element"];
    else if ("executeScript" in context) [this.driver, this.#kind] = [context, "driver"];
    // A shadow root has no public way to its driver.
    else [this.driver, this.#kind] = [(context as unknown as { driver_: WebDriver }).driver_, "shadow"];
  }

  #core<T>(reply: string | null, explain: boolean): T {
    return ask({ call: "live", chain: this.chain, context: this.#kind, goal: this.goal, reply, explain });
  }

  async #execute(script: string): Promise<[reply: string, carried: WebElement[]]> {
    let start: unknown = this.#kind === "driver" ? null : this.context;
    if (this.#kind === "shadow") start = { [SHADOW_KEY]: await (this.context as ShadowRoot).getId() };
    for (let tries = 1; ; tries++) {
      try {
        return await this.driver.executeScript(script, start);
      } catch (failure) {
        // A script also fails if the browser goes to another page meanwhile.
        const passes = failure instanceof error.JavascriptError || failure instanceof error.StaleElementReferenceError;
        if (!passes || tries === STALE_TRIES) throw failure;
      }
    }
  }

  async attempt(): Promise<Outcome> {
    let step = this.#core<Step>(null, false);
    let carried: WebElement[] = [];
    while (step.step === "script") {
      const [reply, elements] = await this.#execute(step.script);
      [step, carried] = [this.#core<Step>(reply, false), elements];
    }
    if (step.step === "driver") {
      return { found: await this.context.findElements(new By(step.by, step.value)), hasWaited: true };
    }
    return { ...step, found: (step.elements ?? []).map((place) => carried[place]) };
  }

  /** The matches, once there is any or the driver's implicit wait is over. */
  async matches(): Promise<WebElement[]> {
    const started = performance.now();
    let outcome = await this.attempt();
    if (outcome.found.length === 0 && !outcome.hasWaited) {
      const deadline = started + ((await this.driver.manage().getTimeouts()).implicit ?? 0);
      while (outcome.found.length === 0 && performance.now() < deadline) {
        await pause();
        outcome = await this.attempt();
      }
    }
    return outcome.found;
  }

  /** Why the page does not have the matches that the goal needs. */
  async explain(): Promise<string> {
    const [reply] = await this.#execute(this.#core(null, true));
    return this.#core(reply, true);
  }
}
