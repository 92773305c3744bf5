// Runs in the browser's page, and reports facts about it. It decides nothing about roles, names or queries.

/* exported survey */
/* global dom */

/**
 * @typedef {object} Want Elements that a step of the query may reach.
 * @property {string} selector
 * @property {boolean} deep Whether their texts or names are read.
 * @property {boolean} result Whether they may be the answer.
 * @property {{text: string, whole: boolean} | null} name What their names must have, without white space.
 *
 * @typedef {object} Survey The fields are described in `protocol.rs`.
 * @property {number} turn
 * @property {{by: string, value: string, quirks: boolean, run: boolean} | null} plain
 * @property {Want[] | null} wants
 * @property {boolean} deepStart
 * @property {boolean} rendering
 * @property {string[]} states
 * @property {"few" | "all" | number[]} carry
 * @property {string | null} inspect
 * @property {boolean} frames
 * @property {boolean} record
 * @property {number | null} most
 *
 * @typedef {Record<string, unknown>} Row
 */

/**
 * @param {Survey} request
 * @param {Element | ShadowRoot | null} start
 * @param {Element[] | null} given Elements whose numbers are wanted. A search from several starts gives them here.
 * @param {{inspectAtOnce?: (element: Element, purpose: string) => Row, isVisible?: (element: Element) => boolean}} [more]
 * @returns {[string, Element[]]} The reply as JSON, and the elements that it carries.
 */
