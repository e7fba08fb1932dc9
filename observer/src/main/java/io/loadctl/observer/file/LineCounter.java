package io.loadctl.observer.file;

import java.io.IOException;
import java.nio.file.Path;

/** Counts the lines that one log file gains from now on. The file need not exist yet. */
public final class LineCounter implements AutoCloseable {
  private final FileFollower follower;
  private long lines;

  public LineCounter(Path path) throws IOException {
    follower = new FileFollower(PathPattern.literal(path), ReadablePaths.ALL, () -> this::count);
  }

  private void count(byte[] bytes, int from, int to) {
    for (int i = from; i < to; i++) {
      lines += bytes[i] == '\n' ? 1 : 0;
    }
  }

  /** Reads what is new, and returns the count so far. */
  public long gained() throws IOException {
    boolean more;
    do {
      more = follower.poll();
    } while (more);
    if (!follower.problem().isEmpty()) {
      throw new IOException(follower.problem());
    }
    return lines;
  }

  @Override
  public void close() {
    follower.close();
  }
}
