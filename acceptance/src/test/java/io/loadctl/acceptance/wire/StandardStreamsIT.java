package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StandardStreamsIT {
  @Test
  void agentsShareStandardOutputAndItsCopyWithoutTearingALine(@TempDir Path home) {
    String command =
        "start --quiet --no-thresholds --agents 4 --rate max --count 2000 --size 5000 --pattern (seq,\":\") --target stdout: --stderr";

    Child.Result result = new Loadctl(home).run(command.split(" "));

    assertThat(result.exit()).isZero();
    List<String> lines = result.out().lines().toList();
    assertThat(lines.stream().map(String::length).distinct()).containsExactly(5000);
    assertThat(numbers(lines.stream())).isEqualTo(IntStream.range(0, 2000).boxed().toList());
    assertThat(numbers(result.err().lines().filter(line -> line.length() == 5000)))
        .isEqualTo(numbers(lines.stream()));
  }

  private static List<Integer> numbers(Stream<String> lines) {
    return lines
        .map(line -> Integer.valueOf(line.substring(0, line.indexOf(':'))))
        .sorted()
        .toList();
  }
}
