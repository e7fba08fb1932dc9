package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Graylog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Graylog's own decoders make of GELF and syslog. */
@Slow
class GraylogIT {
  private static Graylog graylog;
  private static String run;

  @BeforeAll
  static void send(@TempDir Path home) throws IOException {
    graylog = Graylog.start();
    String udp = "udp://127.0.0.1:" + graylog.gelfPort();
    String http = "http://127.0.0.1:" + graylog.httpPort() + "/gelf";
    String syslog = "udp://127.0.0.1:" + graylog.syslogPort();
    String gelf = "format: gelf";
    run =
        new Streams()
            .add("udp", udp, gelf)
            .add("chunked", udp, gelf, "size: 3000")
            .add("gzip", udp, gelf, "gelf-compression: gzip")
            .add("zlib-chunked", udp, gelf, "gelf-compression: zlib", "gelf-chunk-size: 128")
            .add("tcp", "tcp://127.0.0.1:" + graylog.gelfPort(), gelf)
            .add("http", http)
            .add("http-bulk", http, "http-batch: 50")
            .add("rfc5424", syslog)
            .add("rfc3164", syslog, "format: rfc3164")
            .run(home);
  }

  @AfterAll
  static void stop() {
    if (graylog != null) {
      graylog.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp", "chunked", "gzip", "zlib-chunked", "tcp", "http", "http-bulk"})
  void everyGelfMessageIsDecodedWithItsFields(String stream) {
    List<JsonNode> messages = decoded(stream);

    Streams.assertEachOnce(stream, messages, "message");
    Streams.assertFields(messages, "tag=shop", "order_32473_note=a]\"b", "loadctl_run=" + run);
  }

  @Test
  void everyRfc5424MessageIsDecodedWithItsFields() {
    List<JsonNode> messages = decoded("rfc5424");

    Streams.assertEachOnce("rfc5424", messages, "message");
    Streams.assertFields(messages, "application_name=shop", "process_id=4242", "run=" + run);
  }

  @Test
  void everyRfc3164MessageIsDecoded() {
    assertThat(decoded("rfc3164")).hasSize(Streams.COUNT);
  }

  private static List<JsonNode> decoded(String stream) {
    List<JsonNode> messages = graylog.awaitMessages(Streams.mark(stream), Streams.COUNT);
    Streams.assertFields(messages, "source=web-7", "level=4", "facility=local3");
    Streams.assertRecent(messages, "timestamp");
    return messages;
  }
}
