package io.loadctl.protocols.transport.output;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Before a file outgrows {@code bytes}, it becomes FILE.1, that becomes FILE.2, and so on. */
public record FileRotation(long bytes, int keep) {
  public static final FileRotation NEVER = new FileRotation(0, 0);
  private static final int DEFAULT_KEEP = 5;

  /** The rotation that a spec asks for, if the agent may replace every file that it touches. */
  public static FileRotation of(WireSpec wire, Path file, AllowList allowed) throws IOException {
    if (wire.getRotateBytes() == 0) {
      return NEVER;
    }
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IOException("only a regular file can be rotated");
    }
    int keep = wire.getRotateKeep() == 0 ? DEFAULT_KEEP : wire.getRotateKeep();
    for (int age = 1; age <= keep; age++) {
      allowed.check(aged(file, age));
    }
    return new FileRotation(wire.getRotateBytes(), keep);
  }

  void shift(Path file) throws IOException {
    for (int age = keep - 1; age >= 0; age--) {
      if (Files.exists(aged(file, age), NOFOLLOW_LINKS)) {
        Files.move(aged(file, age), aged(file, age + 1), ATOMIC_MOVE);
      }
    }
  }

  private static Path aged(Path file, int age) {
    return age == 0 ? file : file.resolveSibling(file.getFileName() + "." + age);
  }
}
