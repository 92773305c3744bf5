// Runs in the browser's page: where the pointer can reach an element, and a guard that stops a press that misses.

/* exported pointer */
/* global states */

function pointer() {
  const tools = states();
  const { kind, tag, get, call, matches, closest, rootOf, lineage, line, elements, documents, native, reply } = tools;
  const { boxesOf, boxOf, styleOf, windowOf, controlOf, isDisabled, isChecked, marksOf } = tools;
  const SHADOW = 11;
  /** The guard answers this event, so that no property of the page holds it. */
  const ASKING = "elkweri:guard";
  const PRESSES = ["pointermove", "pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick", "auxclick"];
  /** Milliseconds: one frame, the wait for a frame in a tab that draws none, and the life of a guard that nobody asks. */
  const [FRAME, UNDRAWN, FORGOTTEN] = [12, 100, 30000];
  /** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

  /** @type {(one: Box, other: Box) => Box} */
  const overlap = (one, other) => ({
    left: one.left > other.left ? one.left : other.left,
    top: one.top > other.top ? one.top : other.top,
    right: one.right < other.right ? one.right : other.right,
    bottom: one.bottom < other.bottom ? one.bottom : other.bottom,
  });
  /** @type {(box: Box) => Box} */
  const inWindow = (box) =>
    overlap(box, { left: 0, top: 0, right: windowOf(document)[0], bottom: windowOf(document)[1] });
  /** @type {(box: Box, across?: number) => [number, number]} */
  const pointIn = (box, across = 0.5) => [
    (box.left + (box.right - box.left) * across) | 0,
    ((box.top + box.bottom) / 2) | 0,
  ];

  /** @type {(element: Element) => string} */
  const placeOf = (element) =>
    boxesOf(element)
      .map((box) => [box.left, box.top, box.width, box.height])
      .join();

  /** @type {(target: Element, point: number[]) => {top: Element | undefined, lands: boolean}} */
  function hit(target, [x, y]) {
    const hits = call(rootOf(target), "elementsFromPoint", x, y);
    // The list leaves out an element without a box.
    const [own, listed] = [call(rootOf(target), "elementFromPoint", x, y), hits[0]];
    const top = own && styleOf(own).display === "contents" ? own : listed;
    if (!top) return { top, lands: false };
    const owner = matches(target, "input, select, textarea")
      ? target
      : closest(target, "button, a, [role=button], [role=link]");
    const hosts = lineage(target).flatMap((node) => (kind(node) === SHADOW ? [node.host] : []));
    const pressed = line(top).find((node) => matches(node, "a[href], button, input, select, textarea, label"));
    // A host stands for the text that it puts into a slot, and a label for its control.
    const stands = (hosts.includes(top) && hits.includes(target)) || (pressed?.control === target && !!pressed);
    return { top, lands: lineage(top).includes(target) || top === owner || stands };
  }

  /** @type {(element: Element) => number[][]} The middle of each of its boxes, and of what its scrollers show of it. */
  function pointsOf(element) {
    const clips = line(element).filter(
      (node) => node !== element && styleOf(node).overflow !== "visible" && !matches(node, "html, body"),
    );
    const boxes = boxesOf(element).flatMap((box) => [inWindow(box), clips.map(boxOf).reduce(overlap, inWindow(box))]);
    const shown = boxes.filter((box) => box.right - box.left >= 1 && box.bottom - box.top >= 1);
    return (tag(element) === "label" ? [0.5, 0.05, 0.95] : [0.5]).flatMap((across) =>
      shown.map((box) => pointIn(box, across)),
    );
  }

  /** @type {(target: any) => Record<string, any>} The point, or else what covers it. It scrolls only if it must. */
  function reach(target) {
    const labels = matches(target, "input[type=checkbox], input[type=radio]") ? [...target.labels] : [];
    let cover;
    for (const block of ["", "nearest", "center", "end", "start"]) {
      for (const element of [target, ...labels]) {
        const boxed =
          styleOf(element).display === "contents" ? (element.firstElementChild ?? line(element)[1]) : element;
        if (block) elements.scrollIntoView.call(boxed, { block, inline: "nearest", behavior: "instant" });
        for (const point of pointsOf(element)) {
          const { top, lands } = hit(target, point);
          cover ??= lands ? undefined : top;
          if (!top || !lands) continue;
          const own = elements.getClientRects.call(target)[0];
          const isMiddle = !!own && `${pointIn(inWindow(own))}` === `${point}`;
          const indirect = !isMiddle || !elements.contains.call(target, top) || !!call(target, "querySelector", "slot");
          return { point, indirect, top };
        }
      }
    }
    return { cover: cover ? marksOf(cover) : ["", "", ""] };
  }

  /** @type {(element: any, purpose: string) => Record<string, any>} Its fields are those of `Inspection`. */
  function inspect(element, purpose) {
    const target = (tag(element) === "option" && closest(element, "select")) || element;
    if (!boxesOf(target).length) return { hidden: true };
    if (purpose === "shown") return {};
    const isOff = isDisabled(controlOf(element)) || line(element).some((node) => get(node, "aria-disabled") === "true");
    if (isOff && purpose !== "hover") return { disabled: true };
    if (purpose === "fill" && !matches(element, ":read-write, input[type=file]")) return { readOnly: true };
    return { ...reach(target), kind: get(element, "type") ?? "", mac: /^Mac|^iP/.test(navigator.platform) };
  }

  /** @type {() => Record<string, any>} What the guard has heard. That ends it. */
  function verdict() {
    const [event, answer] = [documents.createEvent.call(document, "CustomEvent"), {}];
    event.initCustomEvent(ASKING, false, false, answer);
    elements.dispatchEvent.call(window, event);
    return answer;
  }

  /** @type {(target: Element | null, presses: number) => void} Without a target, every press in this page is a miss. */
  function guard(target, presses) {
    const heard = /** @type {Record<string, any>} */ ({ guarded: true });
    let aimedAt = target && placeOf(target);
    const wasEditing =
      !!target && !!call(rootOf(target), "querySelector", ":focus:read-write") && !matches(target, ":focus");
    /** @type {(event: any) => boolean} */
    const lands = (event) =>
      !!target && (event.composedPath().includes(target) || hit(target, [event.clientX, event.clientY]).lands);
    /** @type {(event: any) => boolean} The press has moved it, so the release would click on something else. */
    const hasLeft = ({ clientX: x, clientY: y }) => {
      const own = /** @type {any} */ (target);
      const boxes = /** @type {any[]} */ ([own, ...(own.labels ?? [])]).flatMap(boxesOf);
      return (
        boxes.length > 0 &&
        !boxes.some((box) => box.left <= x + 1 && x <= box.right && box.top <= y + 1 && y <= box.bottom)
      );
    };
    /** @type {(event: any) => void} */
    function listen(event) {
      if (event.type === ASKING) for (const key in heard) event.detail[key] = heard[key];
      if (event.type === ASKING || (event.isTrusted && event.type === "pointerdown" && presses-- === 0)) return end();
      if (!event.isTrusted) return;
      if (target && aimedAt !== null && aimedAt !== placeOf(target)) heard.pushed = true;
      aimedAt = null;
      if (event.type === "pointermove") return;
      if (!heard.landed && !heard.cover && !heard.pushed) {
        if (lands(event)) heard.landed = true;
        else heard.cover = marksOf(event.composedPath().find((/** @type {any} */ node) => node.nodeType === 1));
      } else if (event.type === "pointerup" && heard.landed && !heard.released) {
        heard.released = true;
        if (!lands(event) && hasLeft(event)) heard[wasEditing ? "pushed" : "fled"] = true;
      }
      if (!heard.cover && !heard.pushed && !heard.fled) return;
      event.stopImmediatePropagation();
      // To cancel `pointerdown` would only hide `mousedown`, which moves the focus.
      if (event.type !== "pointerdown") event.preventDefault();
    }
    function end() {
      for (const type of [ASKING, ...PRESSES]) elements.removeEventListener.call(window, type, listen, true);
    }
    verdict();
    for (const type of [ASKING, ...PRESSES]) elements.addEventListener.call(window, type, listen, true);
    native("setTimeout").call(window, end, FORGOTTEN);
  }

  /** @type {(element: Element, least: number) => Promise<boolean>} Whether it stays for a frame, and for so many milliseconds. */
  async function isStill(element, least) {
    const place = () => placeOf(element);
    const now = () => documents.createEvent.call(document, "Event").timeStamp;
    const [before, start] = [place(), now()];
    do {
      await {
        then(/** @type {() => void} */ resolve) {
          native("requestAnimationFrame").call(window, resolve);
          native("setTimeout").call(window, resolve, UNDRAWN);
        },
      };
    } while (now() - start < least && place() === before);
    return place() === before;
  }

  /** @type {(element: any, purpose: string, presses: number, wanted: boolean | null) => Promise<[string, Element[]]>} */
  async function aim(element, purpose, presses, wanted) {
    const control = controlOf(element);
    const checked = wanted === null ? undefined : (isChecked(control) ?? "never");
    const radio = matches(control, "input[type=radio], [role=radio]");
    if (checked === "never" || checked === wanted) return reply({ checked: `${checked}` });
    const { top, ...found } = inspect(element, purpose);
    if (!found.point) return reply({ ...found, radio });
    // The guard looks again when the pointer comes, so a page without animations need not be watched for long.
    const isQuiet = presses > 0 && !documents.getAnimations.call(document).length;
    if (!(await isStill(element, isQuiet ? 0 : FRAME))) return reply({ moving: true });
    const option = tag(element) === "option";
    // A frame's page hears a press on it, and a driver picks an option without one.
    if (presses && !option && !matches(top, "iframe, frame, object, embed")) guard(element, presses);
    const anchor = line(top).find((node) => elements.getClientRects.call(node).length) ?? top;
    const middle = pointIn(inWindow(elements.getClientRects.call(anchor)[0]));
    const framed = window.top !== window.parent || window.parent !== window;
    const offset = framed ? [found.point[0] - middle[0], found.point[1] - middle[1]] : undefined;
    const draggable = line(top).some((node) => node.draggable === true);
    const gecko = "mozInnerScreenX" in window;
    return reply({ ...found, radio, option, offset, draggable, gecko }, framed ? [anchor] : []);
  }

  /** @type {(frame: Element, isPointed: boolean, presses: number) => [string, Element[]]} */
  function enter(frame, isPointed, presses) {
    const isFrame = matches(frame, "iframe, frame");
    const hidden = isPointed && !boxesOf(frame).length;
    if (isFrame && isPointed && !hidden) {
      elements.scrollIntoView.call(frame, { block: "nearest", inline: "nearest", behavior: "instant" });
      if (presses) guard(null, presses);
    }
    return reply({ isFrame, hidden, isTop: window.top === window, marks: marksOf(frame) });
  }

  return { inspect, aim, enter, verdict: () => reply(verdict()) };
}
