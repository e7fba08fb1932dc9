package io.loadctl.acceptance.search;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.ScriptedHttp.Reply;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The search load against stores that misbehave. */
@Slow
class SearchLoadIT {
  @Test
  void droppedResultsAreWrongAndErrorsHaveFailedEachExactly(@TempDir Path home) throws IOException {
    AtomicInteger needles = new AtomicInteger();
    AtomicInteger counts = new AtomicInteger();
    AtomicInteger own = new AtomicInteger();
    try (MockIndex index =
        new MockIndex(
            (kind, answer) -> {
              if (kind.equals("needle") && needles.incrementAndGet() % 4 == 0) {
                answer.withObject("/hits").put("total", 0).putArray("hits");
              } else if (kind.equals("count") && counts.incrementAndGet() > 17) {
                answer.withObject("/hits").put("total", 201);
              } else if (kind.equals("own") && own.incrementAndGet() % 2 == 0) {
                return own.get() > 10
                    ? new Reply(429, "busy")
                    : MockIndex.ok(answer.put("timed_out", true));
              }
              return MockIndex.ok(answer);
            })) {
      String start =
          "start --json --rate 100 --duration 2s --burst 1m --query-rate 10 --query needle --query latest --query count"
              + " --query word=(\"message:\",randword) --report r.xml --report r.csv";
      Result run = new Loadctl(home).line(start + index.flags());
      JsonNode report = json(run);

      assertThat(rows(report))
          .containsExactly(
              "needle 20 20 0 5", "latest 20 20 0 0", "count 20 20 0 3", "word 20 10 10 0");
      assertThat(run.exit()).isEqualTo(3);
      assertThat(report.get("verdict").asText())
          .contains("5 of 20 needle and 3 of 20 count queries got a wrong answer")
          .contains("10 of 20 word queries failed", "its answer was partial");
      assertThat(index.requests())
          .filteredOn(request -> request.body().contains("query_string"))
          .allMatch(request -> request.uri().startsWith("/logs/_search?"))
          .map(request -> request.body())
          .hasSize(20)
          .doesNotHaveDuplicates();
      assertThat(home.resolve("r.xml"))
          .content()
          .contains("query.needle.wrong==0", "queries.word.failed");
      assertThat(home.resolve("r.csv")).content().contains("query_time", "query_failed_or_wrong");
    }
  }

  @Test
  void aStallShowsInTheTimesOfADetachedRunThatASinkSearches(@TempDir Path home) throws IOException {
    CompletableFuture<Boolean> resumed = new CompletableFuture<>();
    try (MockIndex index =
            new MockIndex(
                (kind, answer) -> {
                  resumed.completeOnTimeout(true, 5, TimeUnit.SECONDS).join();
                  return MockIndex.ok(answer);
                });
        Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready()) {
      // The sink has to fetch it, for the patterns of queries.
      Files.writeString(home.resolve("words.txt"), "alpha\n");
      fleet.start("sink --listen tcp://127.0.0.1:0");
      String start =
          "start --detach --agents 1 --dictionary words.txt --rate 50 --duration 6s --burst 1m --query needle --query word=randword --query-rate 20 --threshold query.needle.p99<1s";
      fleet.until(() -> fleet.json("sinks").size() == 1);
      String id = fleet.json(start + index.flags()).get("id").asText();
      Child.Result run = fleet.run("wait --json " + id);
      JsonNode report = json(run);

      assertThat(rows(report)).containsExactly("needle 120 120 0 0", "word 120 120 0 0");
      assertThat(index.requests())
          .filteredOn(request -> request.body().contains("{\"query\":\"alpha\"}"))
          .hasSize(120);
      // 100 were due in the stall, and those beyond the 64 open ones waited without being sent.
      assertThat(report.at("/queries/0/latency_ms/p99").asDouble()).isGreaterThan(4800);
      assertThat(report.at("/queries/0/latency_ms/p50").asDouble()).isGreaterThan(1800);
      assertThat(report.get("notes").toString()).contains("waited because too many were open");
      assertThat(run.exit()).isEqualTo(3);
    }
  }

  @Test
  void aScheduledRunCountsEachQueryOnceThroughAChangeOfLeader(@TempDir Path home)
      throws IOException {
    AtomicInteger needles = new AtomicInteger();
    try (MockIndex index =
            new MockIndex(
                (kind, answer) -> {
                  if (needles.incrementAndGet() % 10 == 0) {
                    answer.withObject("/hits").put("total", 0).putArray("hits");
                  }
                  return MockIndex.ok(answer);
                });
        Fleet fleet = Fleet.onLoopback(home).coordinators(3, "").agents(1).ready()) {
      fleet.start("sink --listen tcp://127.0.0.1:0").awaitOutput("joined");
      String add =
          "schedule add searched --cron @yearly --agents 1 --rate 50 --duration 12s --burst 1m --query needle --query-rate 10";
      assertThat(fleet.run(add + index.flags()).exit()).isZero();
      String id = fleet.run("schedule run searched").out().strip();
      fleet.until(() -> needles.get() > 15);

      fleet.leader().kill();

      JsonNode report = json(fleet.run("wait --json " + id));
      assertThat(report.get("events").toString()).contains("another coordinator took over");
      assertThat(rows(report)).containsExactly("needle 120 120 0 12");
      assertThat(needles).hasValue(120);
    }
  }

  /** The name, planned, answered, failed and wrong of each query. */
  static List<String> rows(JsonNode report) {
    List<String> rows = new ArrayList<>();
    for (JsonNode row : report.path("queries")) {
      rows.add(
          Stream.of("name", "planned", "answered", "failed", "wrong")
              .map(field -> row.path(field).asText())
              .collect(Collectors.joining(" ")));
    }
    return rows;
  }
}
