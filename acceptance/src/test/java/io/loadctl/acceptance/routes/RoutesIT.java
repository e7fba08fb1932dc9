package io.loadctl.acceptance.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The prediction against a real rsyslog, under load across all priorities. */
@Slow
class RoutesIT {
  @TempDir Path directory;
  private final int port = Ports.free();

  @ParameterizedTest
  @ValueSource(strings = {"by-facility", "bsd", "exclusions", "discards", "script", "untidy"})
  void eachFileGetsExactlyThePredictedLines(String style) throws IOException {
    String rules = rules(style);
    Child.Result result;
    try (Rsyslog rsyslog = rsyslog(rules)) {
      result = load(rules, "1m");
      rsyslog.stop();
    }

    assertThat(result.exit()).as("%s", result).isZero();
    Map<String, Long> predicted = new HashMap<>();
    for (JsonNode route : Loadctl.json(result).path("routes")) {
      assertThat(route.path("actual")).isEqualTo(route.path("expected"));
      predicted.put(route.path("action").asText(), route.path("expected").asLong());
    }
    predicted.values().removeIf(count -> count == 0);
    assertThat(written()).hasSizeGreaterThan(3).isEqualTo(predicted);
  }

  @Test
  void aDaemonThatRoutesOtherwiseMissesTheThreshold() throws IOException {
    try (Rsyslog rsyslog = rsyslog(inFolder("mail.err LOGS/mail"))) {
      Child.Result result = load(inFolder("mail.info LOGS/mail"), "1s");
      rsyslog.stop();

      assertThat(result.exit()).as("%s", result).isEqualTo(3);
      assertThat(Loadctl.json(result).path("verdict").asText()).contains("/mail gained");
    }
  }

  private Rsyslog rsyslog(String rules) {
    return Rsyslog.in(directory).withoutRecords().tcp(port).config(rules).start();
  }

  private Child.Result load(String rules, String drain) throws IOException {
    Files.writeString(directory.resolve("syslog.conf"), rules);
    String flags =
        "start --agents 3 --rate 50k --count 20011 --priority *.* --no-thresholds --json"
            + " --syslog-conf syslog.conf --check-routes --drain %s --target tcp://127.0.0.1:%d";
    return new Loadctl(directory).run(flags.formatted(drain, port).split(" ", -1));
  }

  /** Counted apart from the product, and also in files that it did not predict. */
  private Map<String, Long> written() throws IOException {
    Map<String, Long> lines = new HashMap<>();
    try (Stream<Path> files = Files.list(directory.resolve("logs"))) {
      for (Path file : files.toList()) {
        lines.put(file.toString(), (long) Files.readAllLines(file).size());
      }
    }
    return lines;
  }

  private String rules(String style) throws IOException {
    try (InputStream in = RoutesIT.class.getResourceAsStream(style + ".conf")) {
      return inFolder(new String(in.readAllBytes(), UTF_8));
    }
  }

  private String inFolder(String rules) {
    return rules.replace("LOGS", directory.resolve("logs").toString());
  }
}
