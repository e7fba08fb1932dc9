package io.loadctl.protocols.hec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import io.loadctl.protocols.transport.request.RecordContract;
import io.loadctl.testkit.Ports;
import io.loadctl.traffic.pattern.Patterns;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HecTest extends RecordContract {
  private final StrictHec splunk = new StrictHec();
  private final ScriptedHttpServer server = new ScriptedHttpServer(splunk);

  @AfterEach
  void stopServer() {
    server.close();
  }

  @Override
  protected String url() {
    return server.url("hec+http");
  }

  @Override
  protected String deadUrl() {
    return "hec+http://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return splunk.indexed().stream().map(event -> event.get("event").asText()).toList();
  }

  @Test
  void timeLevelHostAndTagAreInFieldsOfTheirOwn() throws Exception {
    ship(
        1,
        "pattern",
        Patterns.quote(AWKWARD),
        "tag",
        "shop",
        "priority",
        "user.=err",
        "resource",
        "index=main",
        "attribute",
        "note=" + Patterns.quote(AWKWARD),
        "compression",
        "gzip");

    JsonNode event = splunk.indexed().get(0);
    assertThat(event.get("event").asText()).isEqualTo(AWKWARD);
    assertThat(event.get("time").decimalValue())
        .isEqualByComparingTo(BigDecimal.valueOf(dueNanos, 9));
    assertThat(List.of("/host", "/source", "/index", "/fields/level", "/fields/note"))
        .map(path -> event.at(path).asText())
        .containsExactly(HOST, "shop", "main", "err", AWKWARD);
  }

  @ParameterizedTest
  @CsvSource({"raw, /event", "rfc5424, /event", "json, /event/message", "ecs, /event/message"})
  void everyFormatAndAStampedJsonTextStayValid(String format, String text) throws Exception {
    ship(50, "format", format, "preset", "json-app", "verify", "fleet", "size", "900");

    assertThat(splunk.indexed())
        .hasSize(50)
        .allSatisfy(event -> assertThat(event.at(text).asText()).contains("\"loadctl\":\"lc"));
  }

  @Test
  void theEventsBeforeABadOneAreKeptAndTheRestAreNot() throws Exception {
    List<String> texts = List.of("a", "b", StrictHec.UNREADABLE, "c", "d");

    Driver driver = Driver.send(open(url(), AllowList.NETWORK), loop, texts).awaitClosed();

    assertThat(ledger(driver)).isEqualTo("2 3 0");
    assertThat(received()).containsExactly("a", "b");
    assertThat(driver.problems())
        .containsExactly("it answered HTTP 400 Bad Request: Invalid data format");
  }

  @ParameterizedTest
  @CsvSource({
    "503, 9, -1, 3 0 0, 1",
    "500, 8, -1, 3 0 0, 1",
    "200, 24, -1, 3 0 0, 0",
    "200, 6, -1, 0 0 3, 0",
    "403, 4, -1, 0 3 0, 0",
    "400, 7, 1, 0 3 0, 0",
    "400, 7, 2, 0 0 3, 0",
    "400, 6, -1, 0 0 3, 0"
  })
  void anAnswerIsJudgedByItsCode(int status, int code, int event, String ledger, int retries)
      throws Exception {
    server.answerNext(StrictHec.reply(status, code, "Because", event));

    Driver driver = ship(3);

    assertThat(ledger(driver)).isEqualTo(ledger);
    assertThat(driver.retries()).isEqualTo(retries);
  }

  @Test
  void whatOurSinkRefusesWith400HasFailed() throws Exception {
    IngestApi.Request request = new IngestApi.Request("POST", "/", "", "");
    byte[] body = new HecApi("/").refuse(request, 400, Reception.FAULT_REASON).body();
    server.answerNext(Reply.of(400, "application/json", new String(body, UTF_8)));

    assertThat(ledger(ship(3))).isEqualTo("0 3 0");
  }

  @Test
  void aSuccessThatIsNotHecsAcknowledgesNothing() throws Exception {
    server.answerNext(Reply.of(200, "text/html", "<html>Please log in</html>"));

    assertThat(ledger(ship(3))).isEqualTo("0 0 3");
  }

  @ParameterizedTest
  @CsvSource({"1234-abcd, Splunk 1234-abcd", "Splunk 12, Splunk 12", "Basic eDp5, Basic eDp5"})
  void aTokenAloneGetsItsScheme(String given, String sent) {
    HttpHeaders headers = new DefaultHttpHeaders().set("Authorization", given);

    new HecDialect().adjust(headers);

    assertThat(headers.get("Authorization")).isEqualTo(sent);
  }
}
