// Runs in the browser's page: the inspection for the deprecated goals of `older.rs`. It cannot wait for a frame.

/* exported older */
/* global states, pointer */

function older() {
  const { line, elements, get, matches, isVisible, isMac } = states();
  const { inspect } = pointer();

  /** @type {(animation: Animation) => boolean} One that ends, and is not over yet. */
  const isUnderWay = (animation) =>
    animation.playState === "running" && animation.effect?.getComputedTiming().endTime !== 1 / 0;

  /** @type {(element: Element, purpose: string) => Record<string, any>} Its fields are those of `Inspection`. */
  function inspectAtOnce(element, purpose) {
    const shown = (matches(element, "option") && elements.closest.call(element, "select")) || element;
    if (!isVisible(shown)) return { hidden: true };
    if (purpose === "shown") return {};
    const { disabled, cover, indirect } = inspect(shown, { purpose: "click" });
    return {
      disabled: disabled || matches(element, ":disabled:not(fieldset)") || line(element).some(isSaidDisabled),
      readOnly: purpose === "fill" && !matches(element, ":read-write, input[type=file]"),
      moving: line(element).some((node) => elements.getAnimations.call(node).some(isUnderWay)),
      cover,
      indirect,
      kind: get(element, "type") ?? "",
      mac: isMac(),
    };
  }

  /** @type {(element: Element) => boolean} */
  const isSaidDisabled = (element) => get(element, "aria-disabled") === "true";

  return { inspectAtOnce, isVisible };
}
