package io.loadctl.acceptance.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Today's coordinator, on a data directory that ffcb36d left behind when it was killed. */
class Ffcb36dDataIT {
  private static Fleet fleet;
  private static Node agent;

  @BeforeAll
  static void start(@TempDir Path home) throws IOException {
    ReleasedFiles.copyData("ffcb36d", home.resolve("coordinator-1"));
    fleet =
        Fleet.onLoopback(home)
            .tokens("operator", "agent")
            .coordinators(1, "--keep-for 3650d --lease 3s");
    agent = fleet.agent("--allow-target stdout:");
    fleet.ready();
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @Test
  void aFinishedRunHasEveryFieldThatTheReleasePrinted() throws IOException {
    ReleasedFiles.assertHolds(fleet.json("report finished"), "ffcb36d/finished.json");
  }

  @Test
  void theRecordOfALiveRunBecomesItsReport() {
    fleet.until(
        () -> fleet.run("report interrupted --json").out().contains("\"state\": \"failed\""));
    JsonNode report = fleet.json("report interrupted");

    assertThat(report.at("/agents/0/name").asText()).isEqualTo("node-1");
    // The release had counted 691 when it was killed, and saved its record once a second.
    assertThat(report.at("/totals/sent").asLong()).isBetween(500L, 900L);
  }

  @Test
  void aScheduleRunsWithItsOwnCopyOfItsFile() {
    String run = fleet.run("schedule run yearly").out().strip();

    assertThat(fleet.json("wait " + run).at("/totals/sent").asLong()).isEqualTo(30);
    assertThat(agent.process().out().lines())
        .hasSize(30)
        .allMatch(line -> line.matches("word (alpha|bravo|charlie)"));
  }

  @Test
  void everyReleasedRouteIsServed() throws Exception {
    HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    assertThat(ask(http, "GET /api/v1/nosuch").body()).contains("there is nothing at");
    for (String route : ReleasedFiles.lines("routes")) {
      // It would stop the other tests' runs.
      boolean stopsAll = route.endsWith("/stop-all");
      HttpResponse<String> answer = ask(http, stopsAll ? route.replace("POST", "GET") : route);

      assertThat(answer.body()).as(route).doesNotContain("there is nothing at");
      if (stopsAll) {
        assertThat(answer.headers().firstValue("Allow")).contains("POST");
      } else {
        assertThat(answer.statusCode()).as(route).isNotEqualTo(405).isLessThan(500);
      }
    }
  }

  private static HttpResponse<String> ask(HttpClient http, String route) throws Exception {
    String[] methodAndPath = route.replace("*", "nosuch").split(" ");
    return http.send(
        HttpRequest.newBuilder(URI.create(fleet.leader().http() + methodAndPath[1]))
            .header("Authorization", "Bearer operator")
            .header("Content-Type", "application/json")
            .method(methodAndPath[0], BodyPublishers.ofString("{}"))
            .build(),
        BodyHandlers.ofString());
  }
}
