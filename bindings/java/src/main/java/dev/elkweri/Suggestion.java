package dev.elkweri;

import java.util.Map;

/** A locator that selects just one element of its page. */
public final class Suggestion {
  private final Map<?, ?> fields;

  Suggestion(Map<?, ?> fields) {
    this.fields = fields;
  }

  /** Returns the locator, in CSS or in XPath. */
  public Query query() {
    return fields.get("to").equals("css") ? Query.css(toString()) : Query.xpath(toString());
  }

  /** Returns what it goes by, such as "by its id". */
  public String reason() {
    return (String) fields.get("reason");
  }

  /** Returns the absolute XPath of its element. */
  public String path() {
    return (String) fields.get("path");
  }

  /** Returns the locator's text. */
  @Override
  public String toString() {
    return (String) fields.get("result");
  }
}
