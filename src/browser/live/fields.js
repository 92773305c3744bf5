// Runs in the browser's page: changes a field as a user's input would, or says why it cannot.

/* exported fields */
/* global states */

function fields() {
  const { tag, get, call, matches, rootOf, elements, documents, native, reply, controlOf, isDisabled, isVisible } =
    states();
  const HTML = "http://www.w3.org/1999/xhtml";
  const TYPED = ["text", "search", "url", "tel", "password", "email", "number"];
  const PICKED = ["date", "time", "datetime-local", "month", "week", "color", "range"];
  /** @type {(target: object, type: string, name: string, details?: object) => boolean} */
  const fire = (target, type, name, details) =>
    elements.dispatchEvent.call(
      target,
      new (native(type))(name, { bubbles: true, composed: name !== "change", ...details }),
    );
  /** @type {(field: Element) => void} */
  const announce = (field) => ["input", "change"].forEach((name) => fire(field, "Event", name));
  /** @type {(field: Element, value: string) => void} A framework may watch the field's own setter, and then ignore the event. */
  const put = (field, value) =>
    /** @type {any} */ ({}).constructor.getPrototypeOf(field).__lookupSetter__("value").call(field, value);
  /** @type {(element: Element) => boolean} */
  const hasFocus = (element) => {
    const active = rootOf(element).activeElement;
    return (
      !!active &&
      (active === element ||
        (matches(element, ":read-write") && matches(active, ":read-write") && elements.contains.call(active, element)))
    );
  };
  /** @type {(element: Element) => void} Within an editor, only its outermost element takes the focus. */
  const giveFocus = (element) => {
    for (let node = /** @type {any} */ (element); node && !hasFocus(element); node = node.parentElement) {
      call(node, "focus");
      if (!node.isContentEditable) break;
    }
  };

  /** @type {(field: any, text: string) => string} What a field of that type makes of the text. */
  function held(field, text) {
    const twin = documents.createElementNS.call(document, HTML, "input");
    for (const name of ["type", "min", "max", "step", "value", "multiple"]) {
      if (get(field, name) !== null) twin.setAttribute(name, get(field, name));
    }
    twin.value = text;
    return twin.value;
  }

  /** @type {(element: Element, text: string) => [string, Element[]]} */
  function fill(element, text) {
    const field = controlOf(element);
    const isInput = tag(field) === "input";
    const [type, isPlain] = [isInput ? field.type : "", isInput || tag(field) === "textarea"];
    if (type === "file") return reply({ takesFiles: true });
    if (isInput ? ![...TYPED, ...PICKED].includes(type) : !isPlain && !matches(field, ":read-write, [contenteditable]"))
      return reply(
        isInput || tag(field) === "select" ? { refused: "kind", shows: type || "select" } : { readOnly: true },
      );
    if (!isVisible(element)) return reply({ hidden: true });
    if (isDisabled(field)) return reply({ disabled: true });
    if (isPlain ? field.readOnly : !matches(field, ":read-write")) return reply({ readOnly: true });
    const isPicked = PICKED.includes(type);
    if (isPicked || type === "number") text = type === "color" ? text.trim().toLowerCase() : text.trim();
    const kept = isInput ? held(field, text) : text;
    const isSame =
      type === "range"
        ? text !== "" && +kept === +text
        : type === "datetime-local"
          ? !kept === !text
          : kept === text.trim();
    if (kept !== text && (!isSame || text.includes("\n"))) return reply({ refused: "value", shows: type });
    if (isPlain && !isPicked && type !== "number" && field.maxLength >= 0 && text.length > field.maxLength)
      return reply({ refused: "length", shows: `${field.maxLength}` });

    giveFocus(field);
    if (!hasFocus(field)) return reply({ unfocused: true });
    const shown = () => (isPlain ? field.value : field.textContent);
    const before = shown();
    const key = { key: "Unidentified", cancelable: true };
    fire(field, "KeyboardEvent", "keydown", key);
    if (isPicked) {
      put(field, text);
      announce(field);
    } else {
      if (isPlain) field.select();
      else {
        documents.getSelection.call(document).selectAllChildren(field);
        // An editor keeps its own selection, and would hear of this one only later.
        fire(document, "Event", "selectionchange");
      }
      const input = { inputType: text ? "insertText" : "deleteContentBackward", data: text || null, cancelable: true };
      if (fire(field, "InputEvent", "beforeinput", input) && (text || before)) {
        if (!hasFocus(field)) return reply({ unfocused: true });
        let isHeard = false;
        const hear = () => (isHeard = true);
        elements.addEventListener.call(window, "input", hear, true);
        // Line by line, a mask would hear each part of the text, and could move the caret between them.
        if (!isPlain || !text.includes("\n"))
          documents.execCommand.call(document, text ? "insertText" : "delete", false, text);
        elements.removeEventListener.call(window, "input", hear, true);
        if (isPlain && !isHeard && shown() !== kept) {
          put(field, text);
          fire(field, "InputEvent", "input", { ...input, cancelable: false });
          elements.addEventListener.call(field, "blur", () => fire(field, "Event", "change"), { once: true });
        }
      }
    }
    fire(field.isConnected ? field : (document.activeElement ?? document), "KeyboardEvent", "keyup", key);
    return reply({
      done: true,
      unchanged: field.isConnected && shown() === before,
      shows: type === "password" ? "" : shown(),
      secret: type === "password",
      same: shown() === kept,
    });
  }

  /** @type {(element: Element, wanted: {any?: string, value?: string, label?: string, index?: number}[]) => [string, Element[]]} */
  function select(element, wanted) {
    const field = controlOf(element);
    if (tag(field) !== "select") return reply({ refused: "kind", shows: tag(field) });
    if (wanted.length > 1 && !field.multiple) return reply({ refused: "several" });
    if (!isVisible(element)) return reply({ hidden: true });
    if (isDisabled(field)) return reply({ disabled: true });
    const options = [...field.options];
    /** @type {(text: string | undefined) => string | undefined} */
    const spaced = (text) => text?.replace(/\s+/g, " ").trim();
    const chosen = wanted.map(({ any, value, label, index }) =>
      options.find(
        (own, place) => own.value === (any ?? value) || spaced(own.label) === spaced(any ?? label) || place === index,
      ),
    );
    const lacking = chosen.findIndex((own) => !own || isDisabled(own));
    if (lacking >= 0) return reply({ lacking, disabled: !!chosen[lacking], options: options.map((own) => own.label) });
    field.selectedIndex = -1;
    for (const option of chosen) option.selected = true;
    const values = chosen.map((own) => own.value);
    announce(field);
    return reply({ done: true, options: values });
  }

  /** @type {(element: any, isTyped: boolean) => [string, Element[]]} */
  function focus(element, isTyped) {
    const had = hasFocus(element);
    giveFocus(element);
    if (isTyped && !had && tag(element) === "input" && element.selectionStart !== null) element.setSelectionRange(0, 0);
    // Keys for the page itself, or for a part of a control, go where a user's would.
    if (matches(element, "html, body")) /** @type {any} */ (document.activeElement)?.blur();
    const active = rootOf(element).activeElement;
    const isWithin = !!active && (elements.contains.call(element, active) || active === controlOf(element));
    const done = hasFocus(element) || isWithin || matches(element, "html, body");
    return reply({ done, unfocused: !done, mac: /^Mac|^iP/.test(navigator.platform) });
  }

  /** @type {(element: Element) => [string, Element[]]} */
  const blur = (element) => (call(element, "blur"), reply({ done: true }));

  /** @type {(element: Element, count: number) => [string, Element[]]} Empties a file field, and carries it. */
  function prepare(element, count) {
    const field = controlOf(element);
    if (!matches(field, "input[type=file]")) return reply({ refused: "kind", shows: tag(field) });
    if (count > 1 && !field.multiple) return reply({ refused: "several" });
    if (field.disabled) return reply({ disabled: true });
    put(field, "");
    if (!count) announce(field);
    return reply({ done: true }, [field]);
  }

  /** @type {(field: any, files: string[][]) => [string, Element[]]} Each file is its name, its type and its Base64. */
  function attach(field, files) {
    const transfer = new (native("DataTransfer"))();
    for (const [name, type, content] of files) {
      const bytes = native("Uint8Array").from(native("atob").call(window, content), (/** @type {string} */ own) =>
        own.charCodeAt(0),
      );
      transfer.items.add(new (native("File"))([bytes], name, { type }));
    }
    field.files = transfer.files;
    announce(field);
    return reply({ done: true });
  }

  return { fill, select, focus, blur, prepare, attach };
}
