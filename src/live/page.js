// Runs in the browser's page, and reports facts about it. It decides nothing about roles, names or queries.
//
// A page may redefine any global, and a form's fields hide the form's own properties. So this reads the DOM
// through its prototypes, and uses no `Node`, `Set`, `Array` or `JSON`. It leaves nothing in the page.

/* exported survey */

/**
 * @typedef {object} Want Elements that a step of the query may reach.
 * @property {string} selector
 * @property {boolean} deep Whether their texts or names are read.
 * @property {boolean} result Whether they may be the answer.
 * @property {{text: string, whole: boolean} | null} name What their names must have, without white space.
 *
 * @typedef {object} Request The fields are described in `protocol.rs`.
 * @property {number} turn
 * @property {{by: string, value: string, quirks: boolean, run: boolean} | null} plain
 * @property {Want[] | null} wants
 * @property {boolean} deepStart
 * @property {boolean} rendering
 * @property {string[]} states
 * @property {"few" | "all" | number[]} carry
 * @property {"shown" | "click" | "fill" | null} inspect
 * @property {boolean} frames
 * @property {boolean} record
 *
 * @typedef {Record<string, unknown>} Row
 */

/**
 * @param {Request} request
 * @param {Element | ShadowRoot | null} start
 * @param {Element[] | null} given Elements whose numbers are wanted.
 * @returns {[string, Element[]]} The reply as JSON, and the elements that it carries.
 */
