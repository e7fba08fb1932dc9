package io.loadctl.coordinator.history;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds a place from which SQLite's native library, unpacked from its jar, may be loaded. */
final class NativeLibrary {
  private static final String PROPERTY = "org.sqlite.tmpdir";

  private NativeLibrary() {}

  /** Hardened hosts mount /tmp read-only or noexec; the data directory then serves. */
  static synchronized void choosePlace(Path dataDir) {
    if (System.getProperty(PROPERTY) == null
        && !canRunFrom(Path.of(System.getProperty("java.io.tmpdir")))) {
      System.setProperty(PROPERTY, dataDir.toAbsolutePath().toString());
    }
  }

  private static boolean canRunFrom(Path directory) {
    try {
      Path probe = Files.createTempFile(directory, "loadctl", ".probe");
      try {
        return probe.toFile().setExecutable(true) && Files.isExecutable(probe);
      } finally {
        Files.delete(probe);
      }
    } catch (IOException unwritable) {
      return false;
    }
  }
}
