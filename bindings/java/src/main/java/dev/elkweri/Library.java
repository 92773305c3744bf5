package dev.elkweri;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/** Unpacks the jar's native library and loads it. One copy serves every run. */
final class Library {
  /** Each class loader needs a file of its own. */
  private static final int MOST_COPIES = 64;

  private Library() {}

  static void load() {
    String name = System.mapLibraryName("elkweri_java");
    byte[] bytes = bytes(name);
    CRC32 sum = new CRC32();
    sum.update(bytes);
    String chosen = System.getProperty("elkweri.tmpdir");
    List<String> folders =
        chosen != null
            ? List.of(chosen)
            : List.of(
                System.getProperty("java.io.tmpdir"), System.getProperty("user.home") + "/.cache");
    List<String> failures = new ArrayList<>();
    for (String folder : folders) {
      try {
        loadFrom(own(Path.of(folder)), Long.toHexString(sum.getValue()), name, bytes);
        return;
      } catch (IOException | UnsatisfiedLinkError | InvalidPathException failure) {
        failures.add(folder + ": " + failure);
      }
    }
    throw new UnsupportedOperationException(
        "elkweri's library cannot be loaded. Name a folder that may hold programs with -Delkweri.tmpdir=…\n"
            + String.join("\n", failures));
  }

  private static byte[] bytes(String name) {
    String architecture = System.getProperty("os.arch");
    for (String folder : List.of(architecture, architecture.replace("x86_64", "amd64"))) {
      try (InputStream library =
          Library.class.getResourceAsStream("native/" + folder + "/" + name)) {
        if (library != null) {
          return library.readAllBytes();
        }
      } catch (IOException error) {
        throw new UnsupportedOperationException("this elkweri jar is damaged", error);
      }
    }
    throw new UnsupportedOperationException(
        "this elkweri jar has no library for "
            + System.getProperty("os.name")
            + " on "
            + architecture
            + ": run `mvn install` in bindings/java on such a machine");
  }

  /** A folder that only this user may write to, so that nobody can swap the file. */
  private static Path own(Path parent) throws IOException {
    Path folder =
        parent.resolve("elkweri-" + System.getProperty("user.name").replaceAll("\\W", "_"));
    Files.createDirectories(folder);
    Path probe = Files.createTempFile(folder, "owner", "");
    try {
      if (!Files.getOwner(probe).equals(Files.getOwner(folder, LinkOption.NOFOLLOW_LINKS))) {
        throw new IOException(folder + " belongs to another user");
      }
    } finally {
      Files.delete(probe);
    }
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
    return folder;
  }

  private static void loadFrom(Path folder, String sum, String name, byte[] bytes)
      throws IOException {
    for (int copy = 1; ; copy++) {
      Path file = folder.resolve(sum + "-" + copy + "-" + name).toAbsolutePath();
      if (!holds(file, bytes)) {
        Path part = Files.write(Files.createTempFile(folder, "part", ""), bytes);
        try {
          Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException busy) {
          // On Windows, another run may have been first, and hold it open.
          Files.delete(part);
          if (!holds(file, bytes)) {
            throw busy;
          }
        }
      }
      try {
        System.load(file.toString());
        return;
      } catch (UnsatisfiedLinkError error) {
        if (!String.valueOf(error.getMessage()).contains("classloader") || copy == MOST_COPIES) {
          throw error;
        }
      }
    }
  }

  private static boolean holds(Path file, byte[] bytes) throws IOException {
    return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && Arrays.equals(Files.readAllBytes(file), bytes);
  }
}
