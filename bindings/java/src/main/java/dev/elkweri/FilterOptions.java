package dev.elkweri;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The options of {@link Locator#filter}, which are Playwright's. */
public final class FilterOptions {
  final Map<String, Object> set = new LinkedHashMap<>();

  /** By their names in the core. */
  final Map<String, Locator> inner = new LinkedHashMap<>();

  /** Makes options that keep every match. */
  public FilterOptions() {}

  /** Keeps those with this text anywhere within them, in any letter case. */
  public FilterOptions setHasText(String text) {
    set.put("hasText", text);
    return this;
  }

  /** The same, for a regular expression. */
  public FilterOptions setHasText(Pattern pattern) {
    set.put("hasText", Scope.argument(Wording.matching(pattern)));
    return this;
  }

  /** Keeps those without this text. */
  public FilterOptions setHasNotText(String text) {
    set.put("hasNotText", text);
    return this;
  }

  /** The same, for a regular expression. */
  public FilterOptions setHasNotText(Pattern pattern) {
    set.put("hasNotText", Scope.argument(Wording.matching(pattern)));
    return this;
  }

  /** Keeps those from which the locator finds something. */
  public FilterOptions setHas(Locator locator) {
    inner.put("has", locator);
    return this;
  }

  /** Keeps those from which the locator finds nothing. */
  public FilterOptions setHasNot(Locator locator) {
    inner.put("has_not", locator);
    return this;
  }

  /** Keeps those that are visible, or those that are not. */
  public FilterOptions setVisible(boolean visible) {
    set.put("visible", visible);
    return this;
  }
}
