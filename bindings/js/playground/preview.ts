/** The core's own tree of the page, drawn in a frame that runs no script and fetches nothing. */

/** An element: its parent's number, whether it is in that one's shadow root, and the first text of its own root. */
export type TreeNode = [
  parent: number | null,
  isShadowed: boolean,
  namespace: string | null,
  name: string,
  attributes: [name: string, value: string][],
  text: string | null,
  tail: string | null,
  root: string | null,
];

const HTML = "http://www.w3.org/1999/xhtml";
/** These can open a connection that no content security policy stops, or leave the page, or give a link an address. */
const REACHING = /^(link|meta|iframe|frame|object|embed|base|set|animate)$/i;
const ADDRESSES = /^(href|src|srcdoc|data|imagesrcset|http-equiv|attributeName)$/i;
const MATCH = { outline: "2px solid #e8590c", outlineOffset: "-1px", boxShadow: "inset 0 0 0 100vmax #ffd43b55" };
const CHOSEN = { outline: "3px dashed #1c7ed6", outlineOffset: "1px" };
const TREE_STYLE = `body { font: 13px/1.6 ui-monospace, monospace; overflow-wrap: anywhere } div { margin-left: 1.2em }
  body > div { margin: 0 } button { all: unset; color: #0b6b52; cursor: pointer } button:focus-visible { outline: auto }`;

/** A form's fields hide its own methods, so these are taken from the prototypes. */
const append = (parent: Node, child: Node): unknown => Node.prototype.appendChild.call(parent, child);

/** A browser refuses some names that its own parser takes. */
function orElse<T>(work: () => T, other: () => T): T {
  try {
    return work();
  } catch {
    return other();
  }
}

export class Preview {
  readonly #page: Document;
  #elements: Element[] = [];
  #numbers = new Map<EventTarget, number>();
  #matches: Animation[] = [];
  #chosen: Animation[] = [];

  /** The frame has loaded. `choose` gets the number of an element, and whether the keyboard chose it. */
  constructor(frame: HTMLIFrameElement, choose: (number: number, isByKey: boolean) => void) {
    this.#page = frame.contentDocument!;
    const listener = (event: Event): void => {
      const isKey = event.type === "keydown";
      if (isKey && (event as KeyboardEvent).key !== "Enter") return;
      event.preventDefault();
      const target = event.composedPath().find((own) => this.#numbers.has(own));
      if (target && (isKey || event.type === "pointerup")) choose(this.#numbers.get(target)!, isKey);
    };
    // A disabled control gets no click, but it does get the pointer.
    for (const type of ["click", "auxclick", "keydown", "pointerup"]) this.#page.addEventListener(type, listener, true);
  }

  #create(name: string, namespace = HTML): Element {
    return Document.prototype.createElementNS.call(this.#page, namespace, name);
  }

  #drawn([, , namespace, name, attributes]: TreeNode): Element {
    const element = orElse(
      () => this.#create(name, namespace ?? HTML),
      () => this.#create("span"),
    );
    for (const [key, value] of attributes) {
      if (key === "autofocus" || (REACHING.test(name) && ADDRESSES.test(key))) continue;
      // A browser connects to a link's server as soon as the pointer is on it.
      const isLink = /(^|[:}])href$/.test(key);
      const safe = isLink && !/^(#|data:)/.test(value) ? "#" : value;
      orElse(
        () => element.setAttribute(isLink ? "href" : key, safe),
        () => undefined,
      );
    }
    return element;
  }

  #listed([, , , name, attributes]: TreeNode): Element {
    const [row, tag] = [this.#create("div"), this.#create("button")];
    tag.textContent = `<${[name, ...attributes.map(([key, value]) => `${key}="${value}"`)].join(" ")}>`;
    row.append(tag);
    return row;
  }

  show(nodes: TreeNode[], isXml: boolean): void {
    const roots = new Map<number, Node>();
    const say = (parent: Node, text: string | null) => text && append(parent, new Text(text));
    [this.#elements, this.#numbers] = [[], new Map<EventTarget, number>()];
    for (const [number, node] of nodes.entries()) {
      const [parent, isShadowed, , , , text, tail, root] = node;
      const element = isXml ? this.#listed(node) : this.#drawn(node);
      if (root !== null) {
        roots.set(
          number,
          orElse<Node>(
            () => Element.prototype.attachShadow.call(element, { mode: "open" }),
            () => element,
          ),
        );
        say(roots.get(number)!, root);
      }
      say(element, text);
      const holder = parent === null ? undefined : isShadowed ? roots.get(parent) : this.#elements[parent];
      if (holder) {
        append(holder, element);
        say(holder, tail);
      }
      this.#elements.push(element);
      this.#numbers.set(element, number);
    }
    let top = this.#elements[0] ?? this.#create("html");
    if (isXml) {
      const [style, body] = [this.#create("style"), this.#create("body")];
      style.textContent = TREE_STYLE;
      body.append(style, top);
      (top = this.#create("html")).append(body);
    }
    Document.prototype.replaceChildren.call(this.#page);
    append(this.#page, top);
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
