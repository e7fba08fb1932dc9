package io.loadctl.protocols.loki;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Posted;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import io.loadctl.protocols.transport.request.RecordContract;
import io.loadctl.testkit.Ports;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Loki's answers, worded as its source has them. {@code VictoriaLogsTargetsIT} has a real server.
 */
class LokiDialectTest extends RecordContract {
  private record Entry(String labels, long nanos, String line) {}

  private final List<Entry> entries = new CopyOnWriteArrayList<>();
  private final ScriptedHttpServer server = new ScriptedHttpServer(this::push);

  @AfterEach
  void stopServer() {
    server.close();
  }

  @Override
  protected String url() {
    return server.url("loki+http");
  }

  @Override
  protected String deadUrl() {
    return "loki+http://127.0.0.1:" + Ports.free();
  }

  /** As JSON, since snappy would shrink the contract's long messages to nothing. */
  @Override
  protected StreamSpec stream() {
    return StreamSpec.newBuilder().setWire(WireSpec.newBuilder().setCompression("none")).build();
  }

  @Override
  protected List<String> received() {
    return entries.stream().map(Entry::line).toList();
  }

  @Test
  void aConnectionHasAStreamOfItsOwnInWhichTimesRise() throws Exception {
    ship(100, "tag", "shop", "http-header", "X-Scope-OrgID=team-a");

    assertThat(entries)
        .extracting(Entry::labels)
        .containsOnly(
            "{job=\"loadctl\", host=\"web1.example.org\", service_name=\"shop\","
                + " level=\"notice\", sender=\"7-0\"}");
    assertThat(entries)
        .extracting(Entry::nanos)
        .isEqualTo(LongStream.range(dueNanos, dueNanos + 100).boxed().toList());
    Posted request = server.requests().get(0);
    assertThat(request.path()).isEqualTo("/loki/api/v1/push");
    assertThat(request.headers().getFirst("X-Scope-OrgID")).isEqualTo("team-a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          260 | ingestion blocked for user fake until 2030                      | 0 5 0 | 0
          202 | later, perhaps                                                  | 0 0 5 | 0
          400 | entry for stream {a="b"} has timestamp too old                  | 0 0 5 | 0
          400 | refused on purpose by --sink-fault                              | 0 5 0 | 0
          400 | user fake, total ignored: 2 out of 5 for stream: {a="b"}        | 3 2 0 | 0
          429 | user fake, total ignored: 4 out of 5 for stream: {a="b"}        | 1 4 0 | 0
          429 | user fake, total ignored: 2 out of 3 for stream: {a="b"}        | 0 0 5 | 0
          429 | ingestion rate limit exceeded for user fake (limit: 4 bytes/sec) | 5 0 0 | 1
          500 | at least 2 live replicas required                               | 5 0 0 | 1
          401 | no org id                                                       | 0 5 0 | 0
          """)
  void anAnswerIsReadForWhatItMeans(int status, String text, String ledger, int retries)
      throws Exception {
    server.answerNext(Reply.of(status, "text/plain", text));

    Driver driver = ship(5);

    assertThat(ledger(driver)).isEqualTo(ledger);
    assertThat(driver.retries()).isEqualTo(retries);
    assertThat(driver.problems()).allMatch(problem -> problem.contains(text));
  }

  @ParameterizedTest
  @CsvSource({
    "ingestion rate limit exceeded, 0 5 0",
    "Maximum active stream limit exceeded, 0 0 5"
  })
  void aLimitThatOutlastsTheWaitIsNamedAsOne(String text, String ledger) throws Exception {
    Reply limit = Reply.of(429, "text/plain", text);
    try (ScriptedHttpServer limited = new ScriptedHttpServer(request -> limit)) {
      Driver driver = ship(5, "target", limited.url("loki+http"), "target-wait", "1s");

      assertThat(ledger(driver)).isEqualTo(ledger);
      assertThat(driver.problems().get(0)).endsWith("that is a limit in its configuration");
    }
  }

  private Reply push(Posted request) throws IOException {
    if (request.headers().getFirst("Content-Type").equals("application/json")) {
      readJson(request.body());
    } else {
      readProtobuf(request.body());
    }
    return Reply.of(204, "text/plain", "");
  }

  private void readJson(byte[] body) throws IOException {
    for (JsonNode stream : new ObjectMapper().readTree(body).get("streams")) {
      for (JsonNode value : stream.get("values")) {
        long nanos = Long.parseLong(value.get(0).textValue());
        entries.add(new Entry(stream.get("stream").toString(), nanos, value.get(1).textValue()));
      }
    }
  }

  private void readProtobuf(byte[] body) throws IOException {
    for (ByteString bytes : all(UnknownFieldSet.parseFrom(body), 1)) {
      UnknownFieldSet stream = UnknownFieldSet.parseFrom(bytes);
      for (ByteString each : all(stream, 2)) {
        UnknownFieldSet entry = UnknownFieldSet.parseFrom(each);
        UnknownFieldSet time = UnknownFieldSet.parseFrom(all(entry, 1).get(0));
        long nanos =
            time.getField(1).getVarintList().get(0) * 1_000_000_000
                + time.getField(2).getVarintList().get(0);
        String labels = all(stream, 1).get(0).toStringUtf8();
        entries.add(new Entry(labels, nanos, all(entry, 2).get(0).toStringUtf8()));
      }
    }
  }

  private static List<ByteString> all(UnknownFieldSet message, int number) {
    return message.getField(number).getLengthDelimitedList();
  }
}
