package dev.elkweri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.remote.RemoteWebDriver;

/** Tells the core what one thread's tests do. Until a driver is watched, it loads nothing. */
final class Watch implements Core.Browser {
  /** How many elements of a search, and how many searches, are kept for the core. */
  private static final int ELEMENTS = 200;

  private static final int SEARCHES = 2000;
  private static final AtomicLong NUMBERS = new AtomicLong();
  private static final List<Watch> ALL = new CopyOnWriteArrayList<>();

  /** A test with a time limit runs on a thread that its runner's thread has started. */
  private static final ThreadLocal<Watch> CURRENT = new InheritableThreadLocal<>();

  static volatile boolean isOn;

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Watch::closeAll));
  }

  private final long number = NUMBERS.incrementAndGet();
  private final Thread thread = Thread.currentThread();
  private final Map<Long, Object[]> searches = new HashMap<>();
  private long count;

  /** The listener that has begun the test, since several may hear of it. */
  private Object owner;

  private Map<String, Object> untold;
  private boolean isDiagnosed;

  static Watch current() {
    if (CURRENT.get() == null) {
      CURRENT.set(new Watch());
    }
    return CURRENT.get();
  }

  /** The test is the method of that class, or else has only a name. */
  static void begin(Object listener, String test, Class<?> type, String method) {
    if (!current().thread.equals(Thread.currentThread())) {
      CURRENT.remove();
    }
    Watch watch = current();
    if (watch.owner == null || watch.owner.equals(listener)) {
      watch.owner = listener;
      watch.isDiagnosed = false;
      watch.untold =
          Json.of("event", "begin", "test", test, "home", type == null ? null : home(type, method));
    }
  }

  private static Object home(Class<?> type, String method) {
    boolean isOwn =
        java.util.Arrays.stream(type.getDeclaredMethods())
            .anyMatch(own -> own.getName().equals(method));
    boolean isKotlin =
        java.util.Arrays.stream(type.getAnnotations())
            .anyMatch(own -> own.toString().startsWith("@kotlin."));
    String file = type.getName().replaceAll("\\$.*", "").replace('.', '/') + ".java";
    return isOwn && !isKotlin ? Json.of("file", file, "function", method) : null;
  }

  /** Adds what is known of the failure to it. */
  static void failed(Throwable failure) {
    Watch watch = current();
    if (isOn && !watch.isDiagnosed) {
      watch.isDiagnosed = true;
      Diagnosis.add(failure, watch.tell("event", "failed"));
    }
  }

  /** Null is a test that was skipped or interrupted. */
  static void end(Object listener, Boolean passed) {
    Watch watch = current();
    if (!listener.equals(watch.owner)) {
      return;
    }
    if (isOn && Boolean.FALSE.equals(passed) && !watch.isDiagnosed) {
      print(watch.tell("event", "failed"));
    }
    if (isOn) {
      watch.tell("event", "end", "passed", passed);
    }
    watch.owner = null;
    watch.untold = null;
  }

  private static void print(Map<?, ?> answer) {
    Json.strings(answer.get("notes")).forEach(note -> System.err.println("elkweri: " + note));
  }

  /** Ends each thread's last test, and prints the repairs that were used and the traps. */
  static void closeAll() {
    ALL.forEach(watch -> print(watch.tell("event", "close")));
  }

  synchronized Map<?, ?> tell(Object... event) {
    if (!ALL.contains(this)) {
      Core.load();
      ALL.add(this);
    }
    Map<String, Object> begin = untold;
    untold = null;
    if (begin != null) {
      hear(begin);
    }
    return hear(Json.of(event));
  }

  private Map<?, ?> hear(Map<String, Object> event) {
    byte[] root = System.getProperty("user.dir").getBytes(UTF_8);
    long run = ManagementFactory.getRuntimeMXBean().getStartTime();
    boolean heals =
        Boolean.getBoolean("elkweri.heal")
            || !System.getenv().getOrDefault("ELKWERI_HEAL", "0").matches("0?");
    return Json.read(
        new String(
            Core.hear(number, root, run, heals, Json.write(event).getBytes(UTF_8), this), UTF_8));
  }

  /**
   * The search has its {@code by}, {@code value} and {@code many}. Without calls, they are the
   * present ones.
   */
  synchronized Map<?, ?> searched(
      WebDriver driver, Object start, List<?> found, Map<?, ?> search, List<Object> calls) {
    searches.put(
        ++count,
        new Object[] {
          driver, start, List.copyOf(found.subList(0, Math.min(found.size(), ELEMENTS)))
        });
    searches.remove(count - SEARCHES);
    List<Object> event =
        new ArrayList<>(
            List.of(
                "event",
                "searched",
                "search",
                count,
                "count",
                found.size(),
                "scoped",
                start != null));
    event.addAll(
        List.of(
            "frames",
            calls == null ? Calls.own() : calls,
            "driver",
            String.valueOf(((RemoteWebDriver) driver).getSessionId())));
    event.addAll(found.isEmpty() && Calls.isWaiting() ? List.of("wait", -1) : List.of());
    search.forEach((key, value) -> event.addAll(List.of(key, value)));
    return tell(event.toArray());
  }

  @Override
  public byte[] ask(long search, byte[] script) {
    try {
      Object[] own = searches.get(search);
      RemoteWebDriver driver = (RemoteWebDriver) own[0];
      Object reply =
          Hook.unheard(
              () ->
                  script.length == 0
                      ? driver.getScreenshotAs(OutputType.BASE64)
                      : ((List<?>) driver.executeScript(new String(script, UTF_8), own[1], own[2]))
                          .get(0));
      return ((String) reply).getBytes(UTF_8);
    } catch (RuntimeException failure) {
      // Watching must never fail a test.
      return null;
    }
  }
}
