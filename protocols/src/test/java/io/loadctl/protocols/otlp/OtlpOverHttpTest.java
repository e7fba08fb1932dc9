package io.loadctl.protocols.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Status;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import io.loadctl.testkit.Ports;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OtlpOverHttpTest extends OtlpContract {
  private static final Map<String, String> PROTOBUF =
      Map.of("Content-Type", "application/x-protobuf");

  private final ScriptedHttpServer server =
      new ScriptedHttpServer(
          request ->
              new Reply(
                  200,
                  PROTOBUF,
                  store(ExportLogsServiceRequest.parseFrom(request.body())).toByteArray()));

  @AfterEach
  void stopServer() {
    server.close();
  }

  @Override
  protected String url() {
    return server.url("otlp+http");
  }

  @Override
  protected String deadUrl() {
    return "otlp+http://127.0.0.1:" + Ports.free();
  }

  @Test
  void itPostsProtobufToTheUsualPath() throws Exception {
    assertThat(ledger(ship(3, "compression", "zstd"))).isEqualTo("3 0 0");
    assertThat(server.requests().get(0).path()).isEqualTo("/v1/logs");
    assertThat(server.requests().get(0).headers().getFirst("Content-Type"))
        .isEqualTo("application/x-protobuf");
  }

  @ParameterizedTest
  @CsvSource({"429, 3 0 0", "502, 3 0 0", "503, 3 0 0", "504, 3 0 0", "400, 0 3 0", "500, 0 0 3"})
  void aStatusMeansWhatOtlpSays(int status, String ledger) throws Exception {
    byte[] reason = Status.newBuilder().setMessage("no room").build().toByteArray();
    server.answerNext(new Reply(status, PROTOBUF, reason));

    Driver driver = ship(3);

    assertThat(ledger(driver)).isEqualTo(ledger);
    assertThat(driver.problems()).allMatch(text -> text.endsWith(": no room"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          text/html        | <html>Please log in</html>                     | 0 0 3
          text/plain       | OK, I think                                    | 0 0 3
          application/json | {"partialSuccess":{"rejectedLogRecords":"2"}}  | 1 2 0
          application/json | {}                                             | 3 0 0
          """)
  void aSuccessIsReadForWhatItSays(String type, String body, String ledger) throws Exception {
    server.answerNext(Reply.of(200, type, body));

    assertThat(ledger(ship(3))).isEqualTo(ledger);
  }
}
