package io.loadctl.acceptance.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What releases offered and wrote, in a folder for each commit. These files never change. */
final class ReleasedFiles {
  private static final Path FOLDER =
      Programs.projectRoot().resolve("acceptance/src/test/resources/io/loadctl/acceptance/release");

  private ReleasedFiles() {}

  static Path file(String name) {
    return FOLDER.resolve(name);
  }

  /** One of the lists of the latest release. */
  static List<String> lines(String list) throws IOException {
    return Files.readAllLines(file("beb9f84/" + list + ".txt"));
  }

  /** Every value that the release printed into this file is still in its place. */
  static void assertHolds(JsonNode now, String printed) throws IOException {
    assertHolds("", now, new ObjectMapper().readTree(file(printed).toFile()));
  }

  private static void assertHolds(String path, JsonNode now, JsonNode released) {
    if (released.isObject()) {
      released
          .properties()
          .forEach(f -> assertHolds(path + "/" + f.getKey(), now.path(f.getKey()), f.getValue()));
    } else if (released.isArray()) {
      assertThat(now.size()).as(path).isEqualTo(released.size());
      for (int i = 0; i < released.size(); i++) {
        assertHolds(path + "/" + i, now.get(i), released.get(i));
      }
    } else {
      assertThat(now).as(path).isEqualTo(released);
    }
  }

  /** Copies the data directory that the release wrote, since opening it may change it. */
  static void copyData(String release, Path copy) throws IOException {
    Path data = file(release + "/data");
    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(data.relativize(file)));
      }
    }
  }
}