function survey(request, start, given) {
  const [ELEMENT, TEXT, CDATA, COMMENT, SHADOW] = [1, 3, 4, 8, 11];
  const HTML = "http://www.w3.org/1999/xhtml";
  const LABELABLE = ["button", "input", "meter", "output", "progress", "select", "textarea"];
  const NAMING = [
    "aria-label",
    "title",
    "alt",
    "label",
    "summary",
    "value",
    "placeholder",
    "aria-placeholder",
    "aria-valuetext",
    "aria-valuenow",
    "xlink:title",
  ];
  /** Handing an element to WebDriver is slow, so more than this many wait until the answer is known. */
  const FEW = 60;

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
  /** A closed root is known only if the search starts within it. */
  const ownRoots = start ? lineage(start).filter((node) => kind(node) === SHADOW) : [];
  /** @type {(host: Element) => ShadowRoot | undefined} */
  const shadowOf = (host) => shadow(host) ?? ownRoots.find((root) => root.host === host);
  /** @type {(element: Element, name: string) => Element[]} */
  const listed = (element, name) =>
    (get(element, name)?.split(/[ \t\n\r]+/) ?? [])
      .map((id) => call(rootOf(element), "getElementById", id))
      .filter((e) => e);

  /** @returns {{get(node: object): number | undefined, set(node: object, value: number): unknown}} */
  function table() {
    for (const name of ["WeakMap", "Map"]) {
      const type = /** @type {any} */ (window)[name];
      if (typeof type === "function" && `${type}`.includes("[native code]")) return new type();
    }
    const [keys, values] = /** @type {[object[], number[]]} */ ([[], []]);
    return {
      get: (node) => values[keys.lastIndexOf(node)],
      set: (node, value) => [keys.push(node), values.push(value)],
    };
  }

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
    if (prototypeOf(value) === prototypeOf([])) return `[${value.map(json).join()}]`;
    let fields = "";
    for (const key of /** @type {any} */ ({}).constructor.keys(value)) {
      if (value[key] !== undefined && value[key] !== false) fields += `,"${key}":${json(value[key])}`;
    }
    return `{${fields.slice(1)}}`;
  }

  /** @type {(element: Element, side: string) => [string, string] | undefined} */
  function generated(element, side) {
    const style = getComputedStyle(element, side);
    const content = style.content;
    if (content === "none" || content === "normal" || !content) return undefined;
    return style.display === "none" || style.visibility !== "visible" ? undefined : [content, style.display];
  }

  /** @type {(element: Element) => any[]} All the nodes that the element's text or name may be made of. */
  function sources(element) {
    const all = /** @type {any[]} */ ([element]);
    let seen = /** @type {ReturnType<typeof table> | undefined} */ (undefined);
    /** @type {(node: object) => void} */
    const add = (node) => {
      if (seen?.get(node)) return;
      seen?.set(node, 1);
      all.push(node);
    };
    for (const node of all) {
      for (let child = first(node); child; child = next(child)) add(child);
      if (kind(node) !== ELEMENT) continue;
      const [name, root] = [tag(node), shadowOf(node)];
      const others = [...listed(node, "aria-labelledby"), ...listed(node, "aria-owns"), ...(root ? [root] : [])];
      if (LABELABLE.includes(name)) others.push(...(node.labels ?? []));
      if (name === "slot") others.push(...(node.assignedNodes?.() ?? []));
      // Only a reference can lead to a node a second time.
      if (others.length && !seen) {
        seen = table();
        for (const known of all) seen.set(known, 1);
      }
      others.forEach(add);
    }
    return all;
  }

  /** @type {(nodes: any[], name: NonNullable<Want["name"]>) => boolean} Whether the nodes have each letter of a name. */
  function maySpell(nodes, { text, whole }) {
    let letters = "";
    /** @type {(piece: string) => void} */
    const offer = (piece) => {
      const bare = piece.replace(/[\s\u0085\u00ad\u200b]/g, "");
      if (!whole || text.includes(bare) || piece.includes("\ufeff")) letters += bare;
    };
    const isSpelled = () => [...text].every((letter) => letters.includes(letter));
    for (const node of nodes) {
      if (kind(node) === TEXT || kind(node) === CDATA) offer(node.data);
      if (kind(node) !== ELEMENT) continue;
      // A field may have a value, or a name that the browser gives it.
      if (tag(node) === "input" || tag(node) === "textarea") return true;
      for (const name of NAMING) offer(get(node, name) ?? "");
    }
    if (isSpelled()) return true;
    for (const element of nodes.filter((node) => kind(node) === ELEMENT)) {
      const content = `${generated(element, "::before")?.[0] ?? ""}${generated(element, "::after")?.[0] ?? ""}`;
      if (content.includes("\\") || content.includes("attr(")) return true;
      for (const piece of content.split('"')) offer(piece);
    }
    return isSpelled();
  }

  /** @type {(page: Document) => (Document | ShadowRoot)[]} The trees that the search may look in. */
  function treesOf(page) {
    const trees = [
      page,
      ...(page === document ? ownRoots.filter((root) => !request.rendering || !shadow(root.host)) : []),
    ];
    for (const tree of request.rendering ? trees : []) {
      const all = call(tree, "querySelectorAll", "*");
      for (let place = 0, count = all.length; place < count; place++) {
        const root = shadow(all[place]);
        if (root) trees.push(root);
      }
    }
    return trees;
  }

  /** @type {(trees: (Document | ShadowRoot)[]) => Element | undefined} The dialog that makes all else inert. */
  function modalOf(trees) {
    const dialogs = request.rendering
      ? trees.flatMap((tree) => [...call(tree, "querySelectorAll", "dialog:modal")])
      : [];
    // The uppermost one's backdrop covers the window.
    const isOnTop = (/** @type {Element} */ dialog) => call(rootOf(dialog), "elementFromPoint", 0, 0) === dialog;
    return dialogs.find(isOnTop) ?? dialogs.pop();
  }

  /** @type {(trees: (Document | ShadowRoot)[], wants: Want[], extra: any[]) => [ReturnType<typeof table>, Element[]]} */
  function choose(trees, wants, extra) {
    const [levels, results, waiting] = [table(), /** @type {Element[]} */ ([]), /** @type {any[]} */ ([])];
    /** @type {(node: any, level?: number) => void} Level 2 is for what a text or a name is read from. */
    const send = (node, level = 1) => {
      for (; node && (levels.get(node) ?? 0) < level; node = above(node), level = 1) {
        if (!levels.get(node) && kind(node) === ELEMENT) waiting.push(node);
        levels.set(node, level);
      }
    };
    for (const want of wants) {
      for (const element of trees.flatMap((tree) => [...call(tree, "querySelectorAll", want.selector)])) {
        const nodes = want.deep && levels.get(element) !== 2 ? sources(element) : null;
        if (nodes && want.name && !maySpell(nodes, want.name)) continue;
        for (const node of nodes ?? [element]) send(node, nodes ? 2 : 1);
        if (want.result) results.push(element);
      }
    }
    for (const node of extra) send(node);
    if (request.deepStart) for (const node of sources(/** @type {any} */ (start ?? document))) send(node, 2);
    // What decides an element's role, its labels, and whether it shows.
    for (const element of request.rendering ? waiting : []) {
      const name = tag(element);
      const others = [slot(element), shadowOf(element), ...listed(element, "aria-labelledby")];
      if (name === "input" && get(element, "list"))
        others.push(...call(rootOf(element), "querySelectorAll", "datalist"));
      if (name === "label")
        others.push(element.control, call(rootOf(element), "getElementById", get(element, "for") ?? ""));
      if (name === "details") others.push(call(element, "querySelector", ":scope > summary"));
      if (name === "th") for (const cell of [before(element), after(element)]) others.push(cell, cell && first(cell));
      for (const other of others) send(other);
    }
    return [levels, results];
  }

  /** @type {(element: any, isRead: boolean) => Row} */
  function describe(element, isRead) {
    const [name, uri] = [tag(element), space(element)];
    const row = /** @type {Row} */ ({ name, space: uri === HTML ? undefined : (uri ?? "") });
    const all = [...attributes(element)].map((a) => [a.name, a.value, a.namespaceURI ?? ""]);
    if (all.length) row.attributes = all;
    const states = request.states.filter((state) => matches(element, `:${state}`));
    if (states.length) row.states = states;
    if (!request.rendering) return row;
    const style = getComputedStyle(element);
    row.display = style.display;
    row.invisible = style.visibility === "hidden" || style.visibility === "collapse";
    row.inert = style.getPropertyValue("interactivity") === "inert";
    row.shut = style.contentVisibility === "hidden";
    if (isRead && !request.record)
      [row.before, row.after] = [generated(element, "::before"), generated(element, "::after")];
    if (uri === HTML && (name === "input" || name === "textarea")) {
      row.value = element.type === "password" && !request.record ? "•".repeat(element.value.length) : element.value;
    }
    row.selected = name === "option" && element.selected;
    if (request.record) {
      const box = elements.getBoundingClientRect.call(element);
      row.box = [box.x, box.y, box.width, box.height].map((length) => length | 0);
    }
    return row;
  }

  /** @type {(page: Document, wants: Want[] | null) => {snapshot: Row, nodes: any[], numbers: ReturnType<typeof table>, results: Element[]}} */
  function take(page, wants) {
    const trees = treesOf(page);
    const modal = modalOf(trees);
    const [levels, results] = wants
      ? choose(trees, wants, [start, modal, getter(documents, "documentElement")(page)])
      : [];
    const [rows, nodes, numbers] = [/** @type {Row[]} */ ([{}]), /** @type {any[]} */ ([page]), table()];
    const pending = /** @type {any[]} */ ([page]);
    for (let node; (node = pending.pop());) {
      const type = kind(node);
      if (node !== page) {
        /** @type {Row} */
        const row =
          type === ELEMENT
            ? describe(node, !levels || levels.get(node) === 2)
            : type === SHADOW
              ? { shadow: true }
              : type === COMMENT
                ? { comment: node.data }
                : { text: node.data };
        row.parent = numbers.get(above(node));
        const place =
          request.rendering &&
          type !== SHADOW &&
          type !== COMMENT &&
          (type === ELEMENT ? slot(node) : node.assignedSlot);
        if (place) row.slot = numbers.get(place);
        rows.push(row);
        nodes.push(node);
      }
      numbers.set(node, rows.length - 1);
      const root = type === ELEMENT && (request.rendering ? shadowOf(node) : ownRoots.find((own) => own.host === node));
      const children = root ? [root] : [];
      for (let child = first(node); child; child = next(child)) {
        if ([ELEMENT, TEXT, CDATA, COMMENT].includes(kind(child))) children.push(child);
      }
      for (const child of children.reverse()) if (!levels || levels.get(child)) pending.push(child);
    }
    const snapshot = {
      rows,
      xml: getter(documents, "contentType")(page) !== "text/html",
      quirks: getter(documents, "compatMode")(page) === "BackCompat",
      modal: modal && numbers.get(modal),
      frames: nodes.flatMap((node, number) => {
        const inner = request.frames && kind(node) === ELEMENT && /^i?frame$/.test(tag(node)) && node.contentDocument;
        return inner ? [[number, take(inner, null).snapshot]] : [];
      }),
    };
    return { snapshot, nodes, numbers, results: results ?? [] };
  }

  /** @type {(element: any) => Row} What stands in the way of a click, or of typing. */
  function inspect(element) {
    const line = lineage(element).filter((node) => kind(node) === ELEMENT);
    const target = (tag(element) === "option" && line.find((node) => tag(node) === "select")) || element;
    const box = () => [...elements.getClientRects.call(target)].find((own) => own.width > 0 && own.height > 0);
    if (!box() || !elements.checkVisibility.call(target, { visibilityProperty: true })) return { hidden: true };
    if (request.inspect === "shown") return {};
    if (matches(element, ":disabled") || line.some((node) => get(node, "aria-disabled") === "true"))
      return { disabled: true };
    if (request.inspect === "fill" && !matches(element, ":read-write, input[type=file]")) return { readOnly: true };
    /** @type {(animation: Animation) => boolean} One that ends, and is not over yet. */
    const isUnderWay = (animation) =>
      animation.playState === "running" && animation.effect?.getComputedTiming().endTime !== 1 / 0;
    if (line.some((node) => elements.getAnimations.call(node).some(isUnderWay))) return { moving: true };
    let top;
    for (const block of ["nearest", "center", "end", "start"]) {
      elements.scrollIntoView.call(target, { block, inline: "nearest", behavior: "instant" });
      const { left, right, top: high, bottom } = box();
      /** @type {(from: number, to: number, most: number) => number} */
      const middle = (from, to, most) => ((from > 0 ? from : 0) + (to < most ? to : most)) / 2;
      const hits = call(
        rootOf(target),
        "elementsFromPoint",
        middle(left, right, innerWidth),
        middle(high, bottom, innerHeight),
      );
      top = hits[0];
      if (!top) continue;
      // A host stands for the text that it puts into a slot, and a label for its control.
      const stands =
        (ownHosts(target).includes(top) && hits.includes(target)) ||
        lineage(top).some((node) => node.control === target);
      if (lineage(top).includes(target) || stands) {
        const isDirect = elements.contains.call(target, top) && !call(target, "querySelector", "slot");
        return { indirect: !isDirect, kind: get(element, "type") ?? "", mac: /^Mac|^iP/.test(navigator.platform) };
      }
    }
    return { cover: top ? [tag(top), get(top, "id") ?? "", get(top, "class") ?? ""] : ["", "", ""] };
  }

  /** @type {(node: Node) => Element[]} */
  const ownHosts = (node) =>
    lineage(node)
      .filter((own) => kind(own) === SHADOW)
      .map((root) => root.host);

  /** @type {(plain: NonNullable<Request["plain"]>) => Element[]} */
  function runPlain({ by, value }) {
    if (by !== "xpath") return [...call(start ?? document, "querySelectorAll", value)];
    const result = call(document, "evaluate", value, start ?? document, null, 7);
    const all = [];
    for (let place = 0; place < result.snapshotLength; place++) all.push(result.snapshotItem(place));
    return all;
  }

  const { plain, carry, turn } = request;
  const isHtml = getter(documents, "contentType")(document) === "text/html";
  const isQuirky = getter(documents, "compatMode")(document) === "BackCompat";
  const reply = /** @type {Row} */ ({ turn });
  let carried;
  let isAnswer = typeof carry !== "string";
  if (plain && isHtml && (plain.quirks || !isQuirky) && !ownRoots.length) {
    [carried, isAnswer] = [plain.run ? runPlain(plain) : [], true];
    reply.carried = carried.map((_, place) => place);
  } else {
    const { snapshot, nodes, numbers, results } = take(document, isHtml ? request.wants : null);
    const wanted =
      carry === "all"
        ? nodes
        : carry === "few"
          ? results.length > FEW
            ? []
            : results
          : carry.map((number) => nodes[number]);
    carried = wanted.filter((node) => node && kind(node) === ELEMENT);
    reply.snapshot = snapshot;
    reply.start = start ? numbers.get(start) : undefined;
    reply.carried = carried.map((element) => numbers.get(element));
    reply.given = (given ?? []).map((element) => numbers.get(element) ?? 0);
    [reply.path, reply.window] = [location.pathname, [innerWidth, innerHeight]];
  }
  // Looking closely may scroll, so that is done only for the one element that is the answer.
  if (request.inspect === "shown" || (request.inspect && isAnswer && carried.length === 1))
    reply.inspected = carried.map(inspect);
  return [json(reply), carried];
}
