package io.loadctl.cli.logger;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.cli.logger.Sockets.Outcome;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Journald;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.PrivateHost;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What needs a process of its own: the default sockets, the environment and raw arguments. */
class LoggerIT {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"$@\" to the default socket",
        "\"$@\" -t \"$(printf 'caf\\351')\" \"$(printf 'not \\377 UTF-8')\" ''",
        "POSIXLY_CORRECT=1 \"$@\" -t a first -t b",
        "TZ=Asia/Kolkata \"$@\" --rfc5424=notq zone",
        "printf 'MESSAGE=a \\nPRIORITY=3\\nMESSAGE=b\\n\\nLEFT=out\\n' | \"$@\" --journald",
        "printf 'SYSLOG_IDENTIFIER=app\\nMESSAGE=a=b' > entry; \"$@\" --journald=entry",
      })
  void behavesAsUtilLinuxDoesOnAHostOfItsOwn(String script) throws IOException {
    try (Sockets sockets = new Sockets(directory)) {
      PrivateHost host = new PrivateHost(directory, sockets.datagramPath);
      List<String> reference =
          List.of(Programs.requireRelease("logger", "util-linux 2.38").toString());

      Outcome theirs = sockets.during(() -> Child.run(host.shell(script, reference)).exit());
      Outcome ours = sockets.during(() -> Child.run(host.shell(script, logger())).exit());

      assertThat(theirs.received()).hasSize(1);
      assertThat(ours.timeless()).isEqualTo(theirs.timeless());
    }
  }

  @Test
  void journaldFilesTheEntry() throws IOException {
    try (Journald journald = Journald.start(directory)) {
      Files.writeString(directory.resolve("entry"), "MESSAGE=one\nMESSAGE=two\nDOGS=bark\n");
      PrivateHost host = new PrivateHost(directory, journald.socket());

      assertThat(Child.run(host.shell("\"$@\" --journald=entry", logger())).exit()).isZero();

      JsonNode entry = journald.awaitEntries("DOGS=bark", 1).get(0);
      assertThat(entry.path("MESSAGE").asText()).isEqualTo("one\ntwo");
      assertThat(entry.path("SYSLOG_IDENTIFIER").asText()).isEqualTo("logger");
    }
  }

  @Test
  void loadsNothingOfTheClusterOrOfPicocli() throws IOException {
    try (Sockets sockets = new Sockets(directory)) {
      ProcessBuilder command =
          new Loadctl(directory).command("logger", "-u", sockets.datagramPath.toString(), "hello");
      command.command().add(command.command().indexOf("-cp"), "-Xlog:class+load:file=classes");

      assertThat(sockets.during(() -> Child.run(command).exit()).received()).hasSize(1);
      assertThat(Files.readString(directory.resolve("classes")))
          .contains("] io.loadctl.cli.logger.Logger ")
          .doesNotContainPattern("] (picocli|io\\.grpc|com\\.hazelcast|com\\.google\\.protobuf)");
    }
  }

  private List<String> logger() {
    return new Loadctl(directory).command("logger").command();
  }
}
