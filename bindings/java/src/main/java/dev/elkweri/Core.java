package dev.elkweri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The library in Rust, which makes every decision. */
final class Core {
  /**
   * Executes a script, or takes a screenshot if the script is empty. Null is any failure of the
   * driver.
   */
  interface Browser {
    byte[] ask(long search, byte[] script);
  }

  private static volatile boolean isLoaded;

  private Core() {}

  private static native byte[] call(byte[] request, byte[] source);

  private static native byte[] callWithText(byte[] request, char[] source);

  static native byte[] hear(
      long watch, byte[] root, long run, boolean heals, byte[] event, Browser browser);

  /** Not in a static block, whose error only the first caller would see. */
  static synchronized void load() {
    if (isLoaded) {
      return;
    }
    String name = System.mapLibraryName("elkweri_java");
    String architecture = System.getProperty("os.arch");
    try (InputStream library =
        Core.class.getResourceAsStream("native/" + architecture + "/" + name)) {
      if (library == null) {
        throw new UnsupportedOperationException(
            "this elkweri jar has no library for "
                + System.getProperty("os.name")
                + " on "
                + architecture
                + ": run `mvn install` in bindings/java on such a machine");
      }
      // A new folder that only this user may enter, so that nobody can swap the file.
      Path folder = Files.createTempDirectory("elkweri");
      Path file = folder.resolve(name);
      folder.toFile().deleteOnExit();
      file.toFile().deleteOnExit();
      Files.copy(library, file);
      System.load(file.toAbsolutePath().toString());
      isLoaded = true;
    } catch (IOException error) {
      throw new UncheckedIOException("cannot unpack elkweri's library under java.io.tmpdir", error);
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
