package io.loadctl.observer.sink;

import static io.loadctl.observer.sink.RunningSink.texts;
import static io.loadctl.testkit.SampleRequests.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Other projects' senders deliver to the sink, and are content with its answers. */
@Slow
class ShippersIT {
  private static final int COUNT = 200;

  @TempDir private Path home;

  @ParameterizedTest
  @CsvSource({
    "hec+http, splunk, shippers",
    "loki+http, loki:json, shippers",
    "loki+http, loki:protobuf, shippers",
    "beats, beats, shippers",
    "forward, fluent:Message, fluent",
    "forward, fluent:Forward, fluent",
    "forward, fluent:PackedForward, fluent",
    "forward, fluent:CompressedPackedForward, fluent"
  })
  void everyMessageOfANodeClientArrivesUnchanged(String scheme, String client, String tool)
      throws IOException {
    Path modules = Programs.requireFile(Programs.toolsDirectory().resolve(tool + "/node_modules"));
    Path script = home.resolve("ship.js");
    try (InputStream source = ShippersIT.class.getResourceAsStream("ship.js")) {
      Files.copy(source, script);
    }
    Path lines = Files.write(home.resolve("lines"), texts(COUNT));
    try (RunningSink sink = new RunningSink(scheme)) {
      ProcessBuilder node =
          new ProcessBuilder(
              Programs.require("node").toString(), "" + script, client, "" + sink.port());
      node.redirectInput(lines.toFile()).environment().put("NODE_PATH", modules.toString());
      try (Child sender = Child.start(node)) {
        RunningSink.until(() -> sink.tallies.messages() >= COUNT || !sender.isAlive());
        assertThat(sender.isAlive()).as(sender.err()).isTrue();
        sink.assertReceivesExactly(COUNT);
        if (tool.equals("fluent")) {
          sender.awaitOutput("acknowledged");
        }
      }
    }
  }

  @Test
  void rsyslogIndexesIntoItWithBulkRequests() throws IOException {
    int port = Ports.free();
    String rules =
        """
        module(load="omelasticsearch")
        template(name="doc" type="list" option.jsonf="on") {
          property(outname="message" name="rawmsg" format="jsonf")
        }
        action(type="omelasticsearch" server="127.0.0.1" serverport="%d" searchIndex="logs"
               searchType="" bulkmode="on" template="doc" errorFile="%s")
        """;
    Path errors = home.resolve("errors");
    try (RunningSink sink = new RunningSink("http");
        Rsyslog rsyslog =
            Rsyslog.in(home).tcp(port).config(rules.formatted(sink.port(), errors)).start();
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        OutputStream out = socket.getOutputStream()) {
      out.write(bytes(String.join("\n", texts(COUNT)) + "\n"));

      sink.assertReceivesExactly(COUNT);
      rsyslog.stop();
      assertThat(rsyslog.log()).doesNotContain("omelasticsearch");
      assertThat(errors).doesNotExist();
    }
  }

  /** Only the long messages shrink, so the others come as plain lines among them. */
  @ParameterizedTest
  @CsvSource({"tcp, single", "tcp, stream:always", "udp, single"})
  void rsyslogsCompressedMessagesArriveUnchanged(String scheme, String mode) throws IOException {
    int port = Ports.free();
    String rules =
"""
template(name="plain" type="string" string="%%rawmsg%%")
action(type="omfwd" target="127.0.0.1" port="%d" protocol="%s" template="plain"
       compression.mode="%s" zipLevel="9")
""";
    try (RunningSink sink = new RunningSink(scheme);
        Rsyslog rsyslog =
            Rsyslog.in(home).tcp(port).config(rules.formatted(sink.port(), scheme, mode)).start();
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      for (int i = 0; i < 50; i++) {
        socket
            .getOutputStream()
            .write(bytes(RunningSink.stamped("text ".repeat(1 + i % 2 * 200), i) + "\n"));
      }
      sink.assertReceivesExactly(50);
      assertThat(sink.tallies.bytes()).as("bytes on the wire").isLessThan(10_000);
      rsyslog.stop();
    }
  }
}
