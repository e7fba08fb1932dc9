package io.loadctl.acceptance.wire;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.JsonLines;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What rsyslog makes of each transport and format. */
class RsyslogIT {
  private static Rsyslog rsyslog;
  private static String run;

  @BeforeAll
  static void send(@TempDir Path home) throws IOException {
    Certificates authority = Certificates.in(home);
    Certificates.Identity server = authority.server();
    int plain = Ports.free();
    int tls = Ports.free();
    int mutual = Ports.free();
    int relp = Ports.free();
    int relpTls = Ports.free();
    rsyslog =
        Rsyslog.in(home)
            .tcp(plain)
            .udp(plain)
            .tls(tls, authority, server)
            .mutualTls(mutual, authority, server)
            .relp(relp)
            .relpTls(relpTls, authority, server)
            .unix(home.resolve("stream"))
            .unixgram(home.resolve("log"))
            .start();
    String ca = "tls-ca: " + authority.ca();
    String cert = "tls-cert: " + authority.client().cert();
    String key = "tls-key: " + authority.client().key();
    run =
        new Streams()
            .add("tcp", "tcp://127.0.0.1:" + plain)
            .add("tcp-octet", "tcp://127.0.0.1:" + plain, "framing: octet")
            .add("tcp-3164", "tcp://127.0.0.1:" + plain, "format: rfc3164")
            .add("tcp-json", "tcp://127.0.0.1:" + plain, "format: json")
            .add("udp", "udp://127.0.0.1:" + plain)
            .add("udp-3164", "udp://127.0.0.1:" + plain, "format: rfc3164")
            .add("tls", "tls://localhost:" + tls, ca, "reconnect-every: 40")
            .add("tls12", "tls://127.0.0.1:" + tls, ca, "tls-version: '1.2'")
            .add("mutual", "tls://localhost:" + mutual, ca, cert, key)
            .add("relp", "relp://127.0.0.1:" + relp, "relp-window: 8", "reconnect-every: 40")
            .add("relp-3164", "relp://127.0.0.1:" + relp, "format: rfc3164")
            .add("relp-tls", "relp+tls://localhost:" + relpTls, ca, cert, key)
            .add("unix", "unix://" + home.resolve("stream"))
            .add("unixgram", "unixgram://" + home.resolve("log"), "format: rfc3164")
            .run(home);
  }

  @AfterAll
  static void stop() {
    if (rsyslog != null) {
      rsyslog.close();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"tcp", "tcp-octet", "udp", "tls", "tls12", "mutual", "relp", "relp-tls", "unix"})
  void everyRfc5424MessageIsFiledWithItsFields(String stream) {
    Streams.assertFields(
        filed(stream),
        "version=1",
        "host=web-7",
        "app=shop",
        "pid=4242",
        "msgid=ORDER",
        "sd=[order@32473 note=\"a\\]\\\"b\"][loadctl@32473 run=\"" + run + "\"]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp-3164", "udp-3164", "relp-3164"})
  void everyRfc3164MessageIsFiledWithItsFields(String stream) {
    Streams.assertFields(filed(stream), "version=0", "host=web-7", "tag=shop[4242]:");
  }

  @Test
  void theLocalFormIsReadAsLibcsIs() {
    Streams.assertFields(filed("unixgram"), "tag=shop[4242]:");
  }

  @Test
  void eachJsonMessageIsOneLine() {
    List<JsonNode> objects =
        rsyslog.awaitRecords(Streams.mark("tcp-json"), Streams.COUNT).stream()
            .flatMap(record -> JsonLines.parse(record.path("raw").asText() + "\n").stream())
            .toList();

    Streams.assertEachOnce("tcp-json", objects, "message");
    Streams.assertFields(objects, "host=web-7", "level=warning", "loadctl_run=" + run);
  }

  private static List<JsonNode> filed(String stream) {
    List<JsonNode> records = rsyslog.awaitRecords(Streams.mark(stream), Streams.COUNT);
    Streams.assertEachOnce(stream, records, "msg");
    Streams.assertFields(records, "facility=local3", "severity=warning");
    Streams.assertRecent(records, "time");
    return records;
  }
}
