/** Pieces of the playground's own page. Every text goes in as a text node. */

import { ElkweriError, type Span } from "../src";

type Child = Node | string;

export function part<T extends HTMLElement = HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function make(tag: string, className: string, ...children: Child[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

export function button(text: string, act: (pressed: HTMLElement) => void): HTMLElement {
  const element = make("button", "", text);
  element.addEventListener("click", () => act(element));
  return element;
}

/** Copies the text, and says on the button how that went. */
export function copy(text: string, pressed: HTMLElement): void {
  const caption = (pressed.dataset.caption ??= pressed.textContent);
  void Promise.resolve()
    .then(() => navigator.clipboard.writeText(text))
    .then(
      () => "Copied",
      () => "Not allowed",
    )
    .then((outcome) => {
      pressed.textContent = outcome;
      setTimeout(() => (pressed.textContent = caption), 1500);
    });
}

export function row(term: string, ...children: Child[]): HTMLElement {
  return make("div", "", make("dt", "", term), make("dd", "", ...children));
}

/** A row of code with a button that copies it. */
export function codeRow(term: string, code: string): HTMLElement {
  const copier = button("Copy", (pressed) => copy(code, pressed));
  copier.setAttribute("aria-label", `Copy ${term}`);
  return row(term, make("code", "", code), copier);
}

/** The core writes code between backticks. */
export function prose(text: string, className = ""): HTMLElement {
  return make("p", className, ...text.split("`").map((piece, place) => (place % 2 ? make("code", "", piece) : piece)));
}

/** An error, a refusal or a warning, with its place in the query marked. */
export function note(
  kind: string,
  query: string,
  message: string,
  about: { span: Span | null; help: string | null },
): HTMLElement {
  const box = make("div", `note ${kind}`, prose(message));
  if (about.span) {
    const [start, end] = about.span;
    box.append(
      make("pre", "", query.slice(0, start), make("mark", "", query.slice(start, end) || " "), query.slice(end)),
    );
  }
  if (about.help) box.append(prose(`Help: ${about.help}`));
  return box;
}

export function attempt<T>(work: () => T): T | ElkweriError {
  try {
    return work();
  } catch (error) {
    if (error instanceof ElkweriError) return error;
    throw error;
  }
}

/** In milliseconds. */
const [QUICK, PAUSE] = [40, 250];

/** Does the work at once while that is quick. Once it has been slow, it waits for a pause in the typing. */
export function soon(work: () => void): () => void {
  let took = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timed = () => {
    const start = performance.now();
    work();
    took = performance.now() - start;
  };
  return () => {
    clearTimeout(timer);
    if (took < QUICK) timed();
    else timer = setTimeout(timed, PAUSE);
  };
}
