package dev.elkweri;

import java.util.List;
import java.util.regex.Pattern;

/** What a text must be, for {@link Query#byText(Wording)} and its like. */
public final class Wording {
  final List<String> parts;

  private Wording(String... parts) {
    this.parts = List.of(parts);
  }

  /** Returns the wording for any part of a text, in any letter case. */
  public static Wording part(String text) {
    return new Wording(text, "loose", "");
  }

  /** Returns the wording for a whole text, in this letter case. */
  public static Wording exact(String text) {
    return new Wording(text, "exact", "");
  }

  /** Returns the wording for a regular expression, which is read as JavaScript would. */
  public static Wording matching(Pattern pattern) {
    return new Wording(pattern.pattern(), "pattern", Query.flags(pattern));
  }
}
