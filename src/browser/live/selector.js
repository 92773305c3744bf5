// Runs in the browser's page: one of Selenium's selectors, just as a driver would hand it to the browser.

/* exported select */
/* global dom */

/**
 * @param {{by: string, value: string}} locator
 * @param {Element | ShadowRoot | null} start
 * @param {Element[]} starts All of them, if there are several.
 * @returns {[string, Element[]]} Whether the browser can read it as a search for elements, and those in their order.
 */
function select(locator, start, starts) {
  const [ELEMENT, FOLLOWS] = [1, 4];
  const { runPlain, kind, elements } = dom();
  let found;
  try {
    found = (starts.length ? starts : [start]).flatMap((from) => runPlain(locator, from));
  } catch {
    return ["false", []];
  }
  if (found.some((node) => kind(node) !== ELEMENT)) return ["false", []];
  if (!starts.length) return ["true", found];
  found.sort((one, other) =>
    one === other ? 0 : elements.compareDocumentPosition.call(one, other) & FOLLOWS ? -1 : 1,
  );
  return ["true", found.filter((element, place, all) => element !== all[place - 1])];
}
