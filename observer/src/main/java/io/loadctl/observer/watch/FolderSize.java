package io.loadctl.observer.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The space that a folder takes, as du counts it. Java knows only the length of a file, which is
 * wrong for the sparse files that stores make.
 */
final class FolderSize {
  /** The last reading must be done before the leader gives up waiting for it. */
  private static final int LONGEST_S = 4;

  private FolderSize() {}

  @SuppressWarnings("FutureReturnValueIgnored") // A du that was ended prints no total.
  static long bytes(Path folder) throws IOException {
    if (!Files.exists(folder)) {
      throw new IOException("there is no such folder on this host");
    }
    ProcessBuilder command = new ProcessBuilder("du", "-sk", "--", folder.toRealPath().toString());
    command.environment().put("LC_ALL", "C");
    Process du = command.redirectErrorStream(true).start();
    du.onExit()
        .completeOnTimeout(du, LONGEST_S, TimeUnit.SECONDS)
        .thenRun(du.toHandle()::destroyForcibly);
    try (InputStream output = du.getInputStream()) {
      return total(new String(output.readAllBytes(), UTF_8));
    }
  }

  /** A store deletes files while du runs. Any other error means that the total is too small. */
  static long total(String output) throws IOException {
    List<String> lines =
        output.lines().filter(line -> !line.matches("du: .*No such file or directory")).toList();
    if (lines.isEmpty()) {
      throw new IOException("du gave no size within " + LONGEST_S + " s; watch a smaller folder");
    }
    if (!lines.get(0).matches("\\d+\\s.*")) {
      throw new IOException(lines.get(0));
    }
    return 1024 * Long.parseLong(lines.get(0).split("\\s", 2)[0]);
  }
}
