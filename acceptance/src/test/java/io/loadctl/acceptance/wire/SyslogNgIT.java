package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.SyslogNg;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What syslog-ng makes of each transport that it speaks. */
class SyslogNgIT {
  private static final String SOURCES =
      """
      syslog(ip(127.0.0.1) port(%1$d) transport(tcp));
      syslog(ip(127.0.0.1) port(%1$d) transport(udp) so-rcvbuf(4194304));
      network(ip(127.0.0.1) port(%2$d));
      network(ip(127.0.0.1) port(%3$d) transport("proxied-tcp") flags(syslog-protocol));
      syslog(ip(127.0.0.1) port(%4$d) transport(tls)
             tls(ca-file("%5$s") cert-file("%6$s") key-file("%7$s") peer-verify(required-trusted)));
      unix-stream("%8$s");
      """;

  private static SyslogNg server;

  @BeforeAll
  static void send(@TempDir Path home) throws IOException {
    Certificates authority = Certificates.in(home);
    Certificates.Identity own = authority.server();
    int ietf = Ports.free();
    int bsd = Ports.free();
    int proxied = Ports.free();
    int tls = Ports.free();
    Path socket = home.resolve("log");
    server =
        SyslogNg.start(
            home,
            SOURCES.formatted(
                ietf, bsd, proxied, tls, authority.ca(), own.cert(), own.key(), socket));
    String source = "source-address: 127.0.0.9";
    new Streams()
        .add("tcp", "tcp://127.0.0.1:" + ietf, "framing: octet")
        .add("udp", "udp://127.0.0.1:" + ietf)
        .add("bsd", "tcp://127.0.0.1:" + bsd, "format: rfc3164")
        .add("v1", "tcp://127.0.0.1:" + proxied, "proxy-protocol: v1", source)
        .add("unix", "unix://" + socket, "format: rfc3164")
        .add(
            "tls",
            "tls://localhost:" + tls,
            "tls-ca: " + authority.ca(),
            "tls-cert: " + authority.client().cert(),
            "tls-key: " + authority.client().key())
        .run(home);
  }

  @AfterAll
  static void stop() {
    if (server != null) {
      server.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "udp", "tls"})
  void everyRfc5424MessageIsFiledWithItsFields(String stream) {
    List<JsonNode> records = filed(stream);

    Streams.assertFields(records, "host=web-7", "msgid=ORDER");
    assertThat(records.get(0).path("sd").asText()).contains("[order@32473 note=\"a\\]\\\"b\"]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bsd", "unix"})
  void everyRfc3164MessageIsFiledWithItsFields(String stream) {
    Streams.assertFields(filed(stream), "msgid=");
  }

  /** This release of syslog-ng reads only version 1. */
  @Test
  void aProxyHeaderNamesTheSourceAddress() {
    Streams.assertFields(filed("v1"), "proxied=127.0.0.9");
  }

  private static List<JsonNode> filed(String stream) {
    List<JsonNode> records = server.awaitRecords(Streams.mark(stream), Streams.COUNT);
    Streams.assertEachOnce(stream, records, "msg");
    Streams.assertFields(records, "facility=local3", "severity=warning", "app=shop", "pid=4242");
    Streams.assertRecent(records, "time");
    return records;
  }
}
