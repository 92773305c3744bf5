// Runs in the browser's page: whether an element is ready for the pointer, and where.

/* exported pointer */
/* global states, reach, guard */

/**
 * @typedef {object} Aiming
 * @property {"click" | "hover"} purpose
 * @property {number} [presses] How many of them the guard must watch.
 * @property {boolean} [wanted] A box that is already in this state needs no click.
 * @property {Position | null} [position]
 * @property {boolean} [force] Whether it is enough for the element to be shown.
 */

function pointer() {
  const tools = states();
  const { tag, get, call, matches, closest, rootOf, line, elements, documents, native, reply, now } = tools;
  const { controlOf, ignoresClicks, isChecked, isVisible, isMac, marksOf } = tools;
  const { hit, isTaken, find, middleInView, isFramed } = reach(tools);
  const { placeOf, watch, dismiss, correctWindowSize } = guard(tools, hit);
  /** Milliseconds: one frame, and the wait for a frame in a tab that draws none. */
  const [FRAME, UNDRAWN] = [12, 100];

  /** @type {(element: Element) => Element | undefined} The list that must drop down to show this option. */
  function dropDownOf(element) {
    const list = tag(element) === "option" && closest(element, "select");
    return list && !list.multiple && list.size <= 1 && !isVisible(element) ? list : undefined;
  }

  /** @type {(element: any, aiming: Aiming) => Record<string, any>} The fields of `Inspection`, a point, and what is on top there. */
  function inspect(element, { purpose, position, force }) {
    const target = dropDownOf(element) ?? element;
    if (!isVisible(target)) return { hidden: true };
    if (purpose === "click" && !force && ignoresClicks(element)) return { disabled: true };
    const found = find(target, position, force);
    if (!found.point) return found;
    // A driver's own click goes to the middle, does not see through a slot, and toggles an option.
    const indirect =
      `${middleInView(target)}` !== `${found.point}` ||
      !elements.contains.call(target, found.top) ||
      !!call(target, "querySelector", "slot") ||
      tag(target) === "option";
    return { ...found, indirect };
  }

  /** @type {(element: Element, least: number) => Promise<boolean>} Whether it stays for a frame, and for so many milliseconds. */
  async function isStill(element, least) {
    const [before, start] = [placeOf(element), now()];
    do {
      await {
        then(/** @type {() => void} */ resolve) {
          native("requestAnimationFrame").call(window, resolve);
          native("setTimeout").call(window, resolve, UNDRAWN);
        },
      };
    } while (now() - start < least && placeOf(element) === before);
    return placeOf(element) === before;
  }

  /** @type {(element: any, aiming: Aiming) => Promise<[string, Element[]]>} Its fields are those of `Aim`. */
  async function aim(element, aiming) {
    const { presses = 0, wanted, force } = aiming;
    const control = controlOf(element);
    if (wanted !== undefined) {
      const checked = isChecked(control) ?? "never";
      if (checked === "never" || checked === wanted) return reply({ checked: `${checked}` });
      if (!wanted && matches(control, "input[type=radio]")) return reply({ radio: true });
    }
    const { top, ...found } = inspect(element, aiming);
    if (!found.point) return reply(found);
    // The guard looks again when the pointer comes, so a page without animations need not be watched for long.
    const isQuiet = presses > 0 && !documents.getAnimations.call(document).length;
    if (!force && !(await isStill(element, isQuiet ? 0 : FRAME))) return reply({ moving: true });
    const option = !!dropDownOf(element);
    // A frame's page hears a press on it, and a driver picks an option without one.
    const isWatched = presses && !force && !option && !matches(top, "iframe, frame, object, embed");
    // The pointer may reveal a control at a point that was free.
    const wasFree = !isTaken(element, top);
    if (isWatched) watch(element, presses, (pressed) => wasFree && isTaken(element, pressed));
    else dismiss();
    correctWindowSize();
    const facts = {
      ...found,
      option,
      id: (rootOf(control) === document && get(control, "id")) || undefined,
      draggable: line(top).some((node) => node.draggable === true),
      gecko: "mozInnerScreenX" in window,
      mac: isMac(),
    };
    if (!isFramed) return reply(facts);
    const anchor = line(top).find(middleInView) ?? top;
    const [x, y] = middleInView(anchor) ?? [0, 0];
    return reply({ ...facts, offset: [found.point[0] - x, found.point[1] - y] }, [anchor]);
  }

  /** @type {(found: [string, Element[]], aiming: Aiming) => Promise<[string, Element[]]>} A search's reply, and on a second line that of the aim at its one element. */
  async function aimAfter([searched, [candidate]], aiming) {
    const [aimed, anchors] = await aim(candidate, aiming);
    return [`${searched}\n${aimed}`, [candidate, ...anchors]];
  }

  /** @type {(frame: Element, isPointed: boolean, presses: number) => [string, Element[]]} */
  function enter(frame, isPointed, presses) {
    const isFrame = matches(frame, "iframe, frame");
    const hidden = isPointed && !isVisible(frame);
    if (isFrame && isPointed && !hidden) {
      elements.scrollIntoView.call(frame, { block: "nearest", inline: "nearest", behavior: "instant" });
      if (presses) watch(null, presses);
    }
    return reply({ isFrame, hidden, isTop: window.top === window, marks: marksOf(frame) });
  }

  return { inspect, aim, aimAfter, enter };
}
