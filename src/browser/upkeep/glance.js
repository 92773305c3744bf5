// Runs in the browser's page: the cheap look at what a known locator found. Only a hash of it is kept.

/* exported glance */

/**
 * @param {Element | ShadowRoot | null} start
 * @param {Element[]} found
 * @returns {[string]} Lines: whether an element is outside the start, the page's path, the details, and the first few elements.
 */
function glance(start, found) {
  const [FEW, SHORT, LEVELS] = [3, 120, 4];
  const { getAttribute, contains, matches } = /** @type {any} */ ({}).constructor.getPrototypeOf(
    document.documentElement,
  );
  /** @type {(node: Element) => string} Figures change from run to run, and a field's text is the user's. */
  const text = (node) =>
    matches.call(node, "textarea, :read-write")
      ? ""
      : `${node.textContent}`
          .slice(0, 4 * SHORT)
          .replace(/[\s\d]+/g, " ")
          .slice(0, SHORT);
  const lines = found.slice(0, FEW).map((element) => {
    const names = ["id", "name", "type", "href", "aria-label", "title", "alt"];
    if (matches.call(element, "[type=checkbox], [type=radio], [type=submit], option")) names.push("value");
    const content = text(element);
    // What tells one row's button from another's is the text around it.
    let around = "";
    for (
      let [above, level] = [element.parentElement, 0];
      above && level < LEVELS && !around;
      above = above.parentElement, level++
    ) {
      if (text(above).trim() !== content.trim()) around = text(above);
    }
    return [
      element.localName,
      content,
      around,
      ...names.map((name) => getAttribute.call(element, name)?.replace(location.host, "")),
    ].join("\t");
  });
  const isOutside = start !== null && found.some((element) => !contains.call(start, element));
  const ends = [...found.slice(0, FEW), ...found.slice(-1)].flatMap((end) => [end, end.closest("tr, li, article")]);
  const details = ends.map(
    (end) => (end && text(end) && `${end.textContent}`.slice(0, 4 * SHORT).replace(/\s+/g, " ")) ?? "",
  );
  return [[isOutside, location.pathname, details.join("\t"), ...lines].join("\n")];
}
