package dev.elkweri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;

/** The library in Rust, which makes every decision. */
final class Core {
  private static volatile boolean isLoaded;

  private Core() {}

  private static native byte[] call(byte[] request, byte[] source);

  private static native byte[] callWithText(byte[] request, char[] source);

  /** Runs the command, and gives its exit status. */
  static native byte[] run(byte[] arguments);

  static native byte[] startWatch(long watch, byte[] root, long run, boolean heals);

  /** Gives the watcher's first step for the event. */
  static native byte[] tell(long watch, byte[] event);

  /** Gives its next step. */
  static native byte[] resume(long watch, byte[] reply);

  /** Not in a static block, whose error only the first caller would see. */
  static synchronized void load() {
    if (!isLoaded) {
      Library.load();
      isLoaded = true;
    }
  }

  /** The whole answer, unless it is an error. The source is a string or an array of bytes. */
  static Map<?, ?> answer(Map<String, Object> request, Object source) {
    if (!isLoaded) {
      load();
    }
    byte[] text = Json.write(request).getBytes(UTF_8);
    byte[] reply =
        source instanceof String
            ? callWithText(text, ((String) source).toCharArray())
            : call(text, (byte[]) source);
    Map<?, ?> answer = Json.read(new String(reply, UTF_8));
    if (answer.containsKey("error")) {
      throw new ElkweriException((String) answer.get("report"), (Map<?, ?>) answer.get("error"));
    }
    return answer;
  }

  /** The result of a call with these keys and values. */
  static Object ask(Object... pairs) {
    return answer(Json.of(pairs), new byte[0]).get("ok");
  }
}
