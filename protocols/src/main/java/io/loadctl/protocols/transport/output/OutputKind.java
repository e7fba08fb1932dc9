package io.loadctl.protocols.transport.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What an output really is, which decides what a failed or blocked write means. */
public enum OutputKind {
  /** It never blocks for long, a torn message can be cut off, and a full disk may be freed. */
  REGULAR_FILE,
  /** Its reader may go and come back. */
  NAMED_PIPE,
  /** A shell's pipe. Once its reader has gone, none comes back. */
  PIPE,
  /** A terminal, a device or a socket. */
  OTHER;

  private static final int TYPE_BITS = 0xF000;
  private static final int FIFO = 0x1000;

  public static OutputKind ofStandardOutput() {
    return of(Path.of("/dev/fd/1"));
  }

  static OutputKind of(Path path) {
    if (Files.isRegularFile(path)) {
      return REGULAR_FILE;
    }
    try {
      if (((Integer) Files.getAttribute(path, "unix:mode") & TYPE_BITS) != FIFO) {
        return OTHER;
      }
    } catch (IOException | UnsupportedOperationException notUnix) {
      return OTHER;
    }
    try {
      return Files.exists(path.toRealPath()) ? NAMED_PIPE : PIPE;
    } catch (IOException nameless) {
      return PIPE;
    }
  }

  /** A write to a pipe fails for one reason only: nobody reads it any more. */
  public boolean isPipe() {
    return this == NAMED_PIPE || this == PIPE;
  }
}
