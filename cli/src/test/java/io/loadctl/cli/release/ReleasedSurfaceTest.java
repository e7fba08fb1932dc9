package io.loadctl.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleasedSurfaceTest {
  private static final Map<String, SortedSet<String>> NOW = new PublicSurface().lists();

  @ParameterizedTest
  @ValueSource(strings = {"commands", "scenario-keys", "proto", "java"})
  void allThatWasReleasedIsStillThere(String list) throws IOException {
    List<String> released = ReleasedFiles.lines(list);

    assertThat(released).hasSizeGreaterThan(50);
    // A method that gains a default body may still be called and implemented.
    assertThat(released.stream().filter(line -> !line.contains(" requires ")))
        .filteredOn(line -> !NOW.get(list).contains(line))
        .as("released, and now gone or changed")
        .isEmpty();
  }

  @Test
  void aReleasedInterfaceAsksNothingNewOfThoseWhoImplementIt() throws IOException {
    List<String> released = ReleasedFiles.lines("java");

    assertThat(NOW.get("java"))
        .filteredOn(line -> line.contains(" requires ") && !released.contains(line))
        .filteredOn(line -> released.contains(line.split(" ")[0] + " interface"))
        .as("new abstract methods; give them a default body")
        .isEmpty();
  }
}
