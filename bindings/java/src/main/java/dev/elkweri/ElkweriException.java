package dev.elkweri;

import java.util.Map;
import java.util.Optional;

/** What was wrong, where, and what to do instead. Its message is the whole report. */
public final class ElkweriException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private final String kind;
  private final String help;
  private final Span span;

  ElkweriException(String report, Map<?, ?> fault) {
    super(report);
    kind = (String) fault.get("kind");
    help = (String) fault.get("help");
    span = Span.ofNullable(fault.get("span"));
  }

  /** Returns syntax, untranslatable, evaluation, document, limit, io or count. */
  public String kind() {
    return kind;
  }

  /** Returns the part of the query that is at fault. */
  public Optional<Span> span() {
    return Optional.ofNullable(span);
  }

  /** Returns what to do instead. */
  public Optional<String> help() {
    return Optional.ofNullable(help);
  }
}
