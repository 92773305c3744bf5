package dev.elkweri;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A query in any of the five languages. It never changes, and serves any thread.
 *
 * <pre>{@code
 * Query.parse("page // p < span").toXPath();
 * Query save = Query.role("button").named("Save");
 * }</pre>
 *
 * <p>A text that is passed to a method is a value, and is never parsed.
 */
public final class Query {
  private final String language;
  private final String text;
  private final Map<String, String> namespaces;
  private final Map<String, Object> variables;
  private final boolean isIndexed;
  private final List<Warning> warnings;

  private Query(
      String language,
      String text,
      Map<String, String> namespaces,
      Map<String, Object> variables,
      boolean isIndexed) {
    this.isIndexed = isIndexed;
    this.language = language;
    this.text = Objects.requireNonNull(text);
    this.namespaces = Map.copyOf(namespaces);
    this.variables = Map.copyOf(variables);
    warnings = Json.objects(Core.ask("call", "check", "query", source()), Warning::new);
  }

  /** Parses the combinator language. */
  public static Query parse(String text) {
    return parse(text, Map.of());
  }

  /** Parses the combinator language, with the namespace of each prefix. */
  public static Query parse(String text, Map<String, String> namespaces) {
    return new Query("elkweri", text, namespaces, Map.of(), true);
  }

  /** Parses a CSS selector list. */
  public static Query css(String text) {
    return css(text, Map.of());
  }

  /** Parses a CSS selector list, with the namespace of each prefix. */
  public static Query css(String text, Map<String, String> namespaces) {
    return new Query("css", text, namespaces, Map.of(), true);
  }

  /** Parses XPath 1.0. */
  public static Query xpath(String text) {
    return xpath(text, Map.of());
  }

  /** Parses XPath 1.0, with the namespace of each prefix. */
  public static Query xpath(String text, Map<String, String> namespaces) {
    return new Query("xpath", text, namespaces, Map.of(), true);
  }

  /** Parses ElementPath. */
  public static Query etree(String text) {
    return etree(text, Map.of());
  }

  /** Parses ElementPath, with the namespace of each prefix. */
  public static Query etree(String text, Map<String, String> namespaces) {
    return new Query("etree", text, namespaces, Map.of(), true);
  }

  /** Parses a locator of Playwright's, as it is written in Java, JavaScript or Python. */
  public static Query playwright(String text) {
    return new Query("playwright", text, Map.of(), Map.of(), true);
  }

  /** Parses a locator of Playwright's, with the attribute that {@code getByTestId} reads. */
  public static Query playwright(String text, String testId) {
    return new Query("playwright", text, Map.of("@test-id", testId), Map.of(), true);
  }

  /** Finds every element, for the methods that narrow it down. */
  public static Query any() {
    return parse("x");
  }

  /** Finds the elements with this ARIA role, written or implied, that are not hidden. */
  public static Query role(String role) {
    return parse(built(null, "role", role));
  }

  /** Finds the controls with a label of this text, and any element with this {@code aria-label}. */
  public static Query label(String text) {
    return parse(built(null, "labelled", text));
  }

  /** Finds the elements of this name. */
  public static Query tag(String name) {
    return parse(built(null, "tag", name));
  }

  private static String built(Query query, String method, String... arguments) {
    return built(query, null, method, arguments);
  }

  private static String built(Query query, Query other, String method, String... arguments) {
    return (String)
        Core.ask(
            "call",
            "build",
            "query",
            query == null ? null : query.source(),
            "other",
            other == null ? null : other.source(),
            "method",
            method,
            "arguments",
            List.of(arguments));
  }

  private Query with(String method, String... arguments) {
    return new Query("elkweri", built(this, method, arguments), namespaces, variables, isIndexed);
  }

