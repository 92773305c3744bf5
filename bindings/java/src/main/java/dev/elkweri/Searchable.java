package dev.elkweri;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * A {@link Page} or a {@link Selection}. An assertion that does not hold throws an {@link
 * AssertionError} that explains why. One that holds only by a slip logs a warning.
 */
public abstract class Searchable {
  Searchable() {}

  /** Returns what the query selects from here. */
  public abstract Selection select(Query query);

  /** Asserts that there is a match, and returns the matches. */
  public final Selection assertExists(Query query) {
    return assertCount(query, 1, Integer.MAX_VALUE);
  }

  /** Asserts that there is no match. */
  public final void assertAbsent(Query query) {
    assertCount(query, 0);
  }

  /** Asserts that there are this many matches, and returns them. */
  public final Selection assertCount(Query query, int count) {
    return assertCount(query, count, count);
  }

  /** Asserts that the number of matches is within these bounds, and returns the matches. */
  public final Selection assertCount(Query query, int least, int most) {
    return check(query, "count", Arrays.asList(least, most == Integer.MAX_VALUE ? null : most));
  }

  /** Asserts that there is one match, with this text once its white space is collapsed. */
  public final void assertText(Query query, String text) {
    check(query, "text", text);
  }

  /** Asserts that there is one match, whose text contains this. */
  public final void assertTextContains(Query query, String text) {
    check(query, "text_contains", text);
  }

  /** Asserts that there is a match for each value, which their attributes have in turn. */
  public final void assertValues(Query query, String name, List<String> values) {
    check(query, "values", List.of(name, values));
  }

  /** Asserts that there is one match, which means the same as this markup. */
  public final void assertHtml(Query query, String markup) {
    check(query, "html", markup);
  }

  /** Asserts that some part of this means the same as the markup. */
  public final void assertContainsHtml(String markup) {
    check(Query.xpath("."), "contains_html", Arrays.asList(markup, 1, null));
  }

  /** Asserts that this many parts of this mean the same as the markup. */
  public final void assertContainsHtml(String markup, int count) {
    check(Query.xpath("."), "contains_html", List.of(markup, count, count));
  }

  /** Asserts that there is one match, which fits this ARIA snapshot by Playwright's rules. */
  public final void assertAria(Query query, String template) {
    check(query, "aria", template);
  }

  private Selection check(Query query, String kind, Object wanted) {
    Selection matches = select(query);
    Map<?, ?> asserted = (Map<?, ?>) matches.read(Map.of("assertion", Map.of(kind, wanted)));
    if (asserted.get("failure") != null) {
      throw new AssertionError(asserted.get("failure"));
    }
    for (Warning warning : Json.objects(asserted.get("warnings"), Warning::new)) {
      System.getLogger("dev.elkweri").log(System.Logger.Level.WARNING, warning);
    }
    return matches;
  }
}
