package io.loadctl.acceptance.start;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class TimedCommandIT {
  @TempDir Path home;

  @Test
  void aCommandThatFailsEndsTheRunAndTheRestAreListed() {
    Child.Result result =
        new Loadctl(home)
            .run(
                "start",
                "--duration",
                "1m",
                "--json",
                "--at",
                "500ms: echo noise; touch first",
                "--at",
                "1s: sh -c 'exit 7'",
                "--at",
                "50s: touch second");

    JsonNode report = json(result);
    assertThat(result.exit()).isEqualTo(1);
    assertThat(report.get("verdict").asText())
        .contains("the command at 1s (sh) failed with exit code 7");
    assertThat(report.get("events").findValuesAsText("exit_code")).containsExactly("0", "7");
    assertThat(report.at("/events/0/t").asDouble()).isGreaterThanOrEqualTo(0.49);
    assertThat(result.err())
        .contains("noise", "not run: 50s: touch")
        .doesNotContain("touch second");
    assertThat(home.resolve("first")).exists();
    assertThat(home.resolve("second")).doesNotExist();
  }

  @Test
  void afterAnInterruptThoseNotYetRunAreListed() {
    try (Child run =
        new Loadctl(home)
            .start(
                "start", "--duration", "1m", "--at", "0s: echo began", "--at", "50s: touch late")) {
      run.awaitOutput("began").signal("TERM");
      Child.Result result = run.finish();

      assertThat(result.exit()).isEqualTo(130);
      assertThat(result.err()).contains("not run: 50s: touch");
    }
  }

  @Test
  void aFleetNeverLearnsTheCommandAndTakesNoneOverHttp() throws Exception {
    try (Fleet fleet =
            Fleet.onLoopback(home)
                .tokens("operator", "agent")
                .coordinators(1, "")
                .agents(1)
                .ready();
        Receiver receiver = Receiver.tcp()) {
      ProcessBuilder start =
          fleet.command(
              Fleet.words(
                  "start --agents 1 --duration 1s --no-thresholds --json --target "
                      + receiver.url()));
      start.command().add("--at=0s: PASSWORD=hunter2 true hunter2");
      Child.Result result = Child.run(start);

      assertThat(json(result).get("events").findValuesAsText("program")).containsExactly("true");
      assertThat(result.out() + fleet.logs()).doesNotContain("hunter2");
      assertNoFileHolds(home.resolve("coordinator-1"), "hunter2");

      start.command().add("--detach");
      assertThat(Child.run(start).exit()).isEqualTo(2);
      HttpResponse<String> answer =
          HttpClient.newHttpClient()
              .send(
                  HttpRequest.newBuilder(URI.create(fleet.leader().http() + "/api/v1/runs"))
                      .header("Content-Type", "application/json")
                      .header("Authorization", "Bearer operator")
                      .POST(HttpRequest.BodyPublishers.ofString("{\"at\": [\"0s: true\"]}"))
                      .build(),
                  HttpResponse.BodyHandlers.ofString());
      assertThat(answer.statusCode()).isEqualTo(400);
      assertThat(answer.body()).contains("only as --at on the command line");
    }
  }

  private static void assertNoFileHolds(Path folder, String text) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(new String(Files.readAllBytes(file))).doesNotContain(text);
      }
    }
  }
}
