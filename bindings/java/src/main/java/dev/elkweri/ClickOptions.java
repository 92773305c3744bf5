package dev.elkweri;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The options of {@link Locator#click(ClickOptions)}, which are Playwright's. */
public final class ClickOptions {
  /** A button of the mouse. */
  public enum Button {
    /** The main one. */
    LEFT,
    /** The wheel. */
    MIDDLE,
    /** The one that opens a context menu. */
    RIGHT
  }

  final Map<String, Object> set = new LinkedHashMap<>();

  /** Makes the options of a plain click. */
  public ClickOptions() {}

  /** Clicks with this button. */
  public ClickOptions setButton(Button button) {
    set.put("button", button.name().toLowerCase(Locale.ROOT));
    return this;
  }

  /** Holds these keys: Alt, Control, ControlOrMeta, Meta or Shift. */
  public ClickOptions setModifiers(String... modifiers) {
    set.put("modifiers", List.of(modifiers));
    return this;
  }

  /** Clicks so many pixels from the top left corner of the element. */
  public ClickOptions setPosition(double x, double y) {
    if (!Double.isFinite(x) || !Double.isFinite(y)) {
      throw new IllegalArgumentException("a position has two finite numbers");
    }
    set.put("position", Map.of("x", x, "y", y));
    return this;
  }

  /** Clicks even if the element is disabled, moving or covered. */
  public ClickOptions setForce(boolean force) {
    set.put("force", force);
    return this;
  }
}
