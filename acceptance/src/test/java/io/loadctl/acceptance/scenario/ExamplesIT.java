package io.loadctl.acceptance.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The commands in the manual's page on scenarios send as many messages as their comments say. */
@Slow
class ExamplesIT {
  static Stream<Arguments> examples() throws IOException {
    String page = Files.readString(Programs.projectRoot().resolve("docs/scenarios.md"));
    return Pattern.compile("(?m)^loadctl (.*?) +# ([\\d,]+) messages$")
        .matcher(page)
        .results()
        .map(
            example ->
                Arguments.of(example.group(1), Long.parseLong(example.group(2).replace(",", ""))));
  }

  @ParameterizedTest
  @MethodSource("examples")
  void anExampleSendsWhatItSays(String line, long messages, @TempDir Path home) throws IOException {
    try (Receiver receiver = Receiver.tcp()) {
      List<String> words = new ArrayList<>();
      Pattern.compile("'[^']*'|\\S+")
          .matcher(line)
          .results()
          .forEach(word -> words.add(word.group().replace("'", "")));
      words.addAll(List.of("--target", receiver.url(), "--burst", "30s", "--json"));
      ProcessBuilder start = new Loadctl(home).command(words.toArray(String[]::new));
      Child.Result result = Child.run(start.directory(Programs.projectRoot().toFile()));
      assertThat(Loadctl.json(result).at("/totals/sent").asLong()).isEqualTo(messages);
      receiver.awaitCount(messages);
      assertThat(receiver.count()).isEqualTo(messages);
    }
  }
}
