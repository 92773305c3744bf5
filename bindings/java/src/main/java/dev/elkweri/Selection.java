package dev.elkweri;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The matches of a query on a {@link Page}, in document order. */
public final class Selection {
  private final Page page;
  private final List<Query> chain;

  Selection(Page page, List<Query> chain) {
    this.page = page;
    this.chain = chain;
  }

  private Object read(Object what) {
    return page.ask("call", "select", "chain", Query.sources(chain), "read", what);
  }

  /** Returns what the query selects from these matches. */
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
