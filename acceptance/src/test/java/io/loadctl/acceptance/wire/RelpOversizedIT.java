package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelpOversizedIT {
  @Test
  void onlyTheMessageOnWhichTheServerAbortsFails(@TempDir Path home) throws IOException {
    int port = Ports.free();
    Files.write(
        home.resolve("lines"),
        IntStream.range(0, 1000).mapToObj(i -> i == 50 ? "x".repeat(200_000) : "m" + i).toList());
    String input =
        """
        module(load="imrelp")
        input(type="imrelp" address="127.0.0.1" port="%d" maxDataSize="128k" oversizeMode="abort")
        """;
    // Inputs start together, so the TCP input shows when this one listens.
    try (Rsyslog rsyslog =
        Rsyslog.in(home).tcp(Ports.free()).config(input.formatted(port)).start()) {
      JsonNode report =
          Loadctl.json(
              new Loadctl(home)
                  .line(
                      "start --json --rate max --replay lines --target relp://127.0.0.1:" + port));

      assertThat(report.at("/totals/sent").asInt()).isEqualTo(999);
      assertThat(report.at("/totals/failed").asInt()).isOne();
      assertThat(report.path("errors").toString())
          .containsPattern("ends the session on a message of 200\\d\\d\\d bytes");
      rsyslog.awaitRecords("m999", 1);
      assertThat(rsyslog.records().stream().map(r -> r.path("raw").asText()).distinct())
          .hasSize(999);
    }
  }
}
