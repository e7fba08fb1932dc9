package io.loadctl.acceptance.preview;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each pool takes 38 MiB, and the process has a heap of 256 MiB. */
@Slow
class LargePoolsIT {
  @Test
  void tenStreamsOfLargePoolsAreRefused(@TempDir Path home) throws IOException {
    Child.Result result = start(home, 10);

    assertThat(result.exit()).as(result.toString()).isEqualTo(2);
    assertThat(result.err()).contains("do not fit in this process", "-Xmx").doesNotContain("\tat ");
  }

  @Test
  void twoOfThemFit(@TempDir Path home) throws IOException {
    Child.Result result = start(home, 2);

    assertThat(result.exit()).as(result.toString()).isZero();
  }

  private static Child.Result start(Path home, int streams) throws IOException {
    StringBuilder scenario = new StringBuilder("count: 10\nstreams:\n");
    for (int stream = 0; stream < streams; stream++) {
      scenario.append(
          "  - name: s%d\n    tag: app%1$d\n    pattern: pool(1000000, uuid)\n".formatted(stream));
    }
    Files.writeString(home.resolve("pools.yaml"), scenario);
    ProcessBuilder command = new Loadctl(home).command("start", "pools.yaml");
    command.command().addAll(1, List.of("-Xmx256m", "-XX:+ExitOnOutOfMemoryError"));
    return Child.run(command);
  }
}
