package dev.elkweri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.TakesScreenshot;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;

/** Tells the core what one thread's tests do. */
final class Watch implements Core.Browser {
  /** How many calls of the stack, elements of a search, and searches are kept for the core. */
  private static final int FRAMES = 8;

  private static final int ELEMENTS = 200;
  private static final int SEARCHES = 2000;
  private static final List<String> LIBRARIES =
      List.of(
          "dev.elkweri.",
          "java.",
          "jdk.",
          "sun.",
          "com.sun.",
          "org.openqa.",
          "org.junit.",
          "org.testng.",
          "org.apache.maven.",
          "org.gradle.",
          "worker.org.gradle.",
          "com.intellij.",
          "com.codeborne.",
          "io.cucumber.",
          "org.codehaus.");
  private static final AtomicLong NUMBERS = new AtomicLong();
  private static final List<Watch> ALL = new CopyOnWriteArrayList<>();
  private static final ThreadLocal<Watch> CURRENT = ThreadLocal.withInitial(Watch::start);

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Watch::closeAll));
  }

  private final long number = NUMBERS.incrementAndGet();
  private final Map<Long, Map.Entry<SearchContext, List<WebElement>>> searches = new HashMap<>();
  private long count;

  static Watch current() {
    return CURRENT.get();
  }

  private static Watch start() {
    Core.load();
    Watch watch = new Watch();
    ALL.add(watch);
    return watch;
  }

  /** Ends each thread's last test, and prints the repairs that were used and the traps. */
  static void closeAll() {
    for (Watch watch : ALL) {
      Json.strings(watch.tell("event", "close").get("notes"))
          .forEach(note -> System.err.println("elkweri: " + note));
    }
  }

  synchronized Map<?, ?> tell(Object... event) {
    byte[] root = System.getProperty("user.dir").getBytes(UTF_8);
    long run = ManagementFactory.getRuntimeMXBean().getStartTime();
    byte[] text = Json.write(Json.of(event)).getBytes(UTF_8);
    return Json.read(
        new String(
            Core.hear(number, root, run, Boolean.getBoolean("elkweri.heal"), text, this), UTF_8));
  }

  synchronized Map<?, ?> searched(
      SearchContext context, By.Remotable.Parameters by, boolean many, List<WebElement> found) {
    searches.put(
        ++count,
        Map.entry(context, List.copyOf(found.subList(0, Math.min(found.size(), ELEMENTS)))));
    searches.remove(count - SEARCHES);
    List<Object> frames =
        StackWalker.getInstance()
            .walk(
                all ->
                    all.filter(Watch::isOfSuite)
                        .limit(FRAMES)
                        .map(Watch::described)
                        .collect(Collectors.toList()));
    return tell(
        "event",
        "searched",
        "search",
        count,
        "by",
        by.using(),
        "value",
        by.value(),
        "many",
        many,
        "scoped",
        !(context instanceof WebDriver),
        "count",
        found.size(),
        "frames",
        frames);
  }

  private static boolean isOfSuite(StackWalker.StackFrame frame) {
    return frame.getFileName() != null
        && frame.getLineNumber() > 0
        && LIBRARIES.stream().noneMatch(frame.getClassName()::startsWith);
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

  @Override
  public byte[] ask(long search, byte[] script) {
    try {
      SearchContext context = searches.get(search).getKey();
      Object reply =
          script.length == 0
              ? ((TakesScreenshot) LiveSearch.driverOf(context)).getScreenshotAs(OutputType.BASE64)
              : LiveSearch.execute(
                      context, new String(script, UTF_8), searches.get(search).getValue())
                  .get(0);
      return ((String) reply).getBytes(UTF_8);
    } catch (RuntimeException failure) {
      // Watching must never fail a test.
      return null;
    }
  }
}
