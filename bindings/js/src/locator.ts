/** A locator that searches anew at each use, and waits until it can act. */

import { resolve } from "node:path";
import { By, type WebElement } from "selenium-webdriver";
import { known } from "./core";
import { type Exactness, isPattern, type Query, sourceOf, type States, type Text } from "./query";
import { run } from "./task";
import { type Context, described, type Link, type Way } from "./way";

export interface Waiting {
  /** In milliseconds. */
  readonly timeout?: number;
}

/** An option of a `<select>`. A string is its value or its label. */
export type Choice = string | { readonly value: string } | { readonly label: string } | { readonly index: number };

export interface Clicking extends Waiting {
  readonly button?: "left" | "middle" | "right";
  /** The keys that are held meanwhile. */
  readonly modifiers?: readonly ("Alt" | "Control" | "ControlOrMeta" | "Meta" | "Shift")[];
  /** In pixels from the element's top left corner. */
  readonly position?: { readonly x: number; readonly y: number };
  /** Click even if it is disabled, moving or covered. */
  readonly force?: boolean;
}

export interface RoleOptions extends Omit<States, "visible">, Exactness {
  readonly name?: Text;
  readonly description?: Text;
  readonly includeHidden?: boolean;
}

export interface Filtering {
  readonly hasText?: Text;
  readonly hasNotText?: Text;
  /** It searches from each match. */
  readonly has?: Locator;
  readonly hasNot?: Locator;
  readonly visible?: boolean;
}

const ROLE_OPTIONS = [
  "name",
  "description",
  "exact",
  "includeHidden",
  "level",
  "checked",
  "disabled",
  "expanded",
  "pressed",
  "selected",
] as const;
/** In milliseconds. JSON cannot say infinity. */
const LONGEST = 1e12;

function written(query: Query | By): Link {
  return query instanceof By ? { by: { strategy: query.using, value: query.value } } : { query: sourceOf(query) };
}

/** A text as the core takes it. */
export function sent(value: unknown): unknown {
  return isPattern(value) ? { pattern: value.source, flags: value.flags } : value;
}

function sentOptions(options: object): object {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name, sent(value)]));
}

function wayOf(locator: Locator): Way {
  if (!(locator instanceof Locator)) throw new TypeError("expected what `locate` gives");
  return locator.way;
}

/** What can be searched within: the matches of a locator, or the page of a frame. */
export class Scope {
  /** @internal */
  readonly way: Way;
  /** @internal */
  readonly timeout: number;

  /** @internal */
  constructor(way: Way, timeout: number) {
    this.way = way;
    this.timeout = timeout;
  }

  /** @internal */
  followedBy(link: Link): Locator {
    return new Locator({ ...this.way, links: [...this.way.links, link] }, this.timeout);
  }

  #getBy(method: string, text: Text, options: object): Locator {
    if (typeof text !== "string" && !isPattern(text))
      throw new TypeError(`expected a string or a regular expression, and got ${typeof text}`);
    return this.followedBy({ get_by: { method, argument: sent(text), options: sentOptions(options) } });
  }

  /** A locator for the query within it. */
  locate(query: Query | By): Locator {
    return this.followedBy(written(query));
  }

  /** As in Playwright, the elements with this role, and with that name and those states. */
  getByRole(role: string, options: RoleOptions = {}): Locator {
    return this.#getBy("getByRole", role, known(options, ...ROLE_OPTIONS));
  }

  /** As in Playwright, the smallest elements with this text. */
  getByText(text: Text, options: Exactness = {}): Locator {
    return this.#getBy("getByText", text, known(options, "exact"));
  }

  /** As in Playwright, the elements with this label. */
  getByLabel(text: Text, options: Exactness = {}): Locator {
    return this.#getBy("getByLabel", text, known(options, "exact"));
  }

  /** As in Playwright, the fields with this `placeholder`. */
  getByPlaceholder(text: Text, options: Exactness = {}): Locator {
    return this.#getBy("getByPlaceholder", text, known(options, "exact"));
  }

  /** As in Playwright, the elements with this `alt`. */
  getByAltText(text: Text, options: Exactness = {}): Locator {
    return this.#getBy("getByAltText", text, known(options, "exact"));
  }

  /** As in Playwright, the elements with this `title`. */
  getByTitle(text: Text, options: Exactness = {}): Locator {
    return this.#getBy("getByTitle", text, known(options, "exact"));
  }

  /** As in Playwright, the elements with this whole `data-testid`. */
  getByTestId(id: Text): Locator {
    return this.#getBy("getByTestId", id, {});
  }
}

/** Made by `locate`. A wait that runs out throws Selenium's `TimeoutError`, with the explanation. */
export class Locator extends Scope {
  async #run<T>(call: object, options: Waiting = {}, ...targets: Way[]): Promise<[T, WebElement[]]> {
    const { timeout = this.timeout } = known(options, "timeout");
    return run([this.way, ...targets], { ...call, timeout: Math.min(timeout, LONGEST) / 1000 });
  }

  /** @internal */
  async ask<T>(call: object, options?: Waiting): Promise<T> {
    const [value] = await this.#run<T>(call, options);
    return (value ?? undefined) as T;
  }

  async #click(call: string, options: Clicking = {}): Promise<void> {
    const { timeout, ...how } = known(options, "button", "modifiers", "position", "force", "timeout");
    await this.#run({ call, ...how }, { timeout });
  }

  /** As in Playwright, a locator for some of the matches. */
  filter(filtering: Filtering = {}): Locator {
    const { has, hasNot, ...options } = known(filtering, "hasText", "hasNotText", "has", "hasNot", "visible");
    const filter = { options: sentOptions(options), has: has && wayOf(has), hasNot: hasNot && wayOf(hasNot) };
    return this.followedBy({ filter });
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
    return this.followedBy(index);
  }

  /** The page within the one match, which is a frame of any origin. After each call, the driver is back where it was. */
  frame(): Scope {
    return new Scope(this.followedBy("frame").way, this.timeout);
  }

  /** Drags it to the other locator's one match. */
  async dragTo(target: Locator, options?: Waiting): Promise<void> {
    await this.#run({ call: "drag_to", target: described(wayOf(target)) }, options, target.way);
  }

  /** Selects just these options, once they are there, and gives their values. */
  selectOption(choices: Choice | readonly Choice[], options?: Waiting): Promise<string[]> {
    const all = [choices].flat().map((choice) => (typeof choice === "string" ? { any: choice } : choice));
    return this.ask({ call: "select_option", options: all }, options);
  }

  /** Gives a file field just these files, even if it is hidden or the browser is on another machine. */
  setInputFiles(files: string | readonly string[], options?: Waiting): Promise<void> {
    const paths = [files].flat().map((file) => (typeof file === "string" ? resolve(file) : file));
    return this.ask({ call: "set_input_files", files: paths }, options);
  }

  /** Clicks the one match, once it is shown, enabled, still and not covered. */
  click(options?: Clicking): Promise<void> {
    return this.#click("click", options);
  }

  /** Double-clicks it, once it can be clicked. */
  dblclick(options?: Clicking): Promise<void> {
    return this.#click("dblclick", options);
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
  async getAttribute(name: string, options?: Waiting): Promise<string | null> {
    return (await this.#run<string | null>({ call: "get_attribute", name }, options))[0];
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