  private Query with(String method, Query other) {
    Map<String, String> prefixes = new HashMap<>(other.namespaces);
    Map<String, Object> values = new HashMap<>(other.variables);
    prefixes.putAll(namespaces);
    values.putAll(variables);
    if (!prefixes.entrySet().containsAll(other.namespaces.entrySet())
        || !values.entrySet().containsAll(other.variables.entrySet())) {
      throw new IllegalArgumentException(
          "the two queries give one prefix or variable different values");
    }
    return new Query("elkweri", built(this, other, method), prefixes, values, isIndexed);
  }

  /** The core reads a pattern as JavaScript would, and refuses a letter that is no flag there. */
  static String flags(Pattern pattern) {
    int flags = pattern.flags();
    return ((flags & Pattern.CASE_INSENSITIVE) == 0 ? "" : "i")
        + ((flags & Pattern.MULTILINE) == 0 ? "" : "m")
        + ((flags & Pattern.DOTALL) == 0 ? "" : "s")
        + ((flags & (Pattern.COMMENTS | Pattern.LITERAL | Pattern.UNICODE_CHARACTER_CLASS)) == 0
            ? ""
            : "x");
  }

  private Query worded(String method, Wording wording) {
    return with(method, wording.parts.toArray(new String[0]));
  }

  /** Keeps those with this accessible name. */
  public Query named(String text) {
    return with("named", text);
  }

  /** Keeps those whose accessible name contains this. */
  public Query nameContains(String text) {
    return with("name_contains", text);
  }

  /** Keeps those with this label. */
  public Query labelled(String text) {
    return with("labelled", text);
  }

  /** Keeps those whose text is this, once its white space is collapsed. */
  public Query textIs(String text) {
    return with("text_is", text);
  }

  /** Keeps those whose text contains this, once its white space is collapsed. */
  public Query textContains(String text) {
    return with("text_contains", text);
  }

  /** Keeps those whose attribute has this value. */
  public Query attribute(String name, String value) {
    return with("attr", name, value);
  }

