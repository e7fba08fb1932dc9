package io.loadctl.acceptance.search;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.protocols.clickhouse.ClickHouseDescriptor;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.ClickHouse;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.ScriptedHttp;
import io.loadctl.testkit.ScriptedHttp.Reply;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.VictoriaLogs;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The number of queries in a report agrees with each real server's own count. */
@Slow
class RealStoresIT {
  private static final int EACH = 15;

  @TempDir Path home;

  @Test
  void openSearch() {
    OpenSearch search = OpenSearch.shared();
    search.createIndex("searched", "200ms");
    run(
        search.url() + "/searched/_bulk",
        search.url() + "/searched",
        "{\"stats\": [\"own\"], \"query\": {\"match\": {\"message\": \"error\"}}}");

    JsonNode stats = search.request("GET", "/searched/_stats/search?groups=own", "");
    assertThat(stats.at("/_all/total/search/groups/own/query_total").asInt()).isEqualTo(EACH);
  }

  @Test
  void victoriaLogs() throws IOException {
    // It has one counter for all queries, so a relay tells the observer's own from the others.
    try (VictoriaLogs logs = VictoriaLogs.start(home);
        ScriptedHttp relay =
            new ScriptedHttp(
                query ->
                    new Reply(
                        200,
                        logs.post(
                            query.uri(), "application/x-www-form-urlencoded", query.body())))) {
      long before = logs.queries();
      run(
          "otlp+" + logs.url() + "/insert/opentelemetry/v1/logs",
          "victorialogs+" + relay.url(),
          "(randword, \" | stats count() own\")");

      long observers =
          relay.requests().stream()
              .filter(
                  query -> !query.body().matches(".*(limit\\+10\\+|sort\\+by|stats\\+by|\\+own).*"))
              .count();
      await()
          .atMost(Child.PATIENCE)
          .untilAsserted(() -> assertThat(logs.queries() - before - observers).isEqualTo(4 * EACH));
    }
  }

  @Test
  void clickHouse() throws IOException {
    try (ClickHouse house = ClickHouse.start(home)) {
      String table = house.createLogs("logs") + "?columns=text:Body,time:Timestamp";
      run(table, table, "SELECT ServiceName AS own, count() FROM logs GROUP BY own; ");

      String logged =
          "SELECT count() FROM system.query_log WHERE type = 2 AND query LIKE '%%%s%%' AND query NOT LIKE '%%query_log%%'";
      house.query("SYSTEM FLUSH LOGS");
      assertThat(Stream.of("LIMIT 10 ", "ORDER BY%LIMIT 100", "intDiv", "AS own"))
          .allSatisfy(
              part -> assertThat(house.query(logged.formatted(part)).strip()).isEqualTo("" + EACH));
    }
  }

  @Test
  void aClickHouseQueryThatBreaksAfterItsFirstRowsFails() throws Exception {
    try (ClickHouse house = ClickHouse.start(home)) {
      Searches searches =
          new ClickHouseDescriptor()
              .openSearches(
                  house.createLogs("logs"),
                  ObserveOrder.getDefaultInstance(),
                  ReaderContext.ofClient(FileSource.NONE, () -> 0, 1));
      String query = "SELECT throwIf(number = %d) FROM system.numbers LIMIT 400000";

      searches.ask(query.formatted(400_000_000), Instant.now(), Child.PATIENCE);
      assertThatThrownBy(
              () -> searches.ask(query.formatted(390_000), Instant.now(), Child.PATIENCE))
          .isInstanceOf(SearchException.class);
    }
  }

  private void run(String target, String place, String own) {
    String start =
        "start --json --rate 500 --duration 3s --burst 1m --linger 100ms --query-rate 5 --query needle --query latest --query count --target %s --verify %s --query";
    Result run =
        new Loadctl(home)
            .run(
                Stream.concat(
                        Stream.of(start.formatted(target, place).split(" ")),
                        Stream.of("own=" + own))
                    .toArray(String[]::new));

    assertThat(SearchLoadIT.rows(json(run)))
        .as(json(run).path("verdict").asText())
        .containsExactly(
            "needle 15 15 0 0", "latest 15 15 0 0", "count 15 15 0 0", "own 15 15 0 0");
    assertThat(run.exit()).as(run.out()).isZero();
  }
}
