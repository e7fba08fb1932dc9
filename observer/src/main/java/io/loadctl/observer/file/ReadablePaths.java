package io.loadctl.observer.file;

import io.loadctl.protocols.transport.AllowList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The files that a process's owner lets runs follow. */
public final class ReadablePaths {
  /** For a process that works for its own user. */
  public static final ReadablePaths ALL = new ReadablePaths(AllowList.EVERYTHING, false);

  private final AllowList allowed;
  private final boolean empty;

  private ReadablePaths(AllowList allowed, boolean empty) {
    this.allowed = allowed;
    this.empty = empty;
  }

  /** These files, and the files below these folders. */
  public static ReadablePaths below(List<Path> paths) {
    List<String> rules = paths.stream().map(path -> path.toAbsolutePath().toString()).toList();
    return new ReadablePaths(AllowList.parse(rules), paths.isEmpty());
  }

  public boolean isEmpty() {
    return empty;
  }

  /** Checks where the path really leads, and returns the path to use. */
  Path check(Path path) throws NotListedException {
    try {
      return allowed.check(path);
    } catch (IOException e) {
      throw new NotListedException(path);
    }
  }

  /** A path that the owner has not listed. It does not tell whether the path exists. */
  public static final class NotListedException extends IOException {
    private static final long serialVersionUID = 1L;

    NotListedException(Path path) {
      super("--allow-read does not list " + path);
    }
  }
}