  /** Keeps the smallest elements whose text fits, as Playwright's getByText has it. */
  public Query byText(Wording wording) {
    return worded("by_text", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byText(String text) {
    return byText(Wording.part(text));
  }

  /** Keeps those with a fitting text anywhere within them. */
  public Query hasText(Wording wording) {
    return worded("has_text", wording);
  }

  /** The same, for any part in any letter case. */
  public Query hasText(String text) {
    return hasText(Wording.part(text));
  }

  /** Keeps those with a run of their own text that fits. */
  public Query byOwnText(Wording wording) {
    return worded("by_own_text", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byOwnText(String text) {
    return byOwnText(Wording.part(text));
  }

  /** Keeps those whose aria-labelledby, aria-label or label fits. */
  public Query byLabel(Wording wording) {
    return worded("by_label", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byLabel(String text) {
    return byLabel(Wording.part(text));
  }

  /** Keeps those whose accessible name fits. */
  public Query byName(Wording wording) {
    return worded("by_name", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byName(String text) {
    return byName(Wording.part(text));
  }

  /** Keeps those whose placeholder fits. */
  public Query byPlaceholder(Wording wording) {
    return worded("by_placeholder", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byPlaceholder(String text) {
    return byPlaceholder(Wording.part(text));
  }

  /** Keeps those whose alt fits. */
  public Query byAltText(Wording wording) {
    return worded("by_alt_text", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byAltText(String text) {
    return byAltText(Wording.part(text));
  }

  /** Keeps those whose title fits. */
  public Query byTitle(Wording wording) {
    return worded("by_title", wording);
  }

  /** The same, for any part in any letter case. */
  public Query byTitle(String text) {
    return byTitle(Wording.part(text));
  }

  /** Keeps those whose whole data-testid is this, or matches. */
  public Query byTestId(Wording wording) {
    return worded("by_test_id", wording);
  }

  /** The same, for the whole text. */
  public Query byTestId(String text) {
    return byTestId(Wording.part(text));
  }

  /**
   * Keeps the cells whose row has a fitting header. A row without a header is known by any of its
   * cells.
   */
  public Query inRow(Wording wording) {
    return worded("in_row", wording);
  }

  /** The same, for any part in any letter case. */
  public Query inRow(String text) {
    return inRow(Wording.part(text));
  }

  /** Keeps the cells under a fitting column header. */
  public Query inColumn(Wording wording) {
    return worded("in_column", wording);
  }

  /** The same, for any part in any letter case. */
  public Query inColumn(String text) {
    return inColumn(Wording.part(text));
  }

  /**
   * Keeps those in a state: checked, pressed, expanded, selected, disabled or visible, or at a
   * level.
   */
  public Query state(String name, Object value) {
    return with("state", name, value.toString());
  }

  /** Finds the other query's matches within this one's. */
  public Query descendant(Query other) {
    return with("descendant", other);
  }

  /** Keeps those from which the other query finds something. */
  public Query has(Query other) {
    return with("has", other);
  }

  /** Keeps those that the other query does not find in the page. */
  public Query not(Query other) {
    return with("not_", other);
  }

  /** Finds the matches of both. */
  public Query union(Query other) {
    return with("union", other);
  }

  /** Finds the parent of each. */
  public Query parent() {
    return with("parent");
  }

  /** Keeps one match. The first is 0, and the last is -1. */
  public Query nth(int index) {
    return with("nth", String.valueOf(index));
  }

  /** Returns the locator of Playwright's for the same elements, as Java source. */
  public String toPlaywright(Option... options) {
    Map<?, ?> translation = translated("playwright", options);
    Object source = ((Map<?, ?>) translation.get("locators")).get("java");
    if (source == null) {
      throw new UnsupportedOperationException(
          "Playwright for Java cannot say " + translation.get("result"));
    }
    return (String) source;
  }

  /** Gives XPath's {@code $name} a string, a number or a boolean. */
  public Query bind(String name, Object value) {
    Map<String, Object> more = new HashMap<>(variables);
    more.put(name, value instanceof Number || value instanceof Boolean ? value : value.toString());
    return new Query(language, text, namespaces, more, isIndexed);
  }

  /**
   * Returns the XPath 1.0 that selects exactly the same, or throws {@link ElkweriException} with
   * the reason.
   */
  public String toXPath(Option... options) {
    return (String) translated("xpath", options).get("result");
  }

  /**
   * Returns the CSS selector for exactly the same elements, or throws {@link ElkweriException} with
   * the reason.
   */
  public String toCss(Option... options) {
    return (String) translated("css", options).get("result");
  }

  private Map<?, ?> translated(String to, Option... options) {
    List<String> names = Arrays.stream(options).map(Option::name).collect(Collectors.toList());
    return (Map<?, ?>) Core.ask("call", "translate", "query", source(), "to", to, "options", names);
  }

  /** Returns what in the query is valid, but almost surely a mistake on an HTML page. */
  public List<Warning> warnings() {
    return warnings;
  }

  /**
   * Returns the query, to be run by sxd-xpath alone. That is much slower, and is the reference for
   * the index.
   */
  public Query withoutIndex() {
    return new Query(language, text, namespaces, variables, false);
  }

  Map<String, Object> source() {
    return Json.of(
        "language",
        language,
        "text",
        text,
        "namespaces",
        namespaces,
        "variables",
        variables,
        "without_index",
        !isIndexed);
  }

  static List<Object> sources(List<Query> chain) {
    return chain.stream().map(Query::source).collect(Collectors.toList());
  }

  static List<Query> extended(List<Query> chain, Query more) {
    return Stream.concat(chain.stream(), Stream.of(more)).collect(Collectors.toUnmodifiableList());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Query && source().equals(((Query) other).source());
  }

  @Override
  public int hashCode() {
    return source().hashCode();
  }

  /** Returns the query's text. */
  @Override
  public String toString() {
    return text;
  }
}
