/** The library in Rust, which makes every decision. */

import { start } from "./native";

/** The start and the end of a part of a query, for its `slice`. */
export type Span = readonly [start: number, end: number];

/** Something that is valid, but almost surely a mistake. */
export interface Warning {
  /** The stable name of its kind, such as `svg-name`. */
  readonly code: string;
  readonly message: string;
  readonly span: Span | null;
  readonly help: string | null;
}

interface Fault {
  kind: string;
  message: string;
  span: Span | null;
  help: string | null;
}

/** A query or a page that was refused. Its `message` is the whole report, with the fault marked. */
export class ElkweriError extends Error {
  override readonly name = "ElkweriError";
  /** Such as `syntax`, `untranslatable` or `limit`. */
  readonly kind: string;
  /** What was wrong, in one line. */
  readonly reason: string;
  readonly span: Span | null;
  /** What to do instead. */
  readonly help: string | null;

  /** @internal */
  constructor(fault: Fault, report = fault.message, options?: ErrorOptions) {
    super(report, options);
    this.kind = fault.kind;
    this.reason = fault.message;
    this.span = fault.span;
    this.help = fault.help;
  }
}

type Answer<T> = { ok: T } | { unloaded: number };

let instance: ReturnType<typeof start> | undefined;
let isPlayground = false;

/** From now on, advice names the playground's controls. */
export function wordForPlayground(): void {
  isPlayground = true;
}

/** JSON has no way to give Rust half of a surrogate pair. */
function whole(_: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

/** The whole answer, unless it is an error. */
export function answer<T>(request: object, source: Uint8Array = new Uint8Array()): Answer<T> {
  const text = JSON.stringify(request, whole);
  instance ??= start();
  let reply: string;
  try {
    reply = instance.call(text, source, isPlayground);
  } catch (cause) {
    // A trap leaves the module's memory in any state. Each page has its source, and is read again in a new one.
    instance = undefined;
    const message = `the call ran out of stack or memory, or met a fault in elkweri itself (${String(cause)})`;
    throw new ElkweriError({ kind: "limit", message, span: null, help: null }, message, { cause });
  }
  const parsed = JSON.parse(reply) as Answer<T> | { error: Fault; report: string };
  if ("error" in parsed) throw new ElkweriError(parsed.error, parsed.report);
  return parsed;
}

/** The result of a call that needs no page. */
export function ask<T>(request: object, source?: Uint8Array): T {
  return (answer<T>(request, source) as { ok: T }).ok;
}

/** The options, unless one is unknown: to ignore that would give a silent wrong answer. */
export function known<T extends object>(options: T, ...names: (keyof T & string)[]): T {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`expected options, and got ${typeof options}`);
  const other = Object.keys(options).find((name) => !(names as string[]).includes(name));
  if (other !== undefined) throw new TypeError(`there is no option \`${other}\`: use ${names.join(", ")}`);
  return options;
}
