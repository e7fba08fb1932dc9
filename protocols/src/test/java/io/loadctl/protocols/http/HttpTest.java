package io.loadctl.protocols.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Ports;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpTest extends TransportContract {
  private static final String CREATED = "{\"create\":{\"_shards\":{\"status\":1},\"status\":201}}";

  private final List<String> bodies = new CopyOnWriteArrayList<>();
  private final List<Headers> headers = new CopyOnWriteArrayList<>();
  private final Queue<Answer> script = new ConcurrentLinkedQueue<>();
  private final StreamSpec.Builder stream = StreamSpec.newBuilder();
  private HttpServer server;
  private volatile boolean hangUp;

  private record Answer(int status, String body) {}

  protected HttpServer newServer() throws Exception {
    return HttpServer.create();
  }

  protected String scheme() {
    return "http";
  }

  @Override
  protected boolean acknowledges() {
    return true;
  }

  @BeforeEach
  void startServer() throws Exception {
    server = newServer();
    server.bind(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/", this::serve);
    server.start();
  }

  @AfterEach
  void stopServer() {
    server.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    bodies.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
    headers.add(exchange.getRequestHeaders());
    Answer answer = Objects.requireNonNullElse(script.poll(), new Answer(200, ""));
    if (answer.status() == 0) {
      throw new IOException("hang up without an answer");
    }
    exchange.getResponseHeaders().set("Retry-After", "0");
    exchange.getResponseHeaders().set("Connection", hangUp ? "close" : "keep-alive");
    exchange.sendResponseHeaders(answer.status(), answer.body().isEmpty() ? -1 : 0);
    try (exchange) {
      if (!answer.body().isEmpty()) {
        exchange.getResponseBody().write(answer.body().getBytes(UTF_8));
      }
    }
  }

  @Override
  protected String url() {
    return scheme() + "://127.0.0.1:" + server.getAddress().getPort();
  }

  @Override
  protected String deadUrl() {
    return scheme() + "://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return bodies.stream().flatMap(String::lines).toList();
  }

  @Override
  protected StreamSpec stream() {
    return stream.build();
  }

  @Test
  void whatIsDueTogetherGoesInRequestsOfAtMostTheBatchSize() throws Exception {
    stream.getWireBuilder().setBatch(250);
    stream.getContentBuilder().setFormat("json");

    deliver(Collections.nCopies(600, "{}"));

    assertThat(bodies).extracting(body -> body.lines().count()).containsExactly(250L, 250L, 100L);
    assertThat(headers.get(0).getFirst("Content-Type")).isEqualTo("application/x-ndjson");
    assertThat(headers.get(0)).doesNotContainKey("Authorization");
  }

  @Test
  void aServerMayHangUpAfterEachOfGelfsSingleMessages() throws Exception {
    hangUp = true;
    stream.getContentBuilder().setFormat("gelf");

    deliver(List.of("a", "b", "c"));

    assertThat(bodies).hasSize(3);
  }

  @Test
  void aBusyServerIsAskedAgain() throws Exception {
    script.addAll(List.of(new Answer(429, "slow down"), new Answer(503, "")));

    Driver driver = post("/", "a\n", "b\n");

    assertThat(driver.sent()).isEqualTo(2);
    assertThat(bodies).containsExactly("a\nb\n", "a\nb\n", "a\nb\n");
  }

  @ParameterizedTest
  @CsvSource({
    "429, 5, it answered HTTP 429 Too Many Requests",
    "400, 1, it answered HTTP 400 Bad Request",
    "302, 1, it answered HTTP 302 Found",
    "401, 1, it answered HTTP 401 Unauthorized; see --auth-env"
  })
  void aRefusedRequestFailsAllItsMessages(int status, int requests, String problem)
      throws Exception {
    script.addAll(Collections.nCopies(9, new Answer(status, "")));

    Driver driver = post("/", "a\n", "b\n");

    assertThat(driver.failed()).isEqualTo(2);
    assertThat(driver.problems()).containsExactly(problem);
    assertThat(bodies).hasSize(requests);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 500, 504})
  void aRequestThatMayHaveBeenStoredIsUnknownAndIsNotSentAgain(int status) throws Exception {
    script.add(new Answer(status, ""));

    assertThat(post("/", "a\n").unknown()).isOne();
    assertThat(bodies).hasSize(1);
  }

  @Test
  void bulkItemsAreJudgedOneByOneAndOnlyTheRejectedGoAgain() throws Exception {
    String items =
        """
        {"took": 3, "errors": true, "items": [%s,
          {"create": {"status": 429, "error": {"type": "es_rejected_execution_exception"}}},
          {"create": {"error": {"reason": "\\\\\\"}]\\"status\\":200", "type": "mapper_parsing_exception",
                                "caused_by": {"type": "other"}}, "status" : 400}},
          %s]}
        """;
    script.add(new Answer(200, items.formatted(CREATED, CREATED)));
    script.add(new Answer(200, "{\"errors\":false}"));

    Driver driver = post("/logs/_bulk?pipeline=p", "a\n", "b\n", "c\n", "d\n");

    assertThat(driver.sent()).isEqualTo(3);
    assertThat(driver.problems())
        .containsExactly(
            "it refused the document with status 400 mapper_parsing_exception:"
                + " \\\"}]\"status\":200");
    assertThat(bodies.get(1)).isEqualTo("{\"create\":{}}\nb\n");
  }

  @Test
  void aSuccessThatIsNoBulkResponseAcknowledgesNothing() throws Exception {
    script.add(new Answer(200, "<html>]]}} Please log in {{</html>"));

    Driver driver = post("/_bulk", "a\n");

    assertThat(driver.problems()).containsExactly("its bulk response does not list the message");
    assertThat(bodies).containsExactly("{\"create\":{\"_index\":\"loadctl\"}}\na\n");
  }

  private Driver post(String path, String... messages) throws Exception {
    return Driver.send(open(url() + path, AllowList.NETWORK), loop, List.of(messages))
        .awaitClosed();
  }
}
