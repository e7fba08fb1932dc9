package io.loadctl.protocols.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.registry.Flags;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.pattern.Patterns;
import java.io.IOException;
import java.net.URLDecoder;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the old server of {@link ClickHouseIT} cannot show: maps, and the errors of today's. */
class ClickHouseTest extends ClickHouseContract {
  private final ScriptedHttpServer server =
      new ScriptedHttpServer(request -> Reply.of(200, "text/plain", ""));

  @AfterEach
  void stopServer() {
    server.close();
  }

  @Override
  protected String url() {
    return server.url("clickhouse+http") + "/proxy/otel.otel_logs";
  }

  @Override
  protected List<String> received() throws IOException {
    return rows().stream().map(row -> row.get("Body").asText()).toList();
  }

  private List<JsonNode> rows() throws IOException {
    List<JsonNode> rows = new ArrayList<>();
    for (ScriptedHttpServer.Posted request : server.requests()) {
      new ObjectMapper()
          .readerFor(JsonNode.class)
          .<JsonNode>readValues(request.body())
          .readAll(rows);
    }
    return rows;
  }

  private String request(int number) {
    return URLDecoder.decode(server.requests().get(number).path(), UTF_8);
  }

  private Store storeOfOtelLogs() throws IOException {
    server.answerNext(Reply.of(200, "text/plain", ""));
    server.answerNext(
        Reply.of(
            200,
            "text/plain",
            """
            Timestamp\tDateTime64(9)\t0
            TimestampTime\tDateTime\t0
            Body\tString\t0
            LogAttributes\tMap(LowCardinality(String), String)\t0
            """));
    return new ClickHouseDescriptor()
        .open(
            url(),
            SearchSpec.getDefaultInstance(),
            ReaderContext.ofClient(FileSource.NONE, () -> 0, 1));
  }

  @Test
  void aRowHasTheColumnsOfTheCollectorsTable() throws Exception {
    ship(
        1,
        "target",
        url() + "?async_insert=1",
        "pattern",
        Patterns.quote(AWKWARD),
        "tag",
        "shop",
        "priority",
        "user.=err",
        "attribute",
        "note=" + Patterns.quote(AWKWARD));

    assertThat(request(0))
        .startsWith("/proxy/?")
        .endsWith(
            "INSERT INTO `otel`.`otel_logs` (`Timestamp`, `SeverityText`, `SeverityNumber`, `ServiceName`, `ResourceAttributes`, `LogAttributes`, `Body`) FORMAT JSONEachRow&async_insert=1");
    JsonNode row = rows().get(0);
    assertThat(OffsetDateTime.parse(row.get("Timestamp").asText()).toInstant())
        .isEqualTo(Instant.EPOCH.plusNanos(dueNanos));
    assertThat(
            List.of(
                "/SeverityText",
                "/SeverityNumber",
                "/ServiceName",
                "/ResourceAttributes/host.name",
                "/LogAttributes/note",
                "/Body"))
        .map(path -> row.at(path).asText())
        .containsExactly("err", "17", "shop", HOST, AWKWARD, AWKWARD);
  }

  @ParameterizedTest
  @CsvSource({
    "200, 241, 0 0 3, 0",
    "400, 27, 0 3 0, 0",
    "500, 497, 0 3 0, 0",
    "408, 159, 0 0 3, 0",
    "500, 319, 0 0 3, 0",
    "500, 202, 3 0 0, 1",
    "500, 252, 3 0 0, 1"
  })
  void anAnswerIsJudgedByItsCode(int status, int code, String ledger, int retries)
      throws Exception {
    server.answerNext(
        Reply.of(status, "text/plain", "Code: " + code + ". DB::Exception: Because."));

    Driver driver = ship(3);

    assertThat(ledger(driver)).isEqualTo(ledger);
    assertThat(driver.retries()).isEqualTo(retries);
  }

  @Test
  void theAttributesOfTheCollectorsTableAreSearchedAndKeptApartFromTheText() throws Exception {
    Store store = storeOfOtelLogs();
    server.answerNext(Reply.of(200, "text/plain", "a\\ttext\tone\\nword\t1800000000\n"));
    List<Store.Hit> hits = new ArrayList<>();

    store.scan("word", Instant.ofEpochSecond(1_800_000_000), Child.PATIENCE, hits::add);

    assertThat(request(2))
        .contains(
            "`Body`", "mapValues(`LogAttributes`)", "`TimestampTime` >= toDateTime(1799913600)");
    assertThat(hits.get(0).bytes()).asString(UTF_8).isEqualTo("a\ttext");
    assertThat(hits.get(0).fields()).asString(UTF_8).isEqualTo("one\nword\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "word\t\t18",
        "word\t\t18Code: 241. DB::Exception: Memory limit exceeded\n",
        "\r\n__exception__\r\nCode: 241. DB::Exception: Memory limit exceeded\n"
      })
  void whatIsNoWholeRowFailsTheScanAndIsNoHit(String end) throws Exception {
    Store store = storeOfOtelLogs();
    server.answerNext(Reply.of(200, "text/plain", "word\t\t1800000000\n" + end));
    List<Store.Hit> hits = new ArrayList<>();

    assertThatThrownBy(() -> store.scan("word", Instant.now(), Child.PATIENCE, hits::add))
        .hasMessageContaining(end.contains("Code") ? "Memory limit exceeded" : "cut short");
    assertThat(hits).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          target clickhouse+http://h/logs                               | needs a database and a table
          target clickhouse+http://h/a.b?columns=txet:m                 | text
          target clickhouse+http://h/a.b?columns=time:t                 | needs the one for the text
          target clickhouse+http://h/a.b%                               | %25
          target clickhouse+http://h/a.b?columns=text:m stamp-in field  | add attributes:NAME
          verify clickhouse+http://h/a.b?readonly=0                     | use --search-query
          verify clickhouse+http://me:secret@h/a.b                      | LOADCTL_SEARCH_PASSWORD
          """)
  void aMistakeInTheUrlIsRefusedBeforeTheRun(String flags, String refusal) {
    assertThat(Flags.refusal(flags.split(" "))).contains(refusal);
  }
}
