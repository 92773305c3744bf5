package dev.elkweri;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A query in any of the four languages. It never changes, and serves any thread.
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
    return (String)
        Core.ask(
            "call",
            "build",
            "query",
            query == null ? null : query.source(),
            "method",
            method,
            "arguments",
            List.of(arguments));
  }

  private Query with(String method, String... arguments) {
    return parse(built(this, method, arguments), namespaces);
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

  /** Finds the other query's matches within this one's. Both must be in the combinator language. */
  public Query descendant(Query other) {
    return with("descendant", built(other, "itself"));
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
