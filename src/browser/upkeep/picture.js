// Runs in the browser's page: brings a candidate into view for a screenshot, and puts the page back afterwards.

/* exported picture */
/* global dom */

/**
 * @param {{by: string, value: string}[]} locators One for each candidate.
 * @param {number[][] | null} back The offsets to scroll back to.
 * @param {Element | ShadowRoot | null} start
 * @returns {[string]} The screenshot's pixels for each of the page's, each candidate's box in it, and the offsets as they were.
 */
function picture(locators, back, start) {
  const { kind, lineage, json, styleOf, boxOf, originOf, elements, runPlain } = dom();
  const found = locators.map((locator) => (locator.value ? runPlain(locator, start)[0] : undefined));
  /** @type {(element: any) => any[]} The element and all around it, through the frames that can be left. */
  const ancestry = (element) =>
    element
      ? [
          ...lineage(element).filter((node) => kind(node) === 1),
          ...ancestry(element.ownerDocument.defaultView.frameElement),
        ]
      : [];
  const scrollers = ancestry(found[0]);
  /** @type {(node: Element, offsets: number[]) => void} */
  const scroll = (node, [left, top]) => elements.scrollTo.call(node, { left, top, behavior: "instant" });
  if (back) return (scrollers.forEach((node, place) => scroll(node, back[place] ?? [0, 0])), [""]);
  const offsets = scrollers.map((node) => [+node.scrollLeft || 0, +node.scrollTop || 0]);

  const outermost = (scrollers[scrollers.length - 1] ?? document.documentElement).ownerDocument.defaultView;
  // A screenshot shows the top window's visual viewport, which on a phone is only a part of the layout's.
  const viewport = outermost.visualViewport;
  // Where a frame of another origin lies in that cannot be told from within it.
  const isTop = outermost === outermost.top;

  /** @type {(element: any) => number[] | null} The part of it that can be seen. */
  function seen(element) {
    if (!element || !isTop || !elements.checkVisibility.call(element, { visibilityProperty: true })) return null;
    let { left, top, right, bottom } = boxOf(element);
    /** @type {(box: {left: number, top: number, right: number, bottom: number}) => void} */
    const clip = (box) => {
      [left, top] = [left > box.left ? left : box.left, top > box.top ? top : box.top];
      [right, bottom] = [right < box.right ? right : box.right, bottom < box.bottom ? bottom : box.bottom];
    };
    let [page, position] = [element.ownerDocument, styleOf(element).position];
    for (const node of ancestry(element).slice(1)) {
      if (node.ownerDocument !== page) {
        const [x, y, scale] = originOf(node);
        [left, top, right, bottom] = [x + left * scale, y + top * scale, x + right * scale, y + bottom * scale];
        [page, position] = [node.ownerDocument, "static"];
      }
      const style = styleOf(node);
      if (position === "fixed" || (position === "absolute" && style.position === "static")) continue;
      if (style.overflow !== "visible" && node !== page.body && node !== page.documentElement) clip(boxOf(node));
      position = style.position;
    }
    const { offsetLeft, offsetTop, width, height } = viewport;
    clip({ left: offsetLeft, top: offsetTop, right: offsetLeft + width, bottom: offsetTop + height });
    if (right <= left || bottom <= top) return null;
    return [left - offsetLeft, top - offsetTop, right - left, bottom - top].map((length) => length | 0);
  }

  const [part, whole] = [seen(found[0]), found[0] && boxOf(found[0])];
  if (whole && (!part || part[2] + 2 < whole.width || part[3] + 2 < whole.height)) {
    elements.scrollIntoView.call(found[0], { block: "center", inline: "nearest", behavior: "instant" });
  }
  const density = isTop ? outermost.devicePixelRatio * viewport.scale : null;
  return [json({ density, boxes: found.map((element) => seen(element) ?? [0, 0, 0, 0]), offsets })];
}
