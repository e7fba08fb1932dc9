package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs and probes through a real rsyslogd into a real OpenSearch. */
@SuppressWarnings("try")
@Slow
class OpenSearchIT {
  private final OpenSearch search = OpenSearch.shared();
  private final int input = Ports.free();

  @Test
  void documentsWithAChangedTypeAreRefusedOneByOneAndTheRunPasses(@TempDir Path home) {
    String start =
        "start --json --seed 1 --agents 2 --count 4000 --rate 4000 --burst 1m --drain 10s --malformed type-change=5%% --target %1$s/types/_bulk --verify %1$s/types";
    Result run = new Loadctl(home).line(start.formatted(search.url()));
    JsonNode report = json(run);

    assertThat(run.exit()).as(run.out() + run.err()).isZero();
    long good = search.count("types") - report.at("/delivery/markers").asLong();
    assertThat(good).isBetween(3700L, 3900L);
    assertFigures(report.get("delivery"), "lost=0 duplicates=0 received=" + good);
    assertFigures(report.at("/totals/malformed/type-change"), "failed=" + (4000 - good));
    assertFigures(report.at("/delivery/malformed/type-change"), "sent=0 received=0 changed=absent");
  }

  @Test
  void fiftyThousandAreAccountedForAndTheRefreshIntervalShows(@TempDir Path home) {
    search.createIndex("slow-1", "5s");
    try (Rsyslog rsyslog = relay(home, search.rsyslogRules("slow-1"))) {
      JsonNode delivery =
          json(run(home, "start --agents 2 --count 50000 --rate 8000", "slow-*")).get("delivery");

      assertFigures(delivery, "received=50000 lost=0 duplicates=0 reordered=absent corrupt=absent");
      assertThat(search.count("slow-1")).isEqualTo(50_000 + delivery.get("markers").asLong());
      // Markers wait for the next refresh: up to 5 s, and half of that on average.
      assertThat(delivery.at("/latency_ms/p50").asDouble()).isGreaterThan(1500);
      assertThat(delivery.at("/latency_ms/max").asDouble()).isGreaterThan(4000);
    }
  }

  @Test
  void aRunWithNoEndHasLiveFigures(@TempDir Path home) throws IOException {
    search.createIndex("live", "200ms");
    LiveStoreCheck.assertCounted(
        home, search.url() + "/live", line -> search.request("POST", "/live/_doc", line));
  }

  @Test
  void aLossIsNotHiddenByAsManyDuplicates(@TempDir Path home) {
    search.createIndex("faulty", "200ms");
    String rules =
        """
        ruleset(name="index") { %s }
        if re_match($msg, "n=1..;.* lcd") then stop
        if re_match($msg, "n=2..;.* lcd") then call index
        call index
        """;
    String indexing = search.rsyslogRules("faulty");
    int action = indexing.indexOf("action(");
    try (Rsyslog rsyslog =
        relay(home, indexing.substring(0, action) + rules.formatted(indexing.substring(action)))) {
      String start = "start --count 1000 --rate 2000 --drain 5s --format rfc5424 --pattern ";
      JsonNode delivery = json(run(home, start + Relay.PATTERN, "faulty")).get("delivery");

      Result later = new Loadctl(home).line("verify latest --json " + search.url() + "/faulty");

      assertFigures(json(later).get("delivery"), "received=900 lost=100 duplicates=100");
      assertFigures(delivery, "received=900 duplicates=100 missing_ranges=1");
      assertFigures(delivery.at("/missing/0"), "first_sequence=100 count=100");
    }
  }

  @Test
  void aProbeFindsItsMessageInAnIndexNamedByAnotherZonesDate(@TempDir Path home) {
    String index =
        LocalDate.now(ZoneOffset.ofHours(14))
            .format(DateTimeFormatter.ofPattern("'day-'yyyy.MM.dd"));
    search.createIndex(index, "200ms");
    try (Rsyslog rsyslog = relay(home, search.rsyslogRules(index))) {
      Result probe = run(home, "probe", "day-{date}");
      JsonNode sample = json(probe);

      assertThat(probe.exit()).as(probe.err()).isZero();
      assertFigures(sample, "result=found poll_interval_ms=100.0");
      assertThat(sample.get("adjusted_ms").asDouble())
          .isLessThan(sample.get("measured_ms").asDouble());
      assertThat(search.count(index)).isOne();
    }
  }

