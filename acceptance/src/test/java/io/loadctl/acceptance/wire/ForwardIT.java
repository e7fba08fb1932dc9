package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.FluentServer;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against the Fluent project's own server. */
class ForwardIT {
  @TempDir private static Path home;
  private static Certificates certificates;
  private static FluentServer server;

  @BeforeAll
  static void startServer() {
    certificates = Certificates.in(home);
    server = FluentServer.start(certificates.server());
  }

  @AfterAll
  static void stopServer() {
    if (server != null) {
      server.close();
    }
  }

  @Test
  void everyEntryArrivesOnceWithItsTimeTagAndFields() {
    long before = Instant.now().getEpochSecond();
    String flags =
        "--count 600 --batch 100 --compression gzip --pattern (\"n\",seq,\":\") --size 20..3000"
            + " --tag (\"app\",pool(3,randword)) --host web1 --priority user.=err --attribute n=seq";

    JsonNode totals = Loadctl.json(send("forward", server.port(), flags, Map.of())).path("totals");

    List<JsonNode> entries = server.awaitEntries(":", 600);
    assertThat(totals.path("sent").asInt()).isEqualTo(600);
    assertThat(entries.stream().map(entry -> entry.at("/record/n").asInt()).sorted())
        .isEqualTo(IntStream.range(0, 600).boxed().toList());
    assertThat(entries.stream().map(entry -> entry.path("tag").asText()).distinct()).hasSize(3);
    for (JsonNode entry : entries) {
      JsonNode record = entry.path("record");
      assertThat(record.path("message").asText()).startsWith("n" + record.path("n").asText() + ":");
      assertThat(record.path("host").asText()).isEqualTo("web1");
      assertThat(record.path("level").asText()).isEqualTo("err");
      assertThat(entry.path("seconds").asLong()).isBetween(before, Instant.now().getEpochSecond());
    }
  }

  @Test
  void itLogsInWithTheSharedKeyAndAUserInsideTls() {
    Map<String, String> secrets =
        Map.of("LOADCTL_AUTH_F", FluentServer.SHARED_KEY, "LOADCTL_AUTH_F_USER", FluentServer.USER);
    String flags =
        "--count 50 --pattern secure --acks 0 --auth-env LOADCTL_AUTH_F --tls-ca "
            + certificates.ca();

    JsonNode report = Loadctl.json(send("forward+tls", server.securePort(), flags, secrets));

    assertThat(report.at("/totals/sent").asInt()).isEqualTo(50);
    assertThat(report.has("ack_ms")).as("nothing was acknowledged").isFalse();
    assertThat(server.awaitEntries("secure", 50)).hasSize(50);
  }

  @Slow
  @Test
  void aWrongOrMissingKeyFailsTheRunAndSaysSo() {
    Map<String, String> secrets = Map.of("LOADCTL_AUTH_F", "wrong");

    Child.Result wrong =
        send("forward", server.keyedPort(), "--count 5 --auth-env LOADCTL_AUTH_F", secrets);
    Child.Result missing = send("forward", server.keyedPort(), "--count 5", secrets);

    assertThat(wrong.out() + wrong.err()).contains("it refused the login: shared key mismatch");
    assertThat(missing.out() + missing.err()).contains("it demands a shared key; give --auth-env");
    assertThat(List.of(wrong.exit(), missing.exit())).containsOnly(1);
  }

  private static Child.Result send(
      String scheme, int port, String flags, Map<String, String> environment) {
    String line = "start --json --rate max --target %s://localhost:%d %s";
    ProcessBuilder command =
        new Loadctl(home).command(line.formatted(scheme, port, flags).split(" "));
    command.environment().putAll(environment);
    return Child.run(command);
  }
}
