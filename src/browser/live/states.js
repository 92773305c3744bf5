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

  /** @type {(roles: string) => string} A selector for the elements that are given one of these roles. */
  const withRole = (roles) =>
    roles
      .split(" ")
      .map((role) => `[role=${role} i], [role^="${role} " i]`)
      .join();
  const FIELD = "input, textarea, select";
  const NATIVE_BOX = "input[type=checkbox], input[type=radio]";
  const ARIA_BOX = withRole("checkbox radio switch menuitemcheckbox menuitemradio option treeitem");
  /** A user takes all that is within one of these for the control itself. */
  const PRESSED_WHOLE = `a[href], ${ARIA_BOX}, ${withRole("link menuitem tab")}`;
  /** The roles for which ARIA defines `aria-disabled`, and the tags that have one of them unless they are given another. */
  const DISABLING_ROLE = `${ARIA_BOX}, ${withRole(
    "application button columnheader combobox grid gridcell group link listbox menu menubar menuitem radiogroup row " +
      "rowheader scrollbar searchbox separator slider spinbutton tab tablist textbox toolbar tree treegrid",
  )}`;
  const DISABLING_TAG = `${FIELD}, a[href], area[href], button, details, fieldset, hr, optgroup, option, th, tr, [role=grid] td`;
  /** The roles for which it defines `aria-readonly`. */
  const EDITING_ROLE = withRole(
    "checkbox columnheader combobox grid gridcell listbox radiogroup rowheader searchbox slider spinbutton switch " +
      "textbox treegrid",
  );

  /** @type {(element: Element) => any} A label stands for its field, and a button's content for the button. */
  function controlOf(element) {
    if (matches(element, `${FIELD}, option, optgroup, :read-write`)) return element;
    const whole = closest(element, "button, [role=button], [role=checkbox], [role=radio]") ?? element;
    if (matches(whole, "a, button, [role=link], [role=button], [role=checkbox], [role=radio]")) return whole;
    return closest(whole, "label")?.control ?? whole;
  }

  /** @type {(element: Element) => boolean} The nearest `aria-disabled` that says either decides. */
  function isDisabled(element) {
    if (matches(element, ":disabled:not(fieldset)")) return true;
    const keepsRole = !get(element, "role") || matches(element, withRole("none presentation"));
    if (!matches(element, keepsRole ? DISABLING_TAG : DISABLING_ROLE)) return false;
    const said = line(element).map((node) => get(node, "aria-disabled")?.toLowerCase());
    return said.find((value) => value === "true" || value === "false") === "true";
  }

  /** @type {(element: Element) => boolean} Whether it is disabled, or is only the content of a control that is. */
  function ignoresClicks(element) {
    const control = controlOf(element);
    const isControl = matches(control, `${FIELD}, button, [role=button]`);
    return isDisabled(control) || (!isControl && isDisabled(closest(control, PRESSED_WHOLE) ?? control));
  }

  /** @type {(element: any) => boolean | null} It is null for what cannot be checked. */
  function isChecked(element) {
    if (matches(element, NATIVE_BOX)) return element.checked;
    return matches(element, ARIA_BOX) ? get(element, "aria-checked")?.toLowerCase() === "true" : null;
  }

  /** @type {(element: any) => boolean | null} It is null for what is no field. */
  function isEditable(element) {
    if (matches(element, FIELD)) return get(element, "readonly") === null && !isDisabled(element);
    if (matches(element, EDITING_ROLE))
      return get(element, "aria-readonly")?.toLowerCase() !== "true" && !isDisabled(element);
    return matches(element, ":read-write") || null;
  }

  /** @type {(field: any) => string} What a field or an editor holds. */
  const contentOf = (field) => (matches(field, FIELD) ? field.value : field.textContent);

  /** @type {(node: any) => string} */
  function textOf(node) {
    if (kind(node) === ELEMENT && matches(node, "script, style, noscript")) return "";
    if (kind(node) === ELEMENT && matches(node, "input:is([type=submit], [type=button], [type=reset])"))
      return node.value;
    const root = kind(node) === ELEMENT && shadow(node);
    const parts = childrenOf(node).map((child) =>
      kind(child) === TEXT ? child.data : kind(child) === ELEMENT ? textOf(child) : "",
    );
    return parts.join("") + (root ? textOf(root) : "");
  }

  /** @type {(element: Element) => boolean} */
  const isVisible = (element) => boxesOf(element).length > 0;
  /** @type {(element: Element) => string[]} */
  const marksOf = (element) => [tag(element), get(element, "id") ?? "", get(element, "class") ?? ""];
  /** @type {Record<string, (element: any, name: string) => string | string[] | boolean | null>} */
  const readers = {
    attached: () => true,
    visible: isVisible,
    enabled: (element) => !isDisabled(controlOf(element)),
    editable: (element) => isEditable(controlOf(element)),
    checked: (element) => isChecked(controlOf(element)),
    focused: (element) => tools.rootOf(element).activeElement === element,
    text: textOf,
    value: (element) => (matches(controlOf(element), FIELD) ? controlOf(element).value : null),
    values: (element) =>
      matches(controlOf(element), "select[multiple]")
        ? [...controlOf(element).selectedOptions].map((option) => option.value)
        : null,
    content: (element) => contentOf(controlOf(element)),
    class: (element) => get(element, "class") ?? "",
    attribute: get,
    css: (element, name) => styleOf(element).getPropertyValue(name),
  };
  /** @type {(value: unknown, carried?: Element[]) => [string, Element[]]} What each of our scripts gives. */
  const reply = (value, carried = []) => [tools.json(value), carried];
  /** @type {(all: Element[], what: string, name: string) => [string, Element[]]} */
  const read = (all, what, name) => reply(all.map((element) => readers[what](element, name)));

  /** @type {() => number} The milliseconds since the page began to load. */
  const now = () => documents.createEvent.call(document, "Event").timeStamp;

  /** @type {(id: string) => [string, Element[]]} */
  function stateOfBox(id) {
    const box = documents.getElementById.call(document, id);
    return reply(box && isChecked(box));
  }

  /** @type {(element: Element) => [string, Element[]]} Its fields are those of `FileField`. It carries the field. */
  function fileField(element) {
    const field = controlOf(element);
    if (!matches(field, "input[type=file]")) return reply({ other: tag(field) });
    const { disabled, multiple, webkitdirectory: takesFolder } = field;
    return reply({ disabled, multiple, takesFolder, hasFiles: field.files.length > 0 }, [field]);
  }

  const isMac = () => /^Mac|^iP/.test(navigator.platform);
  const structure = { closest, line, childrenOf, boxesOf, controlOf, marksOf, contentOf };
  const tests = { isDisabled, ignoresClicks, isChecked, isEditable, isVisible, isMac };
  const answers = { read, stateOfBox, fileField, age: () => reply(now()) };
  return { ...tools, ...structure, ...tests, ...answers, NATIVE_BOX, now, reply };
}
