package dev.elkweri;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Made by {@link Elkweri#expect(Locator)}. One that does not hold in time throws {@link
 * AssertionError}, with what it saw.
 */
public final class Assertions {
  private final Locator locator;
  private final boolean isNegated;
  private final boolean ignoresCase;

  Assertions(Locator locator, boolean isNegated, boolean ignoresCase) {
    this.locator = locator;
    this.isNegated = isNegated;
    this.ignoresCase = ignoresCase;
  }

  /** The core keeps Java's meaning of a pattern, which depends on the release, or refuses it. */
  private static Object described(Object wanted) {
    if (wanted instanceof Pattern) {
      Pattern pattern = (Pattern) wanted;
      return Map.of(
          "pattern",
          pattern.pattern(),
          "java",
          pattern.flags(),
          "release",
          Runtime.version().feature());
    }
    if (wanted instanceof List) {
      return ((List<?>) wanted).stream().map(Assertions::described).collect(Collectors.toList());
    }
    if (wanted == null || wanted instanceof String || wanted instanceof Integer) {
      return wanted;
    }
    throw new IllegalArgumentException(
        "a list has strings and patterns, not " + wanted.getClass().getName());
  }

  void that(String that, String name, Object wanted) {
    Boolean ignoreCase = ignoresCase ? true : null;
    locator.run(
        "expect",
        "that",
        that,
        "not",
        isNegated,
        "name",
        name,
        "wanted",
        described(wanted),
        "ignore_case",
        ignoreCase);
  }

  /** Returns the opposite assertions. */
  public Assertions not() {
    return new Assertions(locator, !isNegated, ignoresCase);
  }

  /** Returns the same assertions, which compare texts in any letter case. */
  public Assertions ignoreCase() {
    return new Assertions(locator, isNegated, true);
  }

  /** It has so many matches. */
  public void toHaveCount(int count) {
    that("count", "", count);
  }

  /** It has the attribute. */
  public void toHaveAttribute(String name) {
    that("attribute", name, null);
  }

  /** It has one match, which has an area and is not hidden by its style. */
  public void toBeVisible() {
    that("visible", "", null);
  }

  /** It has no match, or one that is not visible. */
  public void toBeHidden() {
    that("hidden", "", null);
  }

  /** It has one match. */
  public void toBeAttached() {
    that("attached", "", null);
  }

  /** It is not disabled, by itself, a field set or ARIA. */
  public void toBeEnabled() {
    that("enabled", "", null);
  }

  /** It is not enabled. */
  public void toBeDisabled() {
    that("disabled", "", null);
  }

  /** It is an enabled field that is not read-only. */
  public void toBeEditable() {
    that("editable", "", null);
  }

  /** It is a checked checkbox, radio button or switch. */
  public void toBeChecked() {
    that("checked", "", null);
  }

  /** It is a checkbox, radio button or switch in this state. */
  public void toBeChecked(boolean checked) {
    locator.run("expect", "that", "checked", "not", isNegated, "checked", checked);
  }

  /** It has the focus. */
  public void toBeFocused() {
    that("focused", "", null);
  }

  /** Its whole text is this, whatever its white space. */
  public void toHaveText(String wanted) {
    that("text", "", wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveText(Pattern wanted) {
    that("text", "", wanted);
  }

  /** The same, for several matches in their order. */
  public void toHaveText(List<?> wanted) {
    that("text", "", wanted);
  }

  /** Its text contains this. */
  public void toContainText(String wanted) {
    that("contain_text", "", wanted);
  }

  /** The same, for a regular expression. */
  public void toContainText(Pattern wanted) {
    that("contain_text", "", wanted);
  }

  /** The same, for several matches in their order. */
  public void toContainText(List<?> wanted) {
    that("contain_text", "", wanted);
  }

  /** The field holds this now. */
  public void toHaveValue(String wanted) {
    that("value", "", wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveValue(Pattern wanted) {
    that("value", "", wanted);
  }

  /**
   * It is a list box in which just the options with these values, strings or patterns, are
   * selected.
   */
  public void toHaveValues(List<?> wanted) {
    that("values", "", wanted);
  }

  /** It has the attribute with this value. */
  public void toHaveAttribute(String name, String wanted) {
    that("attribute", name, wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveAttribute(String name, Pattern wanted) {
    that("attribute", name, wanted);
  }

  /** Its whole class attribute is this. */
  public void toHaveClass(String wanted) {
    that("class", "", wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveClass(Pattern wanted) {
    that("class", "", wanted);
  }

  /** The same, for several matches in their order. */
  public void toHaveClass(List<?> wanted) {
    that("class", "", wanted);
  }

  /** It has each of these classes. */
  public void toContainClass(String wanted) {
    that("contain_class", "", wanted);
  }

  /** The same, for several matches in their order. */
  public void toContainClass(List<?> wanted) {
    that("contain_class", "", wanted);
  }

  /** Its computed style has this value. */
  public void toHaveCss(String name, String wanted) {
    that("css", name, wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveCss(String name, Pattern wanted) {
    that("css", name, wanted);
  }

  /** The same as {@link #toHaveCss(String, String)}, by Playwright's name. */
  public void toHaveCSS(String name, String wanted) {
    toHaveCss(name, wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveCSS(String name, Pattern wanted) {
    toHaveCss(name, wanted);
  }

  /** Its roles, names and states fit this template, which is written as for Playwright. */
  public void toMatchAriaSnapshot(String template) {
    that("aria_snapshot", "", template);
  }

  /** A screen reader calls it this. */
  public void toHaveAccessibleName(String wanted) {
    that("accessible_name", "", wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveAccessibleName(Pattern wanted) {
    that("accessible_name", "", wanted);
  }
}
