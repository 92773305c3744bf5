package dev.elkweri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Tells the core what one thread's tests do. Listeners call it in every run, so until a driver is
 * watched it loads neither the core nor Selenium, and looks at no test's class.
 */
final class Watch {
  private static final AtomicLong NUMBERS = new AtomicLong();

  /** A test with a time limit runs on a thread that its runner's thread has started. */
  private static final ThreadLocal<Watch> CURRENT = new InheritableThreadLocal<>();

  static volatile boolean isOn;

  private final long number = NUMBERS.incrementAndGet();
  private final Thread thread = Thread.currentThread();

  /** The drivers that the present test has searched with, by their sessions. */
  private final Map<String, Object> drivers = new HashMap<>();

  private boolean isStarted;

  /** The listener that has begun the test, since several may hear of it. */
  private Object owner;

  /** The beginning of the test, until the core is first told of anything in it. */
  private Supplier<Map<String, Object>> untold;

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
      watch.untold = () -> Json.of("event", "begin", "test", test, "home", home(type, method));
    }
  }

  /** The file and the name of the test, if they are sure. */
  private static Object home(Class<?> type, String method) {
    try {
      if (type == null
          || Arrays.stream(type.getDeclaredMethods()).noneMatch(m -> m.getName().equals(method))
          || Arrays.stream(type.getAnnotations())
              .anyMatch(annotation -> annotation.toString().startsWith("@kotlin."))) {
        return null;
      }
    } catch (LinkageError missingClassOfAnotherMethod) {
      return null;
    }
    String file = type.getName().replaceAll("\\$.*", "").replace('.', '/') + ".java";
    return Json.of("file", file, "function", method);
  }

  /** Adds what is known of the failure to it. */
  static void failed(Throwable failure) {
    Watch watch = current();
    if (isOn && !watch.isDiagnosed) {
      watch.isDiagnosed = true;
      Diagnosis.add(failure, watch.tell("event", "failed"));
    }
  }

  /**
   * For a runner that can still fail a test that has passed. It gives the error to do so with if
   * the test went on with a candidate, and otherwise null.
   */
  static AssertionError judge() {
    Watch watch = current();
    String failure = isOn ? watch.failure() : null;
    if (failure == null) {
      return null;
    }
    watch.isDiagnosed = true;
    return new AssertionError(failure);
  }

  private String failure() {
    return Run.EXPLORES ? (String) tell("event", "judging").get("failure") : null;
  }

  /** Null is a test that was skipped or interrupted. */
  static void end(Object listener, Boolean passed) {
    Watch watch = current();
    if (!listener.equals(watch.owner)) {
      return;
    }
    if (isOn) {
      watch.endTest(passed);
    }
    watch.owner = null;
    watch.untold = null;
  }

  private synchronized void endTest(Boolean passed) {
    boolean hasFailed = Boolean.FALSE.equals(passed);
    if (hasFailed && !isDiagnosed) {
      Run.print(tell("event", "failed"));
    }
    String failure = failure();
    if (failure != null && !hasFailed) {
      Run.fail(failure);
    }
    tell("event", "end", "passed", passed);
    drivers.clear();
  }

  /** Ends the thread's last test, and prints the repairs that were used and the traps. */
  synchronized void close() {
    String failure = failure();
    if (failure != null) {
      Run.fail(failure);
    }
    Run.print(tell("event", "close"));
  }

  Map<?, ?> tell(Object... event) {
    return tell(Json.of(event));
  }

  private synchronized Map<?, ?> tell(Map<String, Object> event) {
    if (!isStarted) {
      start();
    }
    Supplier<Map<String, Object>> beginning = untold;
    untold = null;
    if (beginning != null) {
      converse(beginning.get());
    }
    return converse(event);
  }

  private void start() {
    Core.load();
    byte[] root = System.getProperty("user.dir").getBytes(UTF_8);
    Core.startWatch(number, root, ManagementFactory.getRuntimeMXBean().getStartTime(), Run.HEALS);
    if (Run.EXPLORES) {
      converse(Json.of("event", "explore"));
    }
    isStarted = true;
    Run.add(this);
  }

  /** Takes the steps that the core asks for, and gives its answer. */
  private Map<?, ?> converse(Map<String, Object> event) {
    Map<?, ?> step = read(Core.tell(number, Json.write(event).getBytes(UTF_8)));
    while (!step.get("next").equals("done")) {
      Map<String, Object> reply = Probe.take(step, drivers.get(step.get("driver")));
      step = read(Core.resume(number, Json.write(reply).getBytes(UTF_8)));
    }
    return step;
  }

  private static Map<?, ?> read(byte[] json) {
    return Json.read(new String(json, UTF_8));
  }

  /** The event of a search. Without calls, they are the present ones. */
  private Map<String, Object> search(String event, Object driver, List<Object> calls) {
    Run.hasSearched = true;
    String session = Probe.sessionOf(driver);
    drivers.put(session, driver);
    return Json.of(
        "event", event, "driver", session, "frames", calls == null ? Calls.own() : calls);
  }

  /** The search has its {@code by}, {@code value} and {@code many}. */
  synchronized Map<?, ?> searched(
      Object driver, Object start, List<?> found, Map<?, ?> search, List<Object> calls) {
    Map<String, Object> event = search("searched", driver, calls);
    event.put("scoped", start != null);
    event.put("start", Probe.plain(start));
    event.put("count", found.size());
    event.put("elements", Probe.idsOf(found));
    event.put("wait", found.isEmpty() ? waitLeft() : null);
    search.forEach((key, value) -> event.put((String) key, value));
    return tell(event);
  }

  /** The locator is in WebDriver's form, with a {@code root} and {@code filters}. */
  synchronized Map<?, ?> searchedRelatively(Object driver, Object locator) {
    Map<String, Object> event = search("relative", driver, null);
    event.put("locator", locator);
    event.put("wait", waitLeft());
    return tell(event);
  }

  /** A wait in Java does not show its time, which the core is told by a negative number. */
  private static Integer waitLeft() {
    return Calls.isWaiting() ? Integer.valueOf(-1) : null;
  }
}
