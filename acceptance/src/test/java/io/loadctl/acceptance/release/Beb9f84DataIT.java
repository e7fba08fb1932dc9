package io.loadctl.acceptance.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Fleet;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Today's coordinator, on a data directory that beb9f84 left behind when it was killed. */
class Beb9f84DataIT {
  private static Fleet fleet;

  private record Request(String query, String authorization, List<String> lines) {}

  @BeforeAll
  static void start(@TempDir Path home) throws IOException {
    ReleasedFiles.copyData("beb9f84", home.resolve("coordinator-1"));
    fleet =
        Fleet.onLoopback(home)
            .tokens("operator", "agent")
            .environment(Map.of("LOADCTL_HTTP_AUTH", "Bearer fixture"))
            .coordinators(1, "--keep-for 3650d --lease 3s");
    fleet.agent("--allow-target 127.0.23.1");
    fleet.ready();
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @Test
  void aDrillHasEveryFieldThatTheReleasePrinted() throws IOException {
    ReleasedFiles.assertHolds(fleet.json("report drill"), "beb9f84/drill.json");
  }

  @Test
  void theRecordOfALiveRunBecomesItsReport() {
    fleet.until(
        () -> fleet.run("report interrupted --json").out().contains("\"state\": \"failed\""));

    JsonNode report = fleet.json("report interrupted");
    assertThat(report.at("/agents/0/name").asText()).isEqualTo("node-1");
    assertThat(report.at("/spec/streams/0/wire/batch").asInt()).isEqualTo(10);
    // The release had counted 1,346 shortly before it was killed, and saved once a second.
    assertThat(report.at("/totals/sent").asLong()).isBetween(1200L, 1600L);
    assertThat(report.at("/totals/requests").asLong()).isGreaterThan(500);
  }

  @Test
  void aChangedScheduleSendsItsOwnFileWithItsKeyAndDoesNotShowTheKey() throws Exception {
    List<Request> requests = new CopyOnWriteArrayList<>();
    changeTheTime();
    // The stored target.
    HttpServer target = HttpServer.create(new InetSocketAddress("127.0.23.1", 18514), 0);
    target.createContext(
        "/in",
        exchange -> {
          String body =
              new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
          requests.add(
              new Request(
                  exchange.getRequestURI().getQuery(),
                  exchange.getRequestHeaders().getFirst("Authorization"),
                  body.lines().toList()));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    target.start();
    try {
      JsonNode report = fleet.json("wait " + fleet.run("schedule run yearly").out().strip());

      assertThat(report.at("/spec/streams/0/wire/batch").asInt()).isEqualTo(10);
      assertThat(List.of(report, fleet.json("schedule list")))
          .allSatisfy(
              shown ->
                  assertThat(shown.toString()).contains("api_key=").doesNotContain("fixture0key"));
    } finally {
      target.stop(0);
    }
    assertThat(requests).extracting(Request::query).containsOnly("api_key=fixture0key");
    assertThat(requests).extracting(Request::authorization).containsOnly("Bearer fixture");
    assertThat(requests)
        .flatMap(Request::lines)
        .hasSize(30)
        .allMatch(line -> line.matches("word (alpha|bravo|charlie)"));
  }

  private static void changeTheTime() throws Exception {
    HttpRequest patch =
        HttpRequest.newBuilder(URI.create(fleet.leader().http() + "/api/v1/schedules/yearly"))
            .header("Authorization", "Bearer operator")
            .header("Content-Type", "application/json")
            .method("PATCH", BodyPublishers.ofString("{\"version\": 0, \"cron\": \"0 3 29 2 *\"}"))
            .build();
    assertThat(HttpClient.newHttpClient().send(patch, BodyHandlers.ofString()).body())
        .contains("-02-29T03:00");
  }
}
