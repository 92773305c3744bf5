/** A locator that searches anew at each use, and waits until it can act. */

import { resolve } from "node:path";
import { By, type WebElement } from "selenium-webdriver";
import { ask, known } from "./core";
import { type Query, type Source, sourceOf } from "./query";
import { type Context, described, run, type Way } from "./task";

export interface Waiting {
  /** In milliseconds. */
  readonly timeout?: number;
}

/** An option of a `<select>`. A string is its value or its label. */
export type Choice = string | { readonly value: string } | { readonly label: string } | { readonly index: number };

function written(query: Query | By): Source {
  return query instanceof By ? ask({ call: "by", by: query.using, value: query.value }) : sourceOf(query);
}

/** Made by `locate`. A wait that runs out throws Selenium's `TimeoutError`, with the explanation. */
export class Locator {
  readonly #way: Way;
  readonly #timeout: number;

  /** @internal */
  constructor(way: Way, timeout: number) {
    this.#way = way;
    this.#timeout = timeout;
  }

  #then(link: Way["links"][number]): Locator {
    return new Locator({ ...this.#way, links: [...this.#way.links, link] }, this.#timeout);
  }

  async #run<T>(call: object, options: Waiting = {}, ...targets: Way[]): Promise<[T, WebElement[]]> {
    const { timeout = this.#timeout } = known(options, "timeout");
    return run([this.#way, ...targets], { ...call, timeout: Math.min(timeout, 1e12) / 1000 });
  }

  /** @internal */
  async ask<T>(call: object, options?: Waiting): Promise<T> {
    const [value] = await this.#run<T>(call, options);
    return value === null && !("name" in call) ? (undefined as T) : value;
  }

  /** A locator for the query within this one's matches. */
  locate(query: Query | By): Locator {
    return this.#then(written(query));
  }

  /** A locator for the first match. */
  first(): Locator {
    return this.nth(0);
  }

  /** A locator for the last match. */
  last(): Locator {
    return this.nth(-1);
  }

  /** A locator for one match. The first is 0, and the last is -1. */
  nth(index: number): Locator {
    if (!Number.isInteger(index)) throw new TypeError("expected a whole number");
    return this.#then(index);
  }

  /** The page within the one match, which is a frame of any origin. After each call, the driver is back where it was. */
  frame(): Pick<Locator, "locate"> {
    return { locate: (query) => this.#then("frame").locate(query) };
  }

  /** Drags it to the other locator's one match. */
  async dragTo(target: Locator, options?: Waiting): Promise<void> {
    await this.#run({ call: "drag_to", target: described(target.#way) }, options, target.#way);
  }

  /** Selects just these options, once they are there, and gives their values. */
  selectOption(choices: Choice | readonly Choice[], options?: Waiting): Promise<string[]> {
    const all = [choices].flat().map((own) => (typeof own === "string" ? { any: own } : own));
    return this.ask({ call: "select_option", options: all }, options);
  }

  /** Gives a file field just these files, even if it is hidden or the browser is on another machine. */
  setInputFiles(files: string | readonly string[], options?: Waiting): Promise<void> {
    return this.ask({ call: "set_input_files", files: [files].flat().map((own) => resolve(own)) }, options);
  }

  /** Clicks the one match, once it is shown, enabled, still and not covered. */
  click(options?: Waiting): Promise<void> {
    return this.ask({ call: "click" }, options);
  }

  /** Double-clicks it, once it can be clicked. */
  dblclick(options?: Waiting): Promise<void> {
    return this.ask({ call: "dblclick" }, options);
  }

  /** Moves the pointer over it, once it is shown, still and not covered. */
  hover(options?: Waiting): Promise<void> {
    return this.ask({ call: "hover" }, options);
  }

  /** Clicks a checkbox, a radio button or a switch unless it is checked, and waits until it is. */
  check(options?: Waiting): Promise<void> {
    return this.ask({ call: "check", checked: true }, options);
  }

  /** Clicks a checkbox or a switch if it is checked, and waits until it is not. */
  uncheck(options?: Waiting): Promise<void> {
    return this.ask({ call: "check", checked: false }, options);
  }

  /** Replaces its text, once it is shown and can be edited. No character acts as a key. */
  fill(text: string, options?: Waiting): Promise<void> {
    return this.ask({ call: "fill", text }, options);
  }

  /** Fills it with nothing. */
  clear(options?: Waiting): Promise<void> {
    return this.ask({ call: "fill", text: "" }, options);
  }

  /** Gives it the focus, and presses a key such as `Enter` or `Shift+Tab`. */
  press(key: string, options?: Waiting): Promise<void> {
    return this.ask({ call: "press", key }, options);
  }

  /** Gives it the focus, and presses a key for each character. */
  pressSequentially(text: string, options?: Waiting): Promise<void> {
    return this.ask({ call: "press_sequentially", text }, options);
  }

  /** Gives it the focus. */
  focus(options?: Waiting): Promise<void> {
    return this.ask({ call: "focus" }, options);
  }

  /** Takes the focus from it. */
  blur(options?: Waiting): Promise<void> {
    return this.ask({ call: "blur" }, options);
  }

  /** The text of the one match, as Selenium reads it. */
  text(options?: Waiting): Promise<string> {
    return this.ask({ call: "text" }, options);
  }

  /** What the field holds now. */
  inputValue(options?: Waiting): Promise<string> {
    return this.ask({ call: "input_value" }, options);
  }

  /** The attribute as the markup has it, or null. */
  getAttribute(name: string, options?: Waiting): Promise<string | null> {
    return this.ask({ call: "get_attribute", name }, options);
  }

  /** Whether it has a match that is shown now. */
  isVisible(options?: Waiting): Promise<boolean> {
    return this.ask({ call: "is_visible" }, options);
  }

  /** Whether the one match is enabled now. */
  isEnabled(options?: Waiting): Promise<boolean> {
    return this.ask({ call: "is_enabled" }, options);
  }

  /** Whether the one match is checked now. */
  isChecked(options?: Waiting): Promise<boolean> {
    return this.ask({ call: "is_checked" }, options);
  }

  /** The one match, for the rest of Selenium's calls. */
  async element(options?: Waiting): Promise<WebElement> {
    return (await this.#run({ call: "element" }, options))[1][0];
  }

  /** The matches now. */
  async all(options?: Waiting): Promise<WebElement[]> {
    return (await this.#run({ call: "all" }, options))[1];
  }

  /** How many matches there are now. */
  count(options?: Waiting): Promise<number> {
    return this.ask({ call: "count" }, options);
  }

  /** Waits until no match is shown. */
  waitUntilGone(options?: Waiting): Promise<void> {
    return this.ask({ call: "wait_until_gone" }, options);
  }
}

/** A locator from a driver, an element or a shadow root. Each of its waits lasts up to `timeout` milliseconds. */
export function locate(context: Context, query: Query | By, options: Waiting = {}): Locator {
  return new Locator({ context, links: [written(query)] }, known(options, "timeout").timeout ?? 5000);
}
