// Runs in the browser's page: a guard that stops a press that misses, and then says what it has heard.

/* exported guard */

/**
 * @param {ReturnType<typeof states>} tools
 * @param {ReturnType<typeof reach>["hit"]} [hit] It is needed only to watch.
 */
function guard(tools, hit) {
  const { call, matches, rootOf, elements, documents, native, windowOf } = tools;
  const { boxesOf, controlOf, isChecked, marksOf, NATIVE_BOX } = tools;
  /** The guard answers this event, so that no property of the page holds it. */
  const ASKING = "elkweri:guard";
  const PRESSES = ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick", "auxclick", "contextmenu"];
  /** The life of a guard that nobody asks, in milliseconds. */
  const FORGOTTEN = 30000;

  /** @type {(element: Element) => string} */
  const placeOf = (element) =>
    boxesOf(element)
      .map((box) => [box.left, box.top, box.width, box.height])
      .join();

  /** @type {(types: string[], listener: (event: any) => void) => () => void} It gives the function that ends it. */
  function listen(types, listener) {
    const end = () => types.forEach((type) => elements.removeEventListener.call(window, type, listener, true));
    for (const type of types) elements.addEventListener.call(window, type, listener, true);
    native("setTimeout").call(window, end, FORGOTTEN);
    return end;
  }

  /** @type {() => Record<string, any>} Ends the guard, and gives the fields of `Verdict`. */
  function dismiss() {
    const [event, answer] = [documents.createEvent.call(document, "CustomEvent"), {}];
    event.initCustomEvent(ASKING, false, false, answer);
    elements.dispatchEvent.call(window, event);
    return answer;
  }

  /** @type {(target: any, event: any) => boolean} The press has moved it, so the release would click on something else. */
  function hasLeft(target, { clientX: x, clientY: y }) {
    const boxes = /** @type {any[]} */ ([target, ...(target.labels ?? [])]).flatMap(boxesOf);
    const holdsPointer = (/** @type {DOMRect} */ box) =>
      box.left <= x + 1 && x <= box.right && box.top <= y + 1 && y <= box.bottom;
    return boxes.length > 0 && !boxes.some(holdsPointer);
  }

  /** @type {(box: Element) => Record<string, any>} A box of ARIA's that has left the page may have been drawn anew. */
  function stateOf(box) {
    const removed = !box.isConnected;
    const state = removed && !matches(box, NATIVE_BOX) ? null : isChecked(box);
    return { removed, checked: state === null ? undefined : `${state}` };
  }

  /** @type {(target: Element) => void} It has heard the button go down, so of the next press it hears only the release. */
  function resumePress(target) {
    const end = listen(["pointerdown", "mousedown", "pointerup"], (event) => {
      if (!event.isTrusted) return;
      if (event.type === "pointerup") end();
      else if (event.composedPath().includes(target)) event.stopImmediatePropagation();
    });
  }

  /**
   * Without a target, every press in this page is a miss. So is one on an element that `isDiverted`.
   *
   * @type {(target: Element | null, presses: number, isDiverted?: (pressed: Element) => boolean) => void}
   */
  function watch(target, presses, isDiverted) {
    const heard = /** @type {Record<string, any>} */ ({ guarded: true });
    const control = target && controlOf(target);
    let aimedAt = target && placeOf(target);
    // A field that the press takes the focus from may show a message, and so push the target away.
    const edited = target && !matches(target, ":focus") && call(rootOf(target), "querySelector", ":focus:read-write");
    const hasEndedEditing = () => !!edited && !matches(edited, ":focus");
    /** @type {(event: any) => boolean} */
    const lands = (event) =>
      !!target && (event.composedPath().includes(target) || !!hit?.(target, [event.clientX, event.clientY]).lands);
    dismiss();
    const end = listen([ASKING, "pointermove", ...PRESSES], (event) => {
      if (event.type === ASKING) {
        const answer = { ...heard, ...(control && stateOf(control)) };
        for (const key in answer) event.detail[key] = answer[key];
        return end();
      }
      if (!event.isTrusted) return;
      if (event.type === "pointerdown" && presses-- === 0) return end();
      if (target && aimedAt !== null && aimedAt !== placeOf(target)) heard.pushed = true;
      aimedAt = null;
      if (event.type === "pointermove") return;
      if (!heard.landed && !heard.cover && !heard.pushed) {
        const pressed = event.composedPath().find((/** @type {any} */ node) => node.nodeType === 1);
        if (lands(event) && !isDiverted?.(pressed)) heard.landed = true;
        else heard.cover = marksOf(pressed);
      } else if (event.type === "pointerdown" && heard.landed && !(target?.isConnected && lands(event))) {
        // The first press of a double click has put something else under the pointer.
        heard.fled = true;
      } else if (event.type === "pointerup" && heard.landed && !heard.released) {
        heard.released = true;
        if (!lands(event) && hasLeft(target, event)) heard[hasEndedEditing() ? "pushed" : "fled"] = true;
        if (target && heard.pushed) resumePress(target);
      }
      if (!heard.cover && !heard.pushed && !heard.fled) return;
      event.stopImmediatePropagation();
      // To cancel `pointerdown` would only hide `mousedown`, which moves the focus.
      if (event.type !== "pointerdown") event.preventDefault();
    });
  }

  /** Chromium's driver asks the page how large its window is. If the page has overwritten that, it is true until the pointer comes. */
  function correctWindowSize() {
    const globals = /** @type {any} */ (window);
    windowOf(document).forEach((size, place) => {
      const name = ["innerWidth", "innerHeight"][place];
      const overwritten = globals[name];
      if (overwritten >= size) return;
      globals[name] = size;
      const end = listen(["pointermove", "pointerdown"], (event) => {
        if (!event.isTrusted) return;
        globals[name] = overwritten;
        end();
      });
    });
  }

  return { placeOf, watch, dismiss, correctWindowSize, verdict: () => tools.reply(dismiss()) };
}