function survey(request, start, given, { inspectAtOnce: inspect, isVisible } = {}) {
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

  const tools = dom();
  const { documents, getter, kind, first, next, tag, space, shadow, slot, attributes, before, after } = tools;
  const { call, get, matches, rootOf, above, lineage, json, styleOf } = tools;
  /** A closed root is known only if the search starts within it. */
  const rootsOfStart = start ? lineage(start).filter((node) => kind(node) === SHADOW) : [];
  /** @type {(host: Element) => ShadowRoot | undefined} */
  const shadowOf = (host) => shadow(host) ?? rootsOfStart.find((root) => root.host === host);
  /** @type {(element: Element, name: string) => Element[]} */
  const listed = (element, name) =>
    (get(element, name)?.split(/[ \t\n\r]+/) ?? [])
      .map((id) => call(rootOf(element), "getElementById", id))
      .filter((e) => e);

  /** @type {(element: Element) => boolean} */
  const isCustomField = (element) => tag(element).includes("-") && matches(element, ":enabled, :disabled");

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

  /** @type {(element: Element, side: string) => [string, string] | undefined} */
  function generated(element, side) {
    const style = styleOf(element, side);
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
      if (isCustomField(node))
        others.push(...[...call(rootOf(node), "querySelectorAll", "label")].filter((label) => label.control === node));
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
      ...(page === document ? rootsOfStart.filter((root) => !request.rendering || !shadow(root.host)) : []),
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
    const readStarts = /** @type {any[]} */ (request.deepStart ? [start ?? document, ...(given ?? [])] : []);
    for (const node of readStarts.flatMap(sources)) send(node, 2);
    // What decides an element's role, its labels, and whether it shows.
    for (const element of request.rendering ? waiting : []) {
      const name = tag(element);
      const others = [slot(element), shadowOf(element), ...listed(element, "aria-labelledby")];
      if (name === "input" && get(element, "list"))
        others.push(...call(rootOf(element), "querySelectorAll", "datalist"));
      if (name === "label")
        others.push(element.control, call(rootOf(element), "getElementById", get(element, "for") ?? ""));
      if (name === "details") others.push(call(element, "querySelector", ":scope > summary"));
      if (name === "th") {
        const cells = [before(element), after(element)].filter((cell) => cell);
        for (const cell of cells) others.push(cell, ...cell.childNodes);
        const rows = cells.length ? [] : (element.closest("table")?.rows ?? []);
        others.push(rows[0], rows[1]);
      }
      for (const other of others) send(other);
    }
    return [levels, results];
  }

  /** @type {(targets: any[]) => [ReturnType<typeof table>, Element[]]} What tells these elements from their like. */
  function around(targets) {
    const [NODES, PART, BESIDE, TARGETS, TWINS] = [900, 40, 8, 20, 6];
    const levels = table();
    let room = NODES;
    /** @type {(top: any, most: number) => void} The node with its ancestors, and the start of its content. */
    const send = (top, most) => {
      for (let node = top; node && !levels.get(node); node = above(node), room--) levels.set(node, 2);
      for (const pending = [top]; top && pending.length && most > 0; most--, room--) {
        const node = pending.pop();
        levels.set(node, 2);
        const children = kind(node) === ELEMENT && shadowOf(node) ? [shadowOf(node)] : [];
        for (let child = first(node); child && children.length < most; child = next(child)) children.push(child);
        pending.push(...children.reverse());
      }
    };
    for (const target of targets) send(target, PART / 4);
    for (const target of targets.slice(0, TARGETS).filter((node) => kind(node) === ELEMENT)) {
      for (const node of [target, ...(target.labels ?? []), ...listed(target, "aria-labelledby")]) send(node, PART);
    }
    const [target] = targets;
    if (!target || kind(target) !== ELEMENT) return [levels, []];
    for (const node of lineage(target).filter((ancestor) => kind(ancestor) === ELEMENT)) {
      const holder = above(node);
      for (const end of [holder.firstElementChild, holder.lastElementChild]) send(end, room > 0 ? PART : 1);
      for (let [one, other, count] = [node, node, 0]; count < BESIDE && room > 0; count++) {
        for (const side of [one, other])
          for (const text of [side && next(side)]) if (text && kind(text) === TEXT) send(text, 1);
        [one, other] = [one && before(one), other && after(other)];
        for (const side of [one, other]) send(side, PART);
      }
      if (first(holder) && kind(first(holder)) === TEXT) send(first(holder), 1);
    }
    // Without its twins, it would seem to be the only one of its kind.
    const words = first(target) && !target.firstElementChild?.firstElementChild ? target.textContent : null;
    const alike =
      words === null ? [] : call(rootOf(target), "querySelectorAll", tag(target).replace(/[^\w-]/g, "\\$&"));
    for (let [place, count] = [0, 0]; place < alike.length && count < TWINS; place++) {
      if (alike[place].childElementCount > 1 || alike[place].textContent !== words) continue;
      send(above(alike[place]), PART / 2);
      count++;
    }
    return [levels, []];
  }

  /** @type {(element: any, isRead: boolean) => Row} */
  function describe(element, isRead) {
    const [name, uri] = [tag(element), space(element)];
    const row = /** @type {Row} */ ({ name, space: uri === HTML ? undefined : (uri ?? "") });
    const all = [...attributes(element)].map((a) => [a.name, a.value, a.namespaceURI ?? ""]);
    if (all.length) row.attributes = all;
    const states = request.states.filter((state) =>
      state === "visible" ? isVisible?.(element) : matches(element, `:${state}`),
    );
    if (isCustomField(element)) states.push("form-associated");
    if (states.length) row.states = states;
    if (!request.rendering) return row;
    const style = styleOf(element);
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
    return row;
  }

  /** @type {(page: Document, wants: Want[] | null) => {snapshot: Row, nodes: any[], numbers: ReturnType<typeof table>, results: Element[]}} */
  function take(page, wants) {
    const trees = treesOf(page);
    const modal = modalOf(trees);
    const top = getter(documents, "documentElement")(page);
    const partial = request.most !== null && call(page, "getElementsByTagName", "*").length > request.most;
    const [levels, results] = partial
      ? around([...(given ?? []), start, top].filter((node) => node))
      : wants
        ? choose(trees, wants, [start, ...(given ?? []), modal, top])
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
      const root =
        type === ELEMENT && (request.rendering ? shadowOf(node) : rootsOfStart.find((closed) => closed.host === node));
      const children = root ? [root] : [];
      for (let child = first(node); child; child = next(child)) {
        if ([ELEMENT, TEXT, CDATA, COMMENT].includes(kind(child))) children.push(child);
      }
      for (const child of children.reverse()) if (!levels || levels.get(child)) pending.push(child);
    }
    const snapshot = {
      rows,
      partial,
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

  const { plain, carry, turn } = request;
  const isHtml = getter(documents, "contentType")(document) === "text/html";
  const isQuirky = getter(documents, "compatMode")(document) === "BackCompat";
  const reply = /** @type {Row} */ ({ turn });
  let carried;
  if (plain && isHtml && (plain.quirks || !isQuirky) && !rootsOfStart.length) {
    carried = plain.run ? tools.runPlain(plain, start) : [];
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
    reply.path = location.pathname;
  }
  // An inspection may scroll, so it waits until one element is left.
  const { inspect: purpose } = request;
  if (inspect && purpose && (purpose === "shown" || (carried.length === 1 && (carry !== "few" || !reply.snapshot))))
    reply.inspected = carried.map((element) => inspect(element, purpose));
  return [json(reply), carried];
}
