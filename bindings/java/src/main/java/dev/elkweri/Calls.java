package dev.elkweri;

import java.util.List;
import java.util.stream.Collectors;

/** Which of the suite's own calls are under way. */
final class Calls {
  private static final String LIBRARIES =
      "(dev\\.elkweri|java|jdk|sun|com\\.sun|kotlin|org\\.openqa|org\\.junit|junit|org\\.testng|org\\.apache\\.maven"
          + "|(worker\\.)?org\\.gradle|com\\.intellij|com\\.codeborne|io\\.cucumber|io\\.appium|org\\.codehaus)\\..*";
  private static final java.util.regex.Pattern LIBRARY = java.util.regex.Pattern.compile(LIBRARIES);
  private static final List<String> WAITS =
      List.of(
          "org.openqa.selenium.support.ui.FluentWait",
          "org.openqa.selenium.support.ui.SlowLoadableComponent",
          "com.codeborne.selenide.");

  private Calls() {}

  /** The innermost first. */
  static List<Object> own() {
    return StackWalker.getInstance()
        .walk(
            all -> all.filter(Calls::isOfSuite).map(Calls::described).collect(Collectors.toList()));
  }

  /** Whether a wait is polling. */
  static boolean isWaiting() {
    return StackWalker.getInstance()
        .walk(
            all ->
                all.anyMatch(frame -> WAITS.stream().anyMatch(frame.getClassName()::startsWith)));
  }

  private static boolean isOfSuite(StackWalker.StackFrame frame) {
    return frame.getFileName() != null
        && frame.getLineNumber() > 0
        && !LIBRARY.matcher(frame.getClassName()).matches();
  }

  private static Object described(StackWalker.StackFrame frame) {
    String name = frame.getClassName();
    String folder = name.substring(0, name.lastIndexOf('.') + 1).replace('.', '/');
    // A lambda's number changes whenever another is added.
    String function = frame.getMethodName().replaceAll("^lambda\\$|\\$\\d+$", "");
    return Json.of(
        "file",
        folder + frame.getFileName(),
        "line",
        frame.getLineNumber(),
        "function",
        function,
        "classes",
        List.of(name.replaceAll(".*[.$]", "")));
  }
}
