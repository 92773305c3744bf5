package dev.elkweri;

import java.util.List;

/** A part of a query's text, as {@link String#substring(int, int)} takes it. */
public final class Span implements java.io.Serializable {
  private static final long serialVersionUID = 1;
  private final int start;
  private final int end;

  private Span(List<?> ends) {
    start = ((Long) ends.get(0)).intValue();
    end = ((Long) ends.get(1)).intValue();
  }

  static Span ofNullable(Object ends) {
    return ends == null ? null : new Span((List<?>) ends);
  }

  /** Returns the index of its first character. */
  public int start() {
    return start;
  }

  /** Returns the index after its last character. */
  public int end() {
    return end;
  }
}
