/** Makes the frame's elements from the core's own tree: as the page looks, or as a tree of tags. */

export interface TreeNode {
  /** The parent's number. */
  parent: number | null;
  /** Whether it is at the top of the parent's shadow root. */
  isShadowed: boolean;
  namespace: string | null;
  name: string;
  attributes: [name: string, value: string][];
  text: string | null;
  tail: string | null;
  /** The first text of its own shadow root, if it has one. */
  rootText: string | null;
}

export interface Drawing {
  top: Element;
  /** One for each node. */
  elements: Element[];
}

const HTML = "http://www.w3.org/1999/xhtml";
/** These can open a connection that no content security policy stops, or leave the page, or give a link an address. */
const REACHING = /^(link|meta|iframe|frame|object|embed|base|set|animate)$/i;
const ADDRESSES = /^(href|src|srcdoc|data|imagesrcset|http-equiv|attributeName)$/i;
const TREE_STYLE = `body { font: 13px/1.6 ui-monospace, monospace; overflow-wrap: anywhere } div { margin-left: 1.2em }
  body > div { margin: 0 } button { all: unset; color: #0b6b52; cursor: pointer } button:focus-visible { outline: auto }`;

/** A form's fields hide its own methods, so these are taken from the prototypes. */
const append = (parent: Node, child: Node): unknown => Node.prototype.appendChild.call(parent, child);
const create = (page: Document, name: string, namespace = HTML): Element =>
  Document.prototype.createElementNS.call(page, namespace, name);

function appendText(parent: Node, text: string | null): void {
  if (text) append(parent, new Text(text));
}

/** A browser refuses some names that its own parser takes. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** An element that fetches nothing. */
function harmless(page: Document, { namespace, name, attributes }: TreeNode): Element {
  const element = unlessRefused(() => create(page, name, namespace ?? HTML)) ?? create(page, "span");
  for (const [key, value] of attributes) {
    if (key === "autofocus" || (REACHING.test(name) && ADDRESSES.test(key))) continue;
    // A browser connects to a link's server as soon as the pointer is on it.
    const isLink = /(^|[:}])href$/.test(key);
    const safe = isLink && !/^(#|data:)/.test(value) ? "#" : value;
    unlessRefused(() => element.setAttribute(isLink ? "href" : key, safe));
  }
  return element;
}

export function drawPage(page: Document, nodes: TreeNode[]): Drawing {
  const elements: Element[] = [];
  const shadowRoots = new Map<number, Node>();
  for (const [number, node] of nodes.entries()) {
    const { parent, isShadowed, text, tail, rootText } = node;
    const element = harmless(page, node);
    if (rootText !== null) {
      const shadowRoot = unlessRefused(() => Element.prototype.attachShadow.call(element, { mode: "open" })) ?? element;
      shadowRoots.set(number, shadowRoot);
      appendText(shadowRoot, rootText);
    }
    appendText(element, text);
    if (parent !== null) {
      const holder = (isShadowed ? shadowRoots.get(parent) : undefined) ?? elements[parent];
      append(holder, element);
      appendText(holder, tail);
    }
    elements.push(element);
  }
  return { top: elements[0] ?? create(page, "html"), elements };
}

export function drawTree(page: Document, nodes: TreeNode[]): Drawing {
  const [top, body, style] = ["html", "body", "style"].map((name) => create(page, name));
  style.textContent = TREE_STYLE;
  top.append(body);
  body.append(style);
  const elements: Element[] = [];
  for (const { parent, namespace, name, attributes, text, tail, rootText } of nodes) {
    const [row, tag] = [create(page, "div"), create(page, "button")];
    tag.textContent = `<${[name, ...attributes.map(([key, value]) => `${key}="${value}"`)].join(" ")}>`;
    const isCode = namespace === HTML && (name === "script" || name === "style");
    row.append(tag, rootText ?? "", isCode && text ? "…" : (text ?? ""));
    (parent === null ? body : elements[parent]).append(row, tail ?? "");
    elements.push(row);
  }
  return { top, elements };
}
