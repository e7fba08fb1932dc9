package io.loadctl.coordinator.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.concurrent.ThreadLocalRandom;

/** Writes the files that users name as outputs, without harm to anything that is there. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Refuses now what could not be written later. It leaves nothing behind. */
  public static void checkWritable(String flag, Path file) {
    String where = flag + " " + file;
    if (Files.isDirectory(file)) {
      throw new BadInputException(where, "this is a directory; name a file");
    }
    if (Files.exists(file) && !Files.isWritable(file)) {
      throw new BadInputException(where, "this file is read-only; give another name");
    }
    try {
      if (!isStream(file)) {
        Files.delete(Files.createFile(draftOf(resolved(file))));
      }
    } catch (IOException e) {
      throw new BadInputException(where, "cannot write there: " + TextFiles.reason(e));
    }
  }

  /** Refuses an output that is one of the other files, under any name or link. */
  public static void checkDistinct(String flag, Path output, Collection<Path> others) {
    try {
      for (Path other : others) {
        boolean same =
            (Files.exists(output) && Files.exists(other))
                ? (Files.isRegularFile(output) && Files.isSameFile(output, other))
                : output.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
        if (same) {
          throw new BadInputException(
              flag + " " + output,
              "this command also uses that file, and would overwrite it; give another name");
        }
      }
    } catch (IOException e) {
      throw new BadInputException(flag + " " + output, TextFiles.reason(e));
    }
  }

  /**
   * A reader sees the old file or the whole new one, also when the disk is full. The new one has
   * the mode and the owner of the old.
   */
  public static void replace(Path file, String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    try {
      if (isStream(file)) {
        Files.write(file, bytes);
        return;
      }
      Path target = resolved(file);
      Path draft = draftOf(target);
      try {
        if (Files.exists(target)) {
          Files.copy(target, draft, StandardCopyOption.COPY_ATTRIBUTES);
        } else {
          Files.createFile(draft);
        }
        Files.write(draft, bytes, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.SYNC);
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw new IOException("cannot write " + file + ": " + TextFiles.reason(e), e);
    }
  }

  /** A pipe or a device is written to, never replaced. */
  private static boolean isStream(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file);
  }

  /** A symbolic link stays, and the file behind it is replaced. */
  private static Path resolved(Path file) throws IOException {
    return Files.exists(file) ? file.toRealPath() : file;
  }

  private static Path draftOf(Path file) {
    return file.resolveSibling(
        ".loadctl-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
  }
}
