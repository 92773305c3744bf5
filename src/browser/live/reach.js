// Runs in the browser's page: where the pointer can reach an element. It scrolls the element there if it must.

/* exported reach */

/**
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 * @typedef {{x: number, y: number}} Position From the element's top left corner, within its border.
 */

/** @param {ReturnType<typeof states>} tools */
function reach(tools) {
  const { kind, tag, call, matches, closest, rootOf, lineage, line, childrenOf, elements, documents, getter } = tools;
  const { boxesOf, boxOf, styleOf, windowOf, marksOf, NATIVE_BOX } = tools;
  const [ELEMENT, TEXT, SHADOW] = [1, 3, 11];
  const NATIVE_CONTROL = "a[href], button, input, select, textarea, label";
  const CONTROL = `${NATIVE_CONTROL}, [role=button], [role=link]`;
  /** Where to scroll an element, down and across. Something sticky may cover it at any edge. */
  const ALIGNMENTS = [
    ["nearest", "nearest"],
    ["center", "center"],
    ["end", "end"],
    ["start", "start"],
    ["center", "end"],
    ["center", "start"],
  ];
  /** So many parts of an element's content are tried, if its middle is taken by a control. */
  const MOST_PIECES = 20;
  const isFramed = window.top !== window.parent || window.parent !== window;

  /** @type {(one: Box, other: Box) => Box} */
  const overlap = (one, other) => ({
    left: one.left > other.left ? one.left : other.left,
    top: one.top > other.top ? one.top : other.top,
    right: one.right < other.right ? one.right : other.right,
    bottom: one.bottom < other.bottom ? one.bottom : other.bottom,
  });
  /** @type {() => Box} */
  const windowBox = () => ({ left: 0, top: 0, right: windowOf(document)[0], bottom: windowOf(document)[1] });
  /** @type {(box: Box, across?: number) => number[]} */
  const pointIn = (box, across = 0.5) => [
    (box.left + (box.right - box.left) * across) | 0,
    ((box.top + box.bottom) / 2) | 0,
  ];
  /** @type {(point: number[]) => boolean} */
  const isInWindow = ([x, y]) => x >= 0 && y >= 0 && x < windowBox().right && y < windowBox().bottom;
  /** @type {(element: Element) => number[] | undefined} Where a driver takes its middle to be. */
  function middleInView(element) {
    const box = elements.getClientRects.call(element)[0];
    return box && pointIn(overlap(box, windowBox()));
  }

  /** @type {(target: Element, point: number[]) => {top: Element | undefined, lands: boolean}} */
  function hit(target, [x, y]) {
    const hits = call(rootOf(target), "elementsFromPoint", x, y);
    // The list leaves out an element without a box.
    const single = call(rootOf(target), "elementFromPoint", x, y);
    const top = single && styleOf(single).display === "contents" ? single : hits[0];
    if (!top) return { top, lands: false };
    const pressed = line(top).find((node) => matches(node, NATIVE_CONTROL));
    const owner =
      !matches(target, "input, select, textarea") && closest(target, "button, a, [role=button], [role=link]");
    const hosts = lineage(target).flatMap((node) => (kind(node) === SHADOW ? [node.host] : []));
    const isOnOwner = !!owner && line(top).find((node) => node === owner || matches(node, CONTROL)) === owner;
    const isOnSlottedText = hosts.includes(top) && hits.includes(target);
    const isOnLabel = !!pressed && pressed.control === target;
    return { top, lands: lineage(top).includes(target) || isOnOwner || isOnSlottedText || isOnLabel };
  }

  /** @type {(element: any, top: Element) => boolean} Whether a control within the element would take the click. */
  function isTaken(element, top) {
    const control = line(top).find((node) => matches(node, CONTROL));
    return !!control && control !== element && control !== element.control && line(control).includes(element);
  }

  /** @type {(node: any) => Box[]} The boxes of its texts, and of the elements that have no content. */
  function piecesOf(node) {
    if (kind(node) === TEXT) return node.data.trim() ? boxesOf(node) : [];
    if (kind(node) !== ELEMENT) return [];
    return childrenOf(node).length ? childrenOf(node).flatMap(piecesOf) : boxesOf(node);
  }

  /** @type {(element: Element) => number[][]} The middle of a line of text is by chance, so other places will do too. */
  function middlesOf(element) {
    const boxes = boxesOf(element);
    const isText = tag(element) === "label" || styleOf(element).display === "inline";
    const pieces = isText ? childrenOf(element).slice(0, MOST_PIECES).flatMap(piecesOf) : [];
    // A style sheet may draw a label's box at either end.
    const ends = tag(element) === "label" ? boxes.flatMap((box) => [pointIn(box, 0.05), pointIn(box, 0.95)]) : [];
    return [...[...boxes, ...pieces].map((box) => pointIn(box)), ...ends];
  }

  /** @type {(element: Element) => number[][]} The middles of what the window and its scrollers show of it. */
  function shownMiddlesOf(element) {
    const clips = line(element).filter(
      (node) => node !== element && styleOf(node).overflow !== "visible" && !matches(node, "html, body"),
    );
    const inWindow = boxesOf(element).map((box) => overlap(box, windowBox()));
    const parts = inWindow.flatMap((box) => [box, clips.map(boxOf).reduce(overlap, box)]);
    return parts.filter((box) => box.right - box.left >= 1 && box.bottom - box.top >= 1).map((box) => pointIn(box));
  }

  /** @type {(element: Element, position: Position) => number[]} */
  function pointAt(element, { x, y }) {
    const [box, style] = [boxOf(element), styleOf(element)];
    const [left, top] = [style.borderLeftWidth, style.borderTopWidth].map((width) => +width.slice(0, -2));
    return [(box.left + left + x + 0.5) | 0, (box.top + top + y + 0.5) | 0];
  }

  /** @type {(element: Element, position: Position) => void} Brings that point to the middle of each scroller. */
  function scrollToPoint(element, position) {
    const root = getter(documents, "scrollingElement")(document);
    for (const scroller of line(element).slice(1)) {
      const [x, y] = pointAt(element, position);
      const [middleX, middleY] = pointIn(scroller === root ? windowBox() : boxOf(scroller));
      elements.scrollBy.call(scroller, { left: x - middleX, top: y - middleY, behavior: "instant" });
    }
  }

  /** @type {(element: Element, alignment: string[]) => void} */
  function scroll(element, [block, inline]) {
    const boxed = styleOf(element).display === "contents" ? (element.firstElementChild ?? line(element)[1]) : element;
    elements.scrollIntoView.call(boxed, { block, inline, behavior: "instant" });
  }

  /** @type {(element: Element) => boolean} In a frame, only a scroll tells, since the page around may cut it off. */
  const isWhollyInView = (element) =>
    !isFramed &&
    boxesOf(element).every((box) => isInWindow([box.left, box.top]) && isInWindow([box.right - 1, box.bottom - 1]));

  /**
   * The point with the element that is on top there, or else what covers the target.
   *
   * @type {(target: any, position?: Position | null, force?: boolean) => Record<string, any>}
   */
  function find(target, position, force) {
    /** @type {Element | undefined} */
    let cover;
    /** @type {(element: Element, points: number[][], mustBeFree?: boolean) => Record<string, any> | undefined} */
    function best(element, points, mustBeFree) {
      let taken;
      for (const point of points.filter(isInWindow)) {
        const { top, lands } = hit(target, point);
        if (!top) continue;
        if (!lands && !force) cover ??= mustBeFree ? undefined : top;
        else if (!isTaken(element, top)) return { point, top };
        else taken ??= { point, top };
      }
      return mustBeFree ? undefined : taken;
    }
    /** @type {(all: Element[], pointsOf: (element: Element) => number[][]) => Record<string, any> | undefined} */
    function afterScrolling(all, pointsOf) {
      for (const alignment of ALIGNMENTS) {
        for (const element of all) {
          scroll(element, alignment);
          const found = best(element, pointsOf(element));
          if (found) return found;
        }
      }
    }

    let found;
    if (position) {
      found = afterScrolling([target], () => [pointAt(target, position)]);
      if (!found) scrollToPoint(target, position);
      found ??= best(target, [pointAt(target, position)]);
    } else if (matches(target, "html, body")) {
      found = best(target, shownMiddlesOf(target)) ?? afterScrolling([target], shownMiddlesOf);
    } else {
      // A box may be hidden behind its label.
      const all = [target, ...(matches(target, NATIVE_BOX) ? target.labels : [])];
      for (const element of all.filter(isWhollyInView)) found ??= best(element, middlesOf(element), true);
      // What shows of it will do only if no scrolling brings its middle within reach.
      found ??= afterScrolling(all, middlesOf) ?? afterScrolling(all, shownMiddlesOf);
    }
    return found ?? { cover: cover ? marksOf(cover) : ["", "", ""] };
  }

  return { hit, isTaken, find, middleInView, isFramed };
}
