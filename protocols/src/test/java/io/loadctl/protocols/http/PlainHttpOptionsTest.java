package io.loadctl.protocols.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.Sockets;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.Transports;
import io.loadctl.protocols.transport.http.HttpEndpoint;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import io.loadctl.protocols.transport.request.Quotes;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Headers, compression and pipelining for plain HTTP, and the finer points of {@code _bulk}. */
class PlainHttpOptionsTest {
  private final EventLoop loop = Sockets.newLoop("test");
  private final WireSpec.Builder wire = WireSpec.newBuilder();
  private final ScriptedHttpServer server =
      new ScriptedHttpServer(request -> Reply.of(204, "text/plain", ""));

  @AfterEach
  void stop() {
    server.close();
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @Test
  void theUsersHeadersReplaceOursAndTheBodyIsCompressed() throws Exception {
    wire.addHttpHeaders("content-type=application/json").addHttpHeaders("X-Tag=a=b");
    wire.setCompression("gzip");

    post("/");

    ScriptedHttpServer.Posted request = server.requests().get(0);
    assertThat(request.headers().get("Content-Type")).containsExactly("application/json");
    assertThat(request.headers().get("X-Tag")).containsExactly("a=b");
    assertThat(request.headers().get("Content-Encoding")).containsExactly("gzip");
    assertThat(request.body()).asString(UTF_8).isEqualTo("a\nb\nc\n");
  }

  @Test
  void secretsComeFromTheEnvironment() throws IOException {
    wire.setAuthEnv("LOADCTL_AUTH_A").addHttpHeaders("X-Api-Key=env:LOADCTL_HTTP_K");
    Map<String, String> environment = Map.of("LOADCTL_AUTH_A", "Bearer a", "LOADCTL_HTTP_K", "k");

    HttpHeaders headers =
        new HttpEndpoint(
                Target.parse("http://h"), stream(), environment::get, new LinesDialect("json"))
            .request(Unpooled.EMPTY_BUFFER)
            .headers();

    assertThat(headers.get("Authorization")).isEqualTo("Bearer a");
    assertThat(headers.get("X-Api-Key")).isEqualTo("k");
  }

  @Test
  void aRefusalQuotesTheServer() throws Exception {
    server.answerNext(Reply.of(400, "text/plain", "error: invalid 'Content-Type'\n"));

    assertThat(post("/").problems())
        .containsExactly("it answered HTTP 400 Bad Request: error: invalid 'Content-Type'");
  }

  @Test
  void pipelinedRequestsAreEachJudgedByTheirOwnAnswer() throws Exception {
    wire.setBatch(1).setInFlight(3);
    server.answerNext(Reply.of(204, "text/plain", ""));
    server.answerNext(Reply.of(400, "text/plain", ""));

    Driver driver = post("/");

    assertThat(List.of(driver.sent(), driver.failed(), driver.requests())).containsExactly(2, 1, 3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          items.*.error        | {}                                                 | 3 0 0
          items.*.error        | {"items":[{"create":{"error":{"type":"bad"}}}]}    | 2 1 0
          errors,items.*.error | {"errors":true,"items":[{"create":{"error":{}}}]}  | 2 1 0
          **.reason%2Ctook     | {"took":1}                                         | 3 0 0
          -items.*._id         | {"errors":false}                                   | 3 0 0
          errors               | {"errors":false}                                   | 3 0 0
          errors               | {"errors":true}                                    | 0 0 3
          took                 | {"took":1}                                         | 0 0 3
          -errors,-items       | {"took":1}                                         | 0 0 3
          items.*.error        | <html>                                             | 0 0 3
          """)
  void aFilteredBulkResponseCountsForWhatItStillShows(String filter, String body, String ledger)
      throws Exception {
    server.answerNext(Reply.of(200, "application/json", body));

    Driver driver = post("/logs/_bulk?filter_path=" + filter);

    assertThat(driver.sent() + " " + driver.failed() + " " + driver.unknown()).isEqualTo(ledger);
  }

  @ParameterizedTest
  @CsvSource({"3, false, 3 0 0", "3, true, 0 0 3", "2, false, 3 0 0", "2, true, 0 0 3"})
  void anItemWhoseStatusIsFilteredOutHasNotFailed(int listed, boolean errors, String ledger)
      throws Exception {
    String items = ",{\"create\":{\"_id\":\"a\"}}".repeat(listed).substring(1);
    server.answerNext(
        Reply.of(200, "application/json", "{\"items\":[" + items + "],\"errors\":" + errors + "}"));

    Driver driver = post("/logs/_bulk?filter_path=errors,items.*._id");

    assertThat(driver.sent() + " " + driver.failed() + " " + driver.unknown()).isEqualTo(ledger);
  }

  @Test
  void aDocumentInTheFailureStoreIsNotSentAndARefusedHostSuggestsEcs() throws Exception {
    String items =
        """
        {"errors":true,"items":[
          {"create":{"status":201,"failure_store":"not_applicable_or_unknown"}},
          {"create":{"status":201,"failure_store":"used"}},
          {"create":{"status":400,"error":{"type":"document_parsing_exception",
            "reason":"object mapping for [host] tried to parse field [host] as object"}}}]}
        """;
    server.answerNext(Reply.of(200, "application/json", items));

    Driver driver = post("/logs-app-default/_bulk");

    assertThat(driver.sent()).isOne();
    assertThat(driver.problems().get(0)).contains("failure store");
    assertThat(driver.problems().get(1)).contains("object mapping for [host]", "--format ecs");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"120 | PT2M", "Wed, 21 Oct 2015 07:28:30 GMT | PT30S", "soon |"})
  void retryAfterIsInSecondsOrADateOnTheServersClock(String value, Duration pause) {
    HttpHeaders headers =
        new DefaultHttpHeaders()
            .set("Retry-After", value)
            .set("Date", "Wed, 21 Oct 2015 07:28:00 GMT");

    assertThat(new HttpReply(429, headers, new Quotes(List.of())).retryAfter()).isEqualTo(pause);
  }

  private StreamSpec stream() {
    return StreamSpec.newBuilder().setWire(wire).build();
  }

  private Driver post(String path) throws Exception {
    Target target = Target.parse(server.url("http") + path);
    TransportContext context =
        new TransportContext(
            target, stream(), 0, FileSource.NONE, AllowList.NETWORK, Runnable::run);
    return Driver.send(Transports.open(context), loop, List.of("a\n", "b\n", "c\n")).awaitClosed();
  }
}
