package io.loadctl.runtime.process;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/**
 * Chooses where native libraries are unpacked from their jars. Hardened hosts mount the temporary
 * folder read-only or noexec; the data directory then serves. LZ4 has no such setting, and uses its
 * Java code there.
 */
public final class NativeLibraries {
  /** Netty's sockets and TLS, gRPC's copy of Netty, SQLite, Zstandard and Snappy. */
  private static final List<String> FOLDER_PROPERTIES =
      List.of(
          "io.netty.native.workdir",
          "io.grpc.netty.shaded.io.netty.native.workdir",
          "org.sqlite.tmpdir",
          "ZstdTempFolder",
          "org.xerial.snappy.tempdir");

  private static boolean chosen;

  private NativeLibraries() {}

  /**
   * Call it before the first library loads. Only the first call of a process counts, and a folder
   * that the user has named with a Java option stays.
   */
  public static synchronized void chooseFolder(Path dataDir) {
    if (chosen) {
      return;
    }
    chosen = true;
    if (!canRunFrom(new File(System.getProperty("java.io.tmpdir")))) {
      try {
        // Only its owner may read a data directory.
        Files.createDirectories(
            dataDir,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      } catch (IOException | UnsupportedOperationException unwritable) {
        // Whoever needs a library says that it did not load, and from where.
      }
      String folder = dataDir.toAbsolutePath().toString();
      FOLDER_PROPERTIES.forEach(name -> System.getProperties().putIfAbsent(name, folder));
    }
  }

  /** Makes its own name, since {@link Files#createTempFile} starts a slow random generator. */
  private static boolean canRunFrom(File folder) {
    File probe = new File(folder, "loadctl-" + System.nanoTime() + ".probe");
    try {
      if (!probe.createNewFile()) {
        return false;
      }
      try {
        return probe.setExecutable(true) && probe.canExecute();
      } finally {
        Files.deleteIfExists(probe.toPath());
      }
    } catch (IOException unwritable) {
      return false;
    }
  }
}
