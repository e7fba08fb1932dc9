package io.loadctl.acceptance.release;

import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What release ffcb36d offered and wrote. These files never change. */
final class ReleasedFiles {
  private static final Path FOLDER =
      Programs.projectRoot()
          .resolve("acceptance/src/test/resources/io/loadctl/acceptance/release/ffcb36d");

  private ReleasedFiles() {}

  static Path file(String name) {
    return FOLDER.resolve(name);
  }

  static List<String> lines(String list) throws IOException {
    return Files.readAllLines(file(list + ".txt"));
  }

  /** Copies the data directory that the release wrote, since opening it may change it. */
  static void copyDataTo(Path copy) throws IOException {
    Path data = file("data");
    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(data.relativize(file)));
      }
    }
  }
}
