package dev.elkweri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/** The {@code elkweri} command: {@code java -jar elkweri-VERSION.jar fix --write}. */
public final class Main {
  private Main() {}

  /**
   * Runs the command. It exits only with a failure, so that a build tool goes on after a success.
   */
  public static void main(String[] arguments) {
    int status = 2;
    try {
      Core.load();
      status =
          Integer.parseInt(
              new String(Core.run(Json.write(List.of(arguments)).getBytes(UTF_8)), UTF_8));
    } catch (UnsupportedOperationException error) {
      System.err.println("error: " + error.getMessage());
    }
    if (status != 0) {
      System.exit(status);
    }
  }
}
