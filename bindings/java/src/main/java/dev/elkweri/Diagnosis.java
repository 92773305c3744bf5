package dev.elkweri;

import java.util.Map;

/** What elkweri found out about a failure. It is shown below that, as a suppressed exception. */
final class Diagnosis extends RuntimeException {
  private static final long serialVersionUID = 1;

  private Diagnosis(String note) {
    super("\n" + note + "\nRun `elkweri fix` to see the repairs.", null, false, false);
  }

  static void add(Throwable failure, Map<?, ?> answer) {
    Json.strings(answer.get("notes")).forEach(note -> failure.addSuppressed(new Diagnosis(note)));
  }
}
