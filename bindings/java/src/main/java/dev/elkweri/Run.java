package dev.elkweri;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** What all the threads of a watched run share: what was asked for, and how the run ends. */
final class Run {
  static final boolean EXPLORES = isOn("elkweri.explore", "ELKWERI_EXPLORE");
  static final boolean HEALS = isOn("elkweri.heal", "ELKWERI_HEAL");

  /** How long other shutdown hooks get to close their browsers, before a failed run is halted. */
  private static final long GRACE_MILLIS = 3000;

  private static final List<Watch> WATCHES = new CopyOnWriteArrayList<>();

  static volatile boolean hasSearched;
  private static volatile boolean hasToldOfNoSearch;
  private static volatile boolean mustFail;

  private Run() {}

  /** Gradle passes the environment on to the tests, but not the properties. */
  private static boolean isOn(String property, String variable) {
    return Boolean.getBoolean(property)
        || !System.getenv().getOrDefault(variable, "0").matches("0?");
  }

  static synchronized void add(Watch watch) {
    if (WATCHES.isEmpty()) {
      try {
        Runtime.getRuntime().addShutdownHook(new Thread(Run::exit));
      } catch (IllegalStateException isExiting) {
        // A driver that another hook quits has nothing left to tell.
      }
    }
    WATCHES.add(watch);
  }

  static void print(Map<?, ?> answer) {
    Json.strings(answer.get("notes")).forEach(Run::say);
  }

  static void say(String note) {
    System.err.println("elkweri: " + note);
  }

  /** A test went on with a candidate, and its runner lets no listener fail it. */
  static void fail(String failure) {
    mustFail = true;
    say(failure);
    say("the runner cannot be made to fail that test, so this JVM will exit with status 1");
  }

  /** Closes each thread's watch. */
  static void close() {
    WATCHES.forEach(Watch::close);
    if ((Watch.isOn || HEALS || EXPLORES) && !hasSearched && !hasToldOfNoSearch) {
      hasToldOfNoSearch = true;
      String advice = Watch.isOn ? "" : ": pass the driver to Elkweri.watch";
      say("no search was seen in this run, so nothing was remembered or checked" + advice);
    }
  }

  private static void exit() {
    close();
    if (mustFail) {
      try {
        Thread.sleep(GRACE_MILLIS);
      } catch (InterruptedException interruption) {
        Thread.currentThread().interrupt();
      }
      Runtime.getRuntime().halt(1);
    }
  }
}
