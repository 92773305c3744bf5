package dev.elkweri;

import java.util.Map;
import java.util.Optional;

/** Something that works, but probably not as it was meant to. */
public final class Warning {
  private final Map<?, ?> fields;

  Warning(Map<?, ?> fields) {
    this.fields = fields;
  }

  /** Returns the name of its kind, which stays the same from release to release. */
  public String code() {
    return (String) fields.get("code");
  }

  /** Returns the part of the query that it is about. */
  public Optional<Span> span() {
    return Optional.ofNullable(Span.ofNullable(fields.get("span")));
  }

  /** Returns what to do instead. */
  public Optional<String> help() {
    return Optional.ofNullable((String) fields.get("help"));
  }

  /** Returns what is doubtful, and the help. */
  @Override
  public String toString() {
    return fields.get("message") + help().map(help -> ": " + help).orElse("");
  }
}
