package shop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.elkweri.Query;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each test starts a JVM, since one loads the library only once. */
class LoadingTest {
  @TempDir Path folder;

  /** Loads the library in two class loaders, each on a thread that then ends. */
  public static void main(String[] arguments) throws InterruptedException {
    URL[] classes = {Query.class.getProtectionDomain().getCodeSource().getLocation()};
    List<ClassLoader> loaders =
        List.of(new URLClassLoader(classes, null), new URLClassLoader(classes, null));
    for (int turn = 0; turn < 6; turn++) {
      ClassLoader loader = loaders.get(turn % 2);
      Thread thread =
          new Thread(
              () -> {
                try {
                  System.out.print(
                      loader
                          .loadClass(Query.class.getName())
                          .getMethod("tag", String.class)
                          .invoke(null, "p"));
                } catch (ReflectiveOperationException failure) {
                  System.out.print(failure.getCause());
                }
              });
      thread.start();
      thread.join();
      Thread.sleep(50);
    }
  }

  private String java(String... arguments) throws IOException {
    List<String> line =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-Djava.io.tmpdir=" + folder,
                "-Duser.home=" + folder));
    line.addAll(
        List.of("-cp", "target/classes" + java.io.File.pathSeparator + "target/test-classes"));
    line.addAll(List.of(arguments));
    return new String(
            new ProcessBuilder(line)
                .redirectErrorStream(true)
                .start()
                .getInputStream()
                .readAllBytes(),
            UTF_8)
        .trim();
  }

  @Test
  void threadsAndClassLoadersComeAndGoAndRunsShareTheirCopies() throws IOException {
    assertTrue(java(getClass().getName()).endsWith("pppppp"));
    assertTrue(java(getClass().getName()).endsWith("pppppp"));
    try (Stream<Path> files = Files.walk(folder)) {
      assertEquals(2, files.filter(file -> file.toString().contains("elkweri_java")).count());
    }
  }

  @Test
  void theCommandRunsOrSaysWhatItLacks() throws IOException {
    assertTrue(java("dev.elkweri.Main", "translate", "page // p").endsWith("//p"));
    assertTrue(java("-Dos.arch=sparc", "dev.elkweri.Main").contains("has no library for"));
    Path file = Files.createFile(folder.resolve("file"));
    assertTrue(
        java("-Djava.io.tmpdir=" + file, "dev.elkweri.Main", "translate", "page // p")
            .endsWith("//p"));
    assertTrue(java("-Delkweri.tmpdir=" + file, "dev.elkweri.Main").contains("Name a folder"));
  }
}
