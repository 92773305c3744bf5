/** The frame that shows the page, marks its elements and lets the user choose one. It runs no script and fetches nothing. */

import { drawPage, drawTree, type TreeNode } from "./drawing";

const MATCH = { outline: "2px solid #e8590c", outlineOffset: "-1px", boxShadow: "inset 0 0 0 100vmax #ffd43b55" };
const CHOSEN = { outline: "3px dashed #1c7ed6", outlineOffset: "1px" };
/** These keep the pointer's events to themselves, so the pointer goes through them. */
const SHIELD = "iframe, frame, object, embed, video, audio { pointer-events: none !important }";

export interface Listener {
  choose(number: number, isByKey: boolean): void;
  /** The frame is one stop for the Tab key. */
  leave(isBackwards: boolean): void;
}

export class Preview {
  readonly #page: Document;
  readonly #listener: Listener;
  readonly #shield: CSSStyleSheet;
  #isTree = false;
  #elements: Element[] = [];
  #numbers = new Map<EventTarget, number>();
  #matches: Animation[] = [];
  #chosen: Animation[] = [];

  /** The frame has loaded. */
  constructor(frame: HTMLIFrameElement, listener: Listener) {
    this.#page = frame.contentDocument!;
    this.#listener = listener;
    this.#shield = new this.#page.defaultView!.CSSStyleSheet();
    this.#shield.replaceSync(SHIELD);
    this.#page.adoptedStyleSheets = [this.#shield];
    for (const type of ["click", "auxclick"])
      this.#page.addEventListener(type, (event) => event.preventDefault(), true);
    // A disabled control gets no click, but it does get the pointer.
    this.#page.addEventListener("pointerup", (event) => this.#pointAt(event), true);
    this.#page.addEventListener("keydown", (event) => this.#press(event), true);
  }

  #chooseAmong(targets: (EventTarget | null)[], isByKey: boolean): void {
    const numbers = targets.map((target) => this.#numbers.get(target!));
    const number = numbers.find((number) => number !== undefined);
    if (number !== undefined) this.#listener.choose(number, isByKey);
  }

  #pointAt(event: PointerEvent): void {
    this.#shield.disabled = true;
    let element = Document.prototype.elementFromPoint.call(this.#page, event.clientX, event.clientY);
    while (element?.shadowRoot?.elementFromPoint) {
      const inner = element.shadowRoot.elementFromPoint(event.clientX, event.clientY);
      if (inner === element) break;
      element = inner;
    }
    this.#shield.disabled = false;
    this.#chooseAmong([element, ...event.composedPath()], false);
  }

  #press(event: KeyboardEvent): void {
    if (event.key === "Enter") this.#chooseAmong(event.composedPath(), true);
    else if (event.key === "Tab") this.#listener.leave(event.shiftKey);
    else if (event.key === "ArrowDown") this.#moveFocus(event, 1);
    else if (event.key === "ArrowUp") this.#moveFocus(event, -1);
    else return;
    event.preventDefault();
  }

  /** Goes to the next element that takes the focus. A frame is passed over, since it would keep the keys. */
  #moveFocus(event: KeyboardEvent, direction: 1 | -1): void {
    const current = event.composedPath().find((target) => this.#numbers.has(target));
    const start = current ? this.#numbers.get(current)! : -1;
    for (let number = start + direction; number in this.#elements; number += direction) {
      const element = this.#elements[number];
      const stop = (this.#isTree ? element.firstElementChild : element) as HTMLElement;
      if (!(stop.tabIndex >= 0) || /^i?frame$/.test(stop.localName)) continue;
      stop.focus();
      if (stop.matches(":focus")) return;
    }
  }

  show(nodes: TreeNode[], isTree: boolean): void {
    const { top, elements } = (isTree ? drawTree : drawPage)(this.#page, nodes);
    this.#isTree = isTree;
    this.#elements = elements;
    this.#numbers = new Map(elements.map((element, number) => [element, number]));
    Document.prototype.replaceChildren.call(this.#page);
    Node.prototype.appendChild.call(this.#page, top);
    for (const [number, { rootText }] of nodes.entries()) {
      const shadowRoot = rootText === null ? null : elements[number].shadowRoot;
      if (shadowRoot) shadowRoot.adoptedStyleSheets = [this.#shield];
    }
  }

  /** Whether a mark on the element can be seen. */
  isVisible(number: number): boolean {
    const options = { visibilityProperty: true, opacityProperty: true };
    return Element.prototype.checkVisibility.call(this.#elements[number], options);
  }

  /** An animation styles an element without a change to its attributes, which the page's own rules may read. */
  #mark(numbers: number[], style: Keyframe, old: Animation[]): Animation[] {
    old.forEach((animation) => animation.cancel());
    return numbers.map((number) => {
      const animation = Element.prototype.animate.call(this.#elements[number], [style, style], { fill: "forwards" });
      animation.persist();
      return animation;
    });
  }

  /** Scrolls the frame's panels and the frame, but not the playground around it. */
  reveal(number: number): void {
    const [left, top] = [scrollX, scrollY];
    Element.prototype.scrollIntoView.call(this.#elements[number], {
      block: "nearest",
      inline: "nearest",
      behavior: "instant",
    });
    scrollTo(left, top);
  }

  markMatches(numbers: number[]): void {
    this.#matches = this.#mark(numbers, MATCH, this.#matches);
  }

  markChosen(numbers: number[]): void {
    this.#chosen = this.#mark(numbers, CHOSEN, this.#chosen);
  }
}
