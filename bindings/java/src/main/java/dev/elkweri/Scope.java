package dev.elkweri;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.openqa.selenium.By;

/** What can be searched within: the matches of a locator, or the page of a frame. */
public abstract class Scope {
  final Way way;
  final Duration timeout;

  Scope(Way way, Duration timeout) {
    this.way = way;
    this.timeout = timeout;
  }

  /** A text as Playwright's calls take it. */
  static Object argument(Wording wording) {
    List<String> parts = wording.parts;
    return parts.get(1).equals("pattern")
        ? Map.of("pattern", parts.get(0), "flags", parts.get(2))
        : parts.get(0);
  }

  static boolean isExact(Wording wording) {
    return wording.parts.get(1).equals("exact");
  }

  private Locator getBy(String method, Object argument, Map<String, Object> options) {
    Object call =
        Map.of("method", method, "argument", Objects.requireNonNull(argument), "options", options);
    return new Locator(way.then(Map.of("get_by", call), List.of()), timeout);
  }

  /** Returns a locator for the query within it. */
  public Locator locate(Query query) {
    return new Locator(way.then(new Way.Written(query)), timeout);
  }

  /** Returns a locator for Selenium's own within it. */
  public Locator locate(By by) {
    return new Locator(way.then(Elkweri.written(by)), timeout);
  }

  /** As in Playwright, finds the elements with this role. */
  public Locator getByRole(String role) {
    return getByRole(role, new RoleOptions());
  }

  /** The same, with a name or states. */
  public Locator getByRole(String role, RoleOptions options) {
    return getBy("getByRole", role, new LinkedHashMap<>(options.set));
  }

  /** As in Playwright, finds the smallest elements whose text fits. */
  public Locator getByText(Wording wording) {
    return getBy("getByText", argument(wording), Json.of("exact", isExact(wording) ? true : null));
  }

  /** The same, for any part in any letter case. */
  public Locator getByText(String text) {
    return getByText(Wording.part(text));
  }

  /** The same, for a regular expression. */
  public Locator getByText(Pattern pattern) {
    return getByText(Wording.matching(pattern));
  }

  /** As in Playwright, finds the elements whose label fits. */
  public Locator getByLabel(Wording wording) {
    return getBy("getByLabel", argument(wording), Json.of("exact", isExact(wording) ? true : null));
  }

  /** The same, for any part in any letter case. */
  public Locator getByLabel(String text) {
    return getByLabel(Wording.part(text));
  }

  /** The same, for a regular expression. */
  public Locator getByLabel(Pattern pattern) {
    return getByLabel(Wording.matching(pattern));
  }

  /** As in Playwright, finds the fields whose placeholder fits. */
  public Locator getByPlaceholder(Wording wording) {
    return getBy(
        "getByPlaceholder", argument(wording), Json.of("exact", isExact(wording) ? true : null));
  }

  /** The same, for any part in any letter case. */
  public Locator getByPlaceholder(String text) {
    return getByPlaceholder(Wording.part(text));
  }

  /** The same, for a regular expression. */
  public Locator getByPlaceholder(Pattern pattern) {
    return getByPlaceholder(Wording.matching(pattern));
  }

  /** As in Playwright, finds the elements whose alt fits. */
  public Locator getByAltText(Wording wording) {
    return getBy(
        "getByAltText", argument(wording), Json.of("exact", isExact(wording) ? true : null));
  }

  /** The same, for any part in any letter case. */
  public Locator getByAltText(String text) {
    return getByAltText(Wording.part(text));
  }

  /** The same, for a regular expression. */
  public Locator getByAltText(Pattern pattern) {
    return getByAltText(Wording.matching(pattern));
  }

  /** As in Playwright, finds the elements whose title fits. */
  public Locator getByTitle(Wording wording) {
    return getBy("getByTitle", argument(wording), Json.of("exact", isExact(wording) ? true : null));
  }

  /** The same, for any part in any letter case. */
  public Locator getByTitle(String text) {
    return getByTitle(Wording.part(text));
  }

  /** The same, for a regular expression. */
  public Locator getByTitle(Pattern pattern) {
    return getByTitle(Wording.matching(pattern));
  }

  /** As in Playwright, finds the elements with this whole {@code data-testid}. */
  public Locator getByTestId(String id) {
    return getBy("getByTestId", id, Map.of());
  }

  /** The same, for a regular expression. */
  public Locator getByTestId(Pattern pattern) {
    return getBy("getByTestId", argument(Wording.matching(pattern)), Map.of());
  }
}
