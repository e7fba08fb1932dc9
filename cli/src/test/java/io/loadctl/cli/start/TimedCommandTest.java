package io.loadctl.cli.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.cli.Commands;
import io.loadctl.cli.scenario.ScenarioFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class TimedCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '%',
      textBlock =
          """
          10s: systemctl stop rsyslog          # systemctl
          1m:/usr/bin/curl -u me:secret x      # curl
          0s: PASSWORD=secret ./drill.sh       # drill.sh
          0s: A='a secret' B="b secret" mysql  # mysql
          0s: A=$(cat secret file) mysql       # sh
          0s: A=a\\ secret mysql               # sh
          0s: PASSWORD=secret                  # sh
          0s: (secret)                         # sh
          """)
  void aReportShowsOnlyTheProgramsName(String flag, String shown) {
    assertThat(TimedCommand.parse(flag).program()).isEqualTo(shown);
  }

  @Test
  void onlyStartHasTheFlag() {
    assertThat(withFlag(Commands.all())).containsExactly("loadctl start");
  }

  private static Stream<String> withFlag(CommandLine command) {
    Stream<String> own =
        command.getCommandSpec().findOption("--at") == null
            ? Stream.of()
            : Stream.of(command.getCommandSpec().qualifiedName());
    return Stream.concat(
        own, command.getSubcommands().values().stream().flatMap(TimedCommandTest::withFlag));
  }

  @Test
  void aScenarioCannotHoldACommand(@TempDir Path folder) throws IOException {
    for (String text : List.of("at: ['1s: true']", "streams: [{name: a, at: '1s: true'}]")) {
      Path file = Files.writeString(folder.resolve("drill.yaml"), text);

      assertThatThrownBy(() -> ScenarioFile.read(file, name -> null))
          .hasMessageContaining("only as --at on the command line");
    }
  }
}