  /** The analyser drops digits, so the markers of other probes match this probe's word. */
  @Test
  void aProbeIsNotFoundThroughADeadPipelineInAnIndexWithTheSimpleAnalyser(@TempDir Path home)
      throws IOException {
    String mapping = "{\"message\":{\"type\":\"text\",\"analyzer\":\"simple\"}}";
    search.request("PUT", "/letters", "{\"mappings\":{\"properties\":" + mapping + "}}");
    Relay.Rule indexOnlyALookalike =
        (n, line, relay) -> {
          int stamp = line.lastIndexOf(" lcm") + 1;
          String word = line.substring(stamp, stamp + Stamps.markerWord(0).length());
          String document = "{\"message\":\"" + word.replaceAll("\\d", " ") + "\"}";
          search.request("POST", "/letters/_doc?refresh=true", document);
        };
    try (Relay dead = new Relay(indexOnlyALookalike)) {
      Result probe =
          new Loadctl(home)
              .line(
                  "probe --json --timeout 3s --target %s --verify %s/letters"
                      .formatted(dead.url(), search.url()));

      assertFigures(json(probe), "result=missing");
      assertThat(probe.exit()).isEqualTo(3);
      await().atMost(Child.PATIENCE).until(() -> search.count("letters") == 1);
    }
  }

  @Test
  void aTargetThatRefusesDocumentsIsQuoted(@TempDir Path home) {
    search.request("PUT", "/strict", "{\"mappings\":{\"dynamic\":\"strict\"}}");
    Result run =
        new Loadctl(home)
            .line(
                "start --count 10 --drain 1s --target %1$s/strict/_bulk --verify %1$s/strict"
                    .formatted(search.url()));

    assertThat(run.exit()).isOne();
    assertThat(run.out() + run.err())
        .containsPattern("the target did not take the first marker.*mapping set to strict")
        .doesNotContain("check the index's name");
  }

  @Test
  void behindASlowBulkEndpointLatencyHasTheWaitAndThePipelinesOwnDoesNot(@TempDir Path home)
      throws IOException {
    search.createIndex("limited", "200ms");
    HttpServer limiter =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    limiter.createContext("/", this::passOnAHundredASecond);
    limiter.start();
    try {
      String start =
          "start --json --rate 400 --duration 2s --burst 30s --http-batch 20 --target"
              + " http://127.0.0.1:%d/limited/_bulk --verify %s/limited";
      JsonNode report =
          json(
              new Loadctl(home)
                  .line(start.formatted(limiter.getAddress().getPort(), search.url())));

      assertFigures(report.get("delivery"), "received=800 lost=0");
      double fromDue = report.at("/delivery/latency_ms/p99").asDouble();
      assertThat(fromDue).isGreaterThan(5000);
      assertThat(report.at("/delivery/pipeline_latency_ms/p50").asDouble(fromDue))
          .isLessThan(fromDue - 3000);
      assertThat(report.at("/totals/rate").asDouble()).isBetween(1.0, 110.0);
    } finally {
      limiter.stop(0);
    }
  }

  private void passOnAHundredASecond(HttpExchange exchange) throws IOException {
    try (exchange) {
      String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      Thread.sleep(10 * body.lines().count() / 2);
      byte[] answer =
          search
              .request("POST", exchange.getRequestURI().toString(), body)
              .toString()
              .getBytes(UTF_8);
      exchange.sendResponseHeaders(200, answer.length);
      exchange.getResponseBody().write(answer);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Rsyslog relay(Path home, String rules) {
    return Rsyslog.in(home).tcp(input).withoutRecords().config(rules).start();
  }

  private Result run(Path home, String command, String index) {
    return new Loadctl(home)
        .line(
            "%s --json --target tcp://127.0.0.1:%d --verify %s/%s"
                .formatted(command, input, search.url(), index));
  }
}
