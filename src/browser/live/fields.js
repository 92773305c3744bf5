// Runs in the browser's page: changes a field as a user's input would, or says why it cannot.
// Each function gives the fields of `Change`. One that says "not yet" has changed nothing.

/* exported fields */
/* global states */

function fields() {
  const tools = states();
  const { tag, get, call, matches, rootOf, elements, documents, native, reply } = tools;
  const { controlOf, contentOf, isDisabled, isEditable, isVisible, isMac } = tools;
  /** How long a shortcut is waited for, in milliseconds. */
  const FORGOTTEN = 30000;
  const HTML = "http://www.w3.org/1999/xhtml";
  const TYPED = ["text", "search", "url", "tel", "password", "email", "number"];
  const PICKED = ["date", "time", "datetime-local", "month", "week", "color", "range"];
  /** @type {(target: object, type: string, name: string, details?: object) => boolean} */
  const fire = (target, type, name, details) =>
    elements.dispatchEvent.call(
      target,
      new (native(type))(name, { bubbles: true, composed: name !== "change", ...details }),
    );
  /** @type {(why: string, details?: object) => [string, Element[]]} The reasons are those of `Refusal`. */
  const refuse = (why, details) => reply({ refused: { why, ...details } });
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
  /** @type {() => any} */
  function focused() {
    let active = document.activeElement;
    while (active?.shadowRoot?.activeElement) active = active.shadowRoot.activeElement;
    return active ?? document;
  }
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

  /** @type {(field: any, text: string) => boolean} Whether the `<input>` would hold the text, or the same in its own form. */
  function canHold(field, text) {
    const value = held(field, text);
    if (value === text) return true;
    if (text.includes("\n")) return false;
    if (field.type === "range") return text !== "" && +value === +text;
    return field.type === "datetime-local" ? !value === !text : value === text.trim();
  }

  /** @type {(field: Element) => void} As after typing, `change` comes once, however often the field is filled. */
  function changeOnBlur(field) {
    const REFILLED = "elkweri:refilled";
    const types = ["blur", "change", REFILLED];
    /** @type {(event: Event) => void} */
    function end(event) {
      for (const type of types) elements.removeEventListener.call(field, type, end);
      if (event.type === "blur") fire(field, "Event", "change");
    }
    fire(field, "Event", REFILLED, { bubbles: false });
    for (const type of types) elements.addEventListener.call(field, type, end);
  }

  /** @type {(field: any, text: string, value: string) => boolean} It is false if the page takes the focus away first. */
  function typeOver(field, text, value) {
    const isPlain = matches(field, "input, textarea");
    const hadText = !!contentOf(field);
    if (isPlain) field.select();
    else {
      documents.getSelection.call(document).selectAllChildren(field);
      // An editor keeps its own selection, and would hear of this one only later.
      fire(document, "Event", "selectionchange");
    }
    const input = { inputType: text ? "insertText" : "deleteContentBackward", data: text || null, cancelable: true };
    if (!fire(field, "InputEvent", "beforeinput", input) || (!text && !hadText)) return true;
    if (!hasFocus(field)) return false;
    let isHeard = false;
    const hear = () => (isHeard = true);
    elements.addEventListener.call(window, "input", hear, true);
    // Line by line, a mask would hear each part of the text, and could move the caret between them.
    if (!isPlain || !text.includes("\n"))
      documents.execCommand.call(document, text ? "insertText" : "delete", false, text);
    elements.removeEventListener.call(window, "input", hear, true);
    if (isPlain && !isHeard && field.value !== value) {
      put(field, text);
      fire(field, "InputEvent", "input", { ...input, cancelable: false });
      changeOnBlur(field);
    }
    return true;
  }

  /** @type {(text: string, element: Element) => [string, Element[]]} */
  function fill(text, element) {
    const field = controlOf(element);
    const isInput = tag(field) === "input";
    const type = isInput ? field.type : tag(field);
    if (type === "file") return refuse("fileField");
    if (isInput ? ![...TYPED, ...PICKED].includes(type) : type === "select") return refuse("noText", { kind: type });
    if (!isInput && !matches(field, "textarea, :read-write, [contenteditable]")) return reply({ readOnly: true });
    if (!isVisible(element)) return reply({ hidden: true });
    if (isDisabled(field)) return reply({ disabled: true });
    if (!isEditable(field) || !matches(field, "input, textarea, :read-write")) return reply({ readOnly: true });
    const isPicked = PICKED.includes(type);
    if (isPicked || type === "number") text = type === "color" ? text.trim().toLowerCase() : text.trim();
    if (isInput && !canHold(field, text)) return refuse("cannotHold", { kind: type });
    const hasLimit = !isPicked && type !== "number" && field.maxLength >= 0;
    if (hasLimit && text.length > field.maxLength) return refuse("tooLong", { most: field.maxLength });

    giveFocus(field);
    if (!hasFocus(field)) return reply({ unfocused: true });
    const [before, value] = [contentOf(field), isInput ? held(field, text) : text];
    const key = { key: "Unidentified", cancelable: true };
    fire(field, "KeyboardEvent", "keydown", key);
    if (isPicked) {
      put(field, text);
      announce(field);
    } else if (!typeOver(field, text, value)) return refuse("lostFocus");
    fire(field.isConnected ? field : focused(), "KeyboardEvent", "keyup", key);
    const keepsOld = field.isConnected && contentOf(field) === before && before !== value;
    return reply({ kept: keepsOld && { text: before, secret: type === "password" } });
  }

  /** @type {(choices: {any?: string, value?: string, label?: string, index?: number}[], element: Element) => [string, Element[]]} */
  function select(choices, element) {
    const field = controlOf(element);
    if (tag(field) !== "select") return refuse("noSelect", { tag: tag(field) });
    if (choices.length > 1 && !field.multiple) return refuse("onlyOne");
    if (!isVisible(element)) return reply({ hidden: true });
    if (isDisabled(field)) return reply({ disabled: true });
    const options = [...field.options];
    /** @type {(text: string | undefined) => string | undefined} */
    const spaced = (text) => text?.replace(/\s+/g, " ").trim();
    const chosen = choices.map(({ any, value, label, index }) =>
      options.find(
        (option, place) =>
          option.value === (any ?? value) || spaced(option.label) === spaced(any ?? label) || place === index,
      ),
    );
    const place = chosen.findIndex((option) => !option || isDisabled(option));
    if (place >= 0)
      return reply({ lacking: { place, disabled: !!chosen[place], labels: options.map((option) => option.label) } });
    field.selectedIndex = -1;
    for (const option of chosen) option.selected = true;
    const values = options.filter((option) => chosen.includes(option)).map((option) => option.value);
    announce(field);
    return reply({ values });
  }

  /** Chromium's driver types the letter of `Alt+x`, which a keyboard would not. This holds until a key is released. */
  function muteShortcut() {
    const types = ["keypress", "keyup"];
    const end = () => types.forEach((type) => elements.removeEventListener.call(window, type, mute, true));
    /** @type {(event: any) => void} */
    function mute(event) {
      if (event.type === "keyup") {
        // Ours begins with the release of what a dialog had left held.
        if (!["Shift", "Control", "Alt", "Meta"].includes(event.key)) end();
      } else if (event.key.length === 1 && (event.altKey || event.metaKey || event.ctrlKey)) {
        event.stopImmediatePropagation();
        event.preventDefault();
      }
    }
    for (const type of types) elements.addEventListener.call(window, type, mute, true);
    native("setTimeout").call(window, end, FORGOTTEN);
  }

  /**
   * The purpose is the focus itself, or what follows: a text, a key that types none, or a shortcut. The last two may
   * be meant for an element that takes no focus, such as a dialog, and then go where a user's would.
   *
   * @type {(purpose: "focus" | "text" | "key" | "shortcut", element: any) => [string, Element[]]}
   */
  function focus(purpose, element) {
    const [hadFocus, isPage] = [hasFocus(element), matches(element, "html, body")];
    giveFocus(element);
    const isNewToField = !hadFocus && tag(element) === "input" && element.selectionStart !== null;
    if (purpose !== "focus" && isNewToField) element.setSelectionRange(0, 0);
    if (purpose === "focus" && isPage && !hasFocus(element)) focused().blur?.();
    const [active, control] = [rootOf(element).activeElement, controlOf(element)];
    if (!hasFocus(element) && !isPage && !(active && (elements.contains.call(element, active) || active === control))) {
      const shouldTakeIt = matches(control, "input, textarea, select, button, a[href], [tabindex], :read-write");
      if (purpose === "focus" || purpose === "text" || shouldTakeIt) return reply({ unfocused: true });
      if (!isVisible(element)) return reply({ hidden: true });
    }
    if (window.parent !== window && !documents.hasFocus.call(document)) window.focus();
    if (purpose === "shortcut") muteShortcut();
    return reply({ mac: isMac() });
  }

  /** @type {(_: null, element: Element) => [string, Element[]]} */
  function blur(_, element) {
    call(element, "blur");
    return reply({});
  }

  /** @type {(text: string) => [string, Element[]]} Types it at the caret, without a key. */
  function insert(text) {
    const input = { inputType: "insertText", data: text, cancelable: true };
    if (fire(focused(), "InputEvent", "beforeinput", input))
      documents.execCommand.call(document, "insertText", false, text);
    return reply({});
  }

  /** @type {(chord: {key: string, keyCode: number, held: string[]}) => [string, Element[]]} The events of a key that WebDriver lacks. */
  function strike({ key, keyCode, held: flags }) {
    const details = /** @type {Record<string, unknown>} */ ({
      key,
      keyCode,
      which: keyCode,
      code: key,
      cancelable: true,
    });
    for (const flag of flags) details[flag] = true;
    const isAllowed = fire(focused(), "KeyboardEvent", "keydown", details);
    if (isAllowed && key === "ContextMenu") fire(focused(), "MouseEvent", "contextmenu", { cancelable: true });
    fire(focused(), "KeyboardEvent", "keyup", details);
    return reply({});
  }

  /** @type {(tellsPage: boolean, field: Element) => [string, Element[]]} */
  function dropFiles(tellsPage, field) {
    put(field, "");
    if (tellsPage) announce(field);
    return reply({});
  }

  /** @type {(files: string[][], field: any) => [string, Element[]]} Each file is its name, its type and its Base64. */
  function attach(files, field) {
    const transfer = new (native("DataTransfer"))();
    for (const [name, type, content] of files) {
      const letters = native("atob").call(window, content);
      const bytes = native("Uint8Array").from(letters, (/** @type {string} */ letter) => letter.charCodeAt(0));
      transfer.items.add(new (native("File"))([bytes], name, { type }));
    }
    field.files = transfer.files;
    announce(field);
    return reply({});
  }

  return { fill, select, focus, blur, insert, strike, dropFiles, attach };
}
