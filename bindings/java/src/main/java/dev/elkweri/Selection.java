package dev.elkweri;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The matches of a query on a {@link Page}, in document order. */
public final class Selection extends Searchable {
  private final Page page;
  private final List<Query> chain;

  Selection(Page page, List<Query> chain) {
    this.page = page;
    this.chain = chain;
  }

  Object read(Object what) {
    return page.ask("call", "select", "chain", Query.sources(chain), "read", what);
  }

  @Override
  public Selection select(Query query) {
    return new Selection(page, Query.extended(chain, query));
  }

  /** Returns the number of matches. */
  public int count() {
    return ((Long) read("count")).intValue();
  }

  /** Returns all the text within each element, or the value of each attribute or text. */
  public List<String> texts() {
    return Json.strings(read("texts"));
  }

  /** Returns the first of the texts. */
  public Optional<String> firstText() {
    return texts().stream().findFirst();
  }

  /** Returns the value of an XPath from each match, as its {@code string()} gives it. */
  public List<String> evaluateEach(Query query) {
    return Json.strings(read(Map.of("values", query.source())));
  }

  /** Returns the roles, names and states of the only match, as Playwright writes them. */
  public String ariaSnapshot() {
    return (String) read("aria_snapshot");
  }

  /** Returns the names and values that a browser would send for the only match, a form. */
  public List<Map.Entry<String, String>> formData() {
    return entries(read(Json.of("form_data", null)));
  }

  /** Returns what is sent with a press of the button that the query finds on the page. */
  public List<Map.Entry<String, String>> formData(Query submitter) {
    return entries(read(Map.of("form_data", submitter.source())));
  }

  private static List<Map.Entry<String, String>> entries(Object pairs) {
    return ((List<?>) pairs)
        .stream()
            .map(Json::strings)
            .map(pair -> Map.entry(pair.get(0), pair.get(1)))
            .collect(Collectors.toUnmodifiableList());
  }

  /** Returns the value of this attribute, for each element that has it. */
  public List<String> attributes(String name) {
    return Json.strings(read(Map.of("attribute", name)));
  }

  /** Returns why there is no match, or nothing if there is one. */
  public Optional<String> explain() {
    return explain(1, Integer.MAX_VALUE);
  }

  /** Returns why the number of matches is not within these bounds, or nothing if it is. */
  public Optional<String> explain(int least, int most) {
    Object why =
        read(Map.of("explanation", Arrays.asList(least, most == Integer.MAX_VALUE ? null : most)));
    return Optional.ofNullable((Map<?, ?>) why).map(found -> (String) found.get("report"));
  }

  /** Returns up to three stable locators for each element, the best first. */
  public List<Suggestion> suggest() {
    return Json.objects(read("suggestions"), Suggestion::new);
  }
}
