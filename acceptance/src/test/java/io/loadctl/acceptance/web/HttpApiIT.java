package io.loadctl.acceptance.web;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Prometheus;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class HttpApiIT {
  private static OperatorApi fleet;

  @BeforeAll
  static void startFleet(@TempDir Path directory) {
    fleet = new OperatorApi(directory, "a", "b");
  }

  @AfterAll
  static void stopFleet() {
    fleet.close();
  }

  @Test
  void healthNeedsNoToken() throws Exception {
    assertThat(fleet.send("GET", "/healthz", "").status()).isEqualTo(200);
    assertThat(fleet.send("GET", "/readyz", "").status()).isEqualTo(200);
    assertThat(fleet.send("HEAD", "/readyz", "").status()).isEqualTo(200);
  }

  @Test
  void healthAnswersBesideThreeHundredHalfSentRequests() throws Exception {
    List<Socket> clients = new ArrayList<>();
    try {
      for (int i = 0; i < 300; i++) {
        clients.add(send("GET /healthz HTTP/1.1\r\nHos"));
      }
      clients.add(send("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"));

      assertThat(clients.get(300).getInputStream().readNBytes(12))
          .asString(US_ASCII)
          .isEqualTo("HTTP/1.1 200");
    } finally {
      for (Socket client : clients) {
        client.close();
      }
    }
  }

  private static Socket send(String text) throws IOException {
    Socket client = new Socket("127.0.0.1", fleet.port);
    // Shorter than the time after which the server drops a slow client by itself.
    client.setSoTimeout(15_000);
    client.getOutputStream().write(text.getBytes(US_ASCII));
    return client;
  }

  @Test
  void theCountersGainExactlyWhatTheReportSaysAndTheReceiverSaw() throws Exception {
    Map<String, Double> before = Prometheus.scrape(fleet.port).samples();
    double byAgents = sentByAgents();
    long seen = fleet.receiver.count();

    String id =
        fleet.started(fleet.call("POST", "/runs", fleet.spec("'count': 1234, 'rate': '5k'")));
    JsonNode totals = fleet.awaitState(id, "completed").get("totals");

    fleet.receiver.awaitCount(seen + 1234);
    Map<String, Double> after = Prometheus.scrape(fleet.port).linted().samples();
    assertThat(totals.get("sent").asLong()).isEqualTo(1234);
    for (String column : List.of("planned", "sent", "failed", "skipped", "unknown", "bytes")) {
      String name =
          column.equals("bytes")
              ? "loadctl_sent_bytes_total"
              : "loadctl_messages_" + column + "_total";
      assertThat(after.get(name) - before.get(name))
          .as(name)
          .isEqualTo(totals.get(column).asDouble());
    }
    assertThat(sentByAgents() - byAgents).isEqualTo(1234);
    assertThat(after)
        .containsEntry("loadctl_runs_active", 0.0)
        .containsEntry("loadctl_coordinator_ready", 1.0);
  }

  @Test
  void aRunIsStartedOnceAdjustedStoppedAndFetchedByAnyName() throws Exception {
    String spec = fleet.spec("'name': 'a/b c+d', 'duration': '5m', 'rate': 10");
    fleet.started(fleet.call("POST", "/runs?run_id=mine", spec));
    fleet.started(fleet.call("POST", "/runs?run_id=mine", spec));
    fleet.awaitState("a%2Fb%20c+d", "running");

    assertThat(fleet.call("POST", "/runs/mine/adjust", "{'rate': 'fast'}").status()).isEqualTo(400);
    assertThat(fleet.call("POST", "/runs/mine/adjust", "{'rate': 20}").body()).contains("mine");
    assertThat(fleet.call("POST", "/stop-all", "").body()).isEqualTo("{\"run_ids\":[\"mine\"]}\n");

    assertThat(fleet.awaitState("mine", "stopped").get("started_by").asText())
        .contains("127.0.0.1");
    assertThat(fleet.get("/runs?name=a%2Fb+c%2Bd").findValuesAsText("id")).containsExactly("mine");
    assertThat(
            fleet.get("/compare?a=mine&b=mine&tolerance=5%25").get("tolerance_percent").asDouble())
        .isEqualTo(5);
    OperatorApi.Answer csv = fleet.call("GET", "/runs/mine/report.csv", "");
    assertThat(csv.body()).startsWith("t,planned,sent");
    assertThat(csv.headers().firstValue("Content-Disposition"))
        .contains("attachment; filename=\"mine.csv\"");
  }

  @Test
  void aDryRunNamesItsAgentsAndStartsNothing() throws Exception {
    OperatorApi.Answer plan = fleet.call("POST", "/runs?dry_run=true", fleet.spec("'name': 'dry'"));

    assertThat(plan.json().get("agents")).map(JsonNode::asText).containsExactlyInAnyOrder("a", "b");
    assertThat(fleet.get("/runs?name=dry")).isEmpty();
  }

  @Test
  void aScheduleIsAddedPausedRunAndRemoved() throws Exception {
    String body =
        "{'cron': '0 2 1 1 *', 'zone': 'Asia/Tokyo', 'spec': " + fleet.spec("'count': 5") + "}";
    assertThat(fleet.call("PUT", "/schedules/yearly", body).body())
        .contains("-01-01T02:00:00+09:00");
    fleet.call("POST", "/schedules/yearly/pause", "");
    assertThat(fleet.get("/schedules").get(0).get("paused").asBoolean()).isTrue();

    fleet.awaitState(fleet.started(fleet.call("POST", "/schedules/yearly/run", "")), "completed");
    assertThat(Prometheus.scrape(fleet.port).linted().samples())
        .containsEntry("loadctl_schedule_last_run_passed{schedule=\"yearly\"}", 1.0);

    assertThat(fleet.call("DELETE", "/schedules/yearly", "").status()).isEqualTo(200);
    assertThat(fleet.get("/schedules")).isEmpty();
  }

  @Test
  void aChangeOfAnotherVersionIsRefusedAndOneWithoutAVersionIsNot() throws Exception {
    String route = "/schedules/shared";
    String whole = "'cron': '@yearly', 'spec': " + fleet.spec("'count': 5, 'rate': 7") + "}";
    int read = fleet.call("PUT", route, "{" + whole).json().get("version").asInt();
    String stale = "{'version': " + read + ", ";
    fleet.call("POST", route + "/pause", "");

    String first = stale + "'zone': 'Asia/Tokyo', 'spec': {'rate': null, 'agents': 9}}";
    JsonNode changed = fleet.call("PATCH", route, first).json();
    assertThat(changed.at("/spec/streams/0/load/rate").asText()).isEmpty();
    assertThat(changed.at("/spec/streams/0/load/count").asInt()).isEqualTo(5);
    assertThat(changed.get("paused").asBoolean()).isTrue();
    assertThat(changed.at("/warnings/0").asText()).contains("could not run now", "9 agents");
    assertThat(fleet.call("PATCH", route, first).json()).as("a repeat").isEqualTo(changed);
    assertConflict(fleet.call("PATCH", route, stale + "'cron': '@monthly'}"), "was changed by");
    assertConflict(fleet.call("PUT", route, stale + whole), "was changed by");
    assertThat(fleet.call("PUT", route, "{" + whole).json().get("zone").asText()).isEqualTo("UTC");

    fleet.call("DELETE", route, "");
    assertConflict(fleet.call("PUT", route, stale + whole), "was removed");
    assertConflict(fleet.call("PATCH", route, stale + "'cron': '@monthly'}"), "was removed");
    assertThat(fleet.call("PATCH", route, "{'cron': '@monthly'}").status()).isEqualTo(404);
    fleet.call("PUT", route, "{" + whole);
    assertConflict(fleet.call("PATCH", route, stale + "'cron': '@monthly'}"), "was changed by");
    fleet.call("DELETE", route, "");
  }

  @Test
  void anOwnerStaysUntilAnotherIsNamed() throws Exception {
    String add =
        "schedule add owned --replace --cron @yearly --agents 1 --target tcp://127.0.0.1:9";
    fleet.fleet.json(add);
    assertThat(fleet.fleet.run(add.replace(" --replace", "")).err()).contains("add --replace");

    fleet.fleet.json(add + " --owner helm");
    String body = "{'cron': '@monthly', 'spec': " + fleet.spec("'count': 5") + "}";

    assertThat(fleet.call("PUT", "/schedules/owned", body).json().get("added_by").asText())
        .isEqualTo("owner:helm");
    fleet.call("DELETE", "/schedules/owned", "");
  }

  private static void assertConflict(OperatorApi.Answer answer, String words) {
    assertThat(answer.body()).contains("nothing was saved", words);
    assertThat(answer.status()).isEqualTo(409);
  }

  /** The routes as the manual lists them, so that it cannot drift from the server either. */
  static Stream<Arguments> documentedRoutes() throws IOException {
    return Pattern.compile("`(GET|POST|PUT|PATCH|DELETE) (/api/[^`?]+)")
        .matcher(Files.readString(Programs.projectRoot().resolve("docs/dashboard.md")))
        .results()
        .map(route -> Arguments.of(route.group(1), route.group(2)));
  }

  @ParameterizedTest
  @MethodSource("documentedRoutes")
  void everyRouteIsThereButOnlyForTheOperatorAndNotForOtherSites(String method, String path)
      throws Exception {
    String operator = "Bearer " + OperatorApi.TOKEN;

    assertThat(fleet.send(method, path, "").status()).isEqualTo(401);
    assertThat(
            fleet
                .send(method, path, "", "Authorization", "Bearer " + OperatorApi.AGENT_TOKEN)
                .status())
        .isEqualTo(401);
    assertThat(
            fleet
                .send(method, path, "", "Authorization", operator, "Origin", "http://other.example")
                .status())
        .isEqualTo(403);
    OperatorApi.Answer admitted = fleet.send(method, path, "", "Authorization", operator);
    assertThat(admitted.status()).isIn(200, 400, 404, 415);
    assertThat(admitted.body()).doesNotContain("there is nothing at");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "POST|/runs|{'rate': 5|400|the body is not JSON",
        "POST|/runs|{'rate': 5, 'rate': 6}|400|the body is not JSON",
        "POST|/runs|[]|400|must be a JSON object",
        "POST|/runs|{'agents': 1}|400|--target",
        "POST|/runs|{'agents': 1, 'target': 'tcp://127.0.0.1:1', 'pattern': '(oops'}|400|column",
        "POST|/runs|{'agents': 9, 'target': 'tcp://127.0.0.1:1'}|409|9",
        "POST|/runs?dryrun=true|{}|400|did you mean dry_run?",
        "GET|/runs?limit=many|\"\"|400|limit",
        "GET|/runs/nobody|\"\"|404|nobody",
        "GET|/runs/latest/stop|\"\"|405|use POST here",
        "GET|/compare?a=latest|\"\"|400|name two runs",
        "PUT|/schedules/x|{'corn': '@daily'}|400|did you mean cron?",
        "POST|/schedules/nobody/pause|\"\"|404|nobody"
      })
  void aMistakeGetsItsStatusAndASentence(
      String method, String route, String body, int status, String words) throws Exception {
    OperatorApi.Answer answer = fleet.call(method, route, body);

    assertThat(answer.json().get("error").asText()).contains(words);
    assertThat(answer.status()).isEqualTo(status);
  }

  @Test
  void aBodyPastTheLimitsOfSizeOrDepthIsRefused() throws Exception {
    assertThat(
            fleet.call("POST", "/runs", "{'pattern': '" + "x".repeat(256 * 1024) + "'}").status())
        .isEqualTo(413);
    assertThat(fleet.call("POST", "/runs", "[".repeat(100_000)).status()).isEqualTo(400);
  }

  @Test
  void onlyTheDashboardsOwnFilesAreServedAndNoOtherSiteMayFrameThem() throws Exception {
    assertThat(
            fleet
                .send("GET", "/", "")
                .headers()
                .firstValue("Content-Security-Policy")
                .orElseThrow())
        .contains("default-src 'none'", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
    assertThat(fleet.send("GET", "/static/view/..%2Fdashboard%2Fapp.js", "").status())
        .isEqualTo(404);
  }

  private static double sentByAgents() throws IOException {
    double sum = 0;
    for (int port : fleet.agentPorts) {
      sum += Prometheus.scrape(port).linted().samples().get("loadctl_agent_messages_sent_total");
    }
    return sum;
  }
}
