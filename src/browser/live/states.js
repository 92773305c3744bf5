// Runs in the browser's page: the states of an element, as a user would name them.

/* exported states */
/* global dom */

function states() {
  const tools = dom();
  const { kind, first, next, tag, shadow, get, matches, lineage, elements, documents, styleOf, boxOf } = tools;
  const [ELEMENT, TEXT] = [1, 3];
  /** @type {(element: Element, selector: string) => any} */
  const closest = (element, selector) => elements.closest.call(element, selector);
  /** @type {(element: Element) => any[]} */
  const line = (element) => lineage(element).filter((node) => kind(node) === ELEMENT);

  /** @type {(node: any) => any[]} */
  function childrenOf(node) {
    const all = [];
    for (let child = first(node); child; child = next(child)) all.push(child);
    return all;
  }

  /** @type {(node: any) => DOMRect[]} Those that have an area. An element without a box stands for its content. */
  function boxesOf(node) {
    let all = /** @type {DOMRect[]} */ ([]);
    if (kind(node) === TEXT) {
      const range = documents.createRange.call(document);
      range.selectNode(node);
      all = [...range.getClientRects()];
    } else if (kind(node) === ELEMENT && styleOf(node).display === "contents") {
      const assigned = tag(node) === "slot" ? node.assignedNodes() : [];
      all = (assigned.length ? assigned : childrenOf(shadow(node) ?? node)).flatMap(boxesOf);
    } else if (kind(node) === ELEMENT && elements.checkVisibility.call(node, { visibilityProperty: true })) {
      all = [...elements.getClientRects.call(node)];
      if (!all.some((box) => box.width > 0 && box.height > 0)) all = [boxOf(node)];
    }
    return all.filter((box) => box.width > 0 && box.height > 0);
  }

  /** @type {(element: Element) => any} A label stands for its field, and a button's content for the button. */
  function controlOf(element) {
    if (matches(element, "input, textarea, select, :read-write")) return element;
    const own = closest(element, "button, [role=button], [role=checkbox], [role=radio]") ?? element;
    if (matches(own, "a, button, [role=link], [role=button], [role=checkbox], [role=radio]")) return own;
    return closest(own, "label")?.control ?? own;
  }

  /** @type {(element: Element) => boolean} */
  function isDisabled(element) {
    if (matches(element, ":disabled:not(fieldset)")) return true;
    const said = line(element).map((node) => get(node, "aria-disabled")?.toLowerCase());
    const takesIt = matches(element, "[role], a[href], button, input, select, textarea, option, fieldset, tr, th");
    return takesIt && said.find((value) => value === "true" || value === "false") === "true";
  }

  /** @type {(element: any) => boolean | null} It is null for what cannot be checked. */
  function isChecked(element) {
    if (matches(element, "input[type=checkbox], input[type=radio]")) return element.checked;
    const roles = ["checkbox", "radio", "switch", "menuitemcheckbox", "menuitemradio", "option", "treeitem"];
    return roles.some((role) => matches(element, `[role~=${role}]`)) ? get(element, "aria-checked") === "true" : null;
  }

  /** @type {(element: any) => boolean | null} It is null for what is no field. */
  function isEditable(element) {
    if (matches(element, "input, textarea, select")) return get(element, "readonly") === null && !isDisabled(element);
    const roles = [
      "checkbox",
      "combobox",
      "gridcell",
      "listbox",
      "searchbox",
      "slider",
      "spinbutton",
      "switch",
      "textbox",
    ];
    if (roles.some((role) => matches(element, `[role~=${role}]`)))
      return get(element, "aria-readonly") !== "true" && !isDisabled(element);
    return matches(element, ":read-write") || null;
  }

  /** @type {(node: any) => string} */
  function textOf(node) {
    if (kind(node) === ELEMENT && matches(node, "script, style, noscript")) return "";
    if (kind(node) === ELEMENT && matches(node, "input[type=submit], input[type=button]")) return node.value;
    const root = kind(node) === ELEMENT && shadow(node);
    const parts = childrenOf(node).map((own) =>
      kind(own) === TEXT ? own.data : kind(own) === ELEMENT ? textOf(own) : "",
    );
    return parts.join("") + (root ? textOf(root) : "");
  }

  /** @type {(element: Element) => boolean} */
  const isVisible = (element) => boxesOf(element).length > 0;
  /** @type {(element: Element) => string[]} */
  const marksOf = (element) => [tag(element), get(element, "id") ?? "", get(element, "class") ?? ""];
  /** @type {Record<string, (element: any, name: string) => string | boolean | null>} */
  const readers = {
    attached: () => true,
    visible: isVisible,
    enabled: (element) => !isDisabled(controlOf(element)),
    editable: (element) => isEditable(controlOf(element)),
    checked: (element) => isChecked(controlOf(element)),
    focused: (element) => tools.rootOf(element).activeElement === element,
    text: textOf,
    value: (element) => (matches(controlOf(element), "input, textarea, select") ? controlOf(element).value : null),
    attribute: get,
    css: (element, name) => styleOf(element).getPropertyValue(name),
  };
  /** @type {(value: unknown, carried?: Element[]) => [string, Element[]]} What each of our scripts gives. */
  const reply = (value, carried = []) => [tools.json(value), carried];
  /** @type {(all: Element[], what: string, name: string) => [string, Element[]]} */
  const read = (all, what, name) => reply(all.map((element) => readers[what](element, name)));
  return { ...tools, closest, line, boxesOf, controlOf, isDisabled, isChecked, isVisible, marksOf, read, reply };
}
