// Runs in the browser's page: what each of our scripts reads it with.
//
// A page may redefine any global, and a form's fields hide the form's own properties. So this reads the DOM
// through its prototypes, and uses no `Node`, `Set`, `Array` or `JSON`. It leaves nothing in the page.

/* exported dom */

function dom() {
  const [ELEMENT, SHADOW] = [1, 11];
  const HTML = "http://www.w3.org/1999/xhtml";
  /** @type {(object: object) => any} */
  const prototypeOf = /** @type {any} */ ({}).constructor.getPrototypeOf;
  const documents = prototypeOf(document);
  const elements = prototypeOf(documents.createElementNS.call(document, HTML, "div"));
  /** @type {(prototype: any, name: string) => (node: object) => any} */
  const getter = (prototype, name) => {
    const get = prototype.__lookupGetter__(name);
    return (node) => get.call(node);
  };
  const [kind, parent, first, next, tag, space, shadow, slot, attributes, before, after] = [
    "nodeType",
    "parentNode",
    "firstChild",
    "nextSibling",
    "localName",
    "namespaceURI",
    "shadowRoot",
    "assignedSlot",
    "attributes",
    "previousElementSibling",
    "nextElementSibling",
  ].map((name) => getter(elements, name));
  /** @type {(node: object, method: string, ...values: unknown[]) => any} */
  const call = (node, method, ...values) => prototypeOf(node)[method].call(node, ...values);
  /** @type {(element: Element, name: string) => string | null} */
  const get = (element, name) => elements.getAttribute.call(element, name);
  /** @type {(element: Element, selector: string) => boolean} */
  const matches = (element, selector) => elements.matches.call(element, selector);
  /** @type {(node: Node) => any} */
  const rootOf = (node) => elements.getRootNode.call(node);
  /** @type {(node: any) => any} The parent, or a shadow root's host. */
  const above = (node) => (kind(node) === SHADOW ? node.host : parent(node));
  /** @type {(node: any) => any[]} The node and what it is rendered within. */
  const lineage = (node) => {
    const all = [];
    for (; node; node = (kind(node) === ELEMENT && slot(node)) || above(node)) all.push(node);
    return all;
  };
  /** @type {(value: any) => string} */
  function json(value) {
    if (typeof value === "string") {
      // eslint-disable-next-line no-control-regex
      const text = value.replace(/["\\\u0000-\u001f\ud800-\udfff]/gu, (c) =>
        c >= "\ud800" ? "\ufffd" : `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
      );
      return `"${text}"`;
    }
    if (value === null || typeof value !== "object") return `${value}`;
    if ({}.toString.call(value) === "[object Array]") return `[${value.map(json).join()}]`;
    let fields = "";
    for (const key of /** @type {any} */ ({}).constructor.keys(value)) {
      if (value[key] !== undefined && value[key] !== false) fields += `,"${key}":${json(value[key])}`;
    }
    return `{${fields.slice(1)}}`;
  }

  /** @type {Record<string, any>} */
  const borrowed = {};
  /** @type {(name: string) => any} The browser's own function. If the page has replaced it, an empty frame lends one. */
  function native(name) {
    const global = borrowed[name] ?? /** @type {any} */ (window)[name];
    if (borrowed[name] || (typeof global === "function" && `${global}`.includes("[native code]")))
      return (borrowed[name] = global);
    const frame = documents.createElementNS.call(document, HTML, "iframe");
    elements.appendChild.call(getter(documents, "documentElement")(document), frame);
    try {
      return (borrowed[name] = frame.contentWindow[name]);
    } catch {
      return (borrowed[name] = global);
    } finally {
      frame.remove();
    }
  }

  /** @type {(element: Element, side?: string) => CSSStyleDeclaration} */
  const styleOf = (element, side) => native("getComputedStyle").call(window, element, side);

  /** @type {(page: Document) => [number, number]} The size of its window, without scroll bars. */
  function windowOf(page) {
    const root = getter(documents, "scrollingElement")(page) ?? getter(documents, "documentElement")(page);
    return [getter(elements, "clientWidth")(root), getter(elements, "clientHeight")(root)];
  }

  /** @type {(element: Element) => DOMRect} */
  const boxOf = (element) => elements.getBoundingClientRect.call(element);

  /** @type {(frame: Element) => [number, number, number]} Where its page starts in the window around it, and its scale. */
  function originOf(frame) {
    const [box, style] = [boxOf(frame), styleOf(frame)];
    const scale = box.width / (getter(elements, "offsetWidth")(frame) || 1);
    /** @type {(side: string) => number} */
    const inset = (side) =>
      scale *
      (+style.getPropertyValue(`border-${side}-width`).slice(0, -2) +
        +style.getPropertyValue(`padding-${side}`).slice(0, -2));
    return [box.left + inset("left"), box.top + inset("top"), scale];
  }

  /** @type {(locator: {by: string, value: string}, start: Element | ShadowRoot | null) => Element[]} */
  function runPlain({ by, value }, start) {
    if (by !== "xpath") return [...call(start ?? document, "querySelectorAll", value)];
    const result = call(document, "evaluate", value, start ?? document, null, 7);
    const all = [];
    for (let place = 0; place < result.snapshotLength; place++) all.push(result.snapshotItem(place));
    return all;
  }

  const reading = { kind, parent, first, next, tag, space, shadow, slot, attributes, before, after };
  const layout = { styleOf, windowOf, boxOf, originOf };
  return {
    documents,
    elements,
    getter,
    call,
    get,
    matches,
    rootOf,
    above,
    lineage,
    json,
    native,
    runPlain,
    ...reading,
    ...layout,
  };
}
