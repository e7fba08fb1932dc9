package io.loadctl.acceptance.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleasedSurfaceTest {
  private static final Map<String, SortedSet<String>> NOW = new PublicSurface().lists();

  @ParameterizedTest
  @ValueSource(strings = {"commands", "scenario-keys", "report-fields", "stored-fields"})
  void allThatWasReleasedIsStillThere(String list) throws IOException {
    List<String> released = ReleasedFiles.lines(list);

    assertThat(released).hasSizeGreaterThan(50);
    assertThat(released)
        .filteredOn(line -> !NOW.get(list).contains(line))
        .filteredOn(
            line -> !NOW.get(list).contains(line.replaceFirst("^(\\w+ \\d+) .*", "$1 reserved")))
        .as("released, and now gone or changed")
        .isEmpty();
  }
}
