package io.loadctl.coordinator.file;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;

/** Creates what only its owner may read: a data directory holds private keys and webhook URLs. */
public final class PrivateFiles {
  private PrivateFiles() {}

  /** Creates an empty file and its directories, unless it exists. */
  public static void createFile(Path file) throws IOException {
    Path directory = Objects.requireNonNull(file.toAbsolutePath().getParent());
    if (!Files.isDirectory(directory)) {
      try {
        Files.createDirectories(directory, permissions(directory, "rwx------"));
      } catch (FileAlreadyExistsException e) {
        throw new IOException(e.getFile() + " is not a directory", e);
      }
    }
    try {
      Files.createFile(file, permissions(file, "rw-------"));
    } catch (FileAlreadyExistsException wanted) {
      // Another process may have been first.
    }
  }

  private static FileAttribute<?>[] permissions(Path path, String mode) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }
}
