package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.BeatsServers;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against Graylog's and Logstash's own decoders. */
@Slow
class BeatsIT {
  private static final int COUNT = 500;

  @TempDir private static Path home;
  private static Certificates certificates;
  private static BeatsServers servers;

  @BeforeAll
  static void startServers() {
    certificates = Certificates.in(home);
    servers = BeatsServers.start(certificates);
  }

  @AfterAll
  static void stopServers() {
    if (servers != null) {
      servers.close();
    }
  }

  @Test
  void bothDecodersTakeCompressedWindows() throws IOException {
    String targets = "--target beats://127.0.0.1:%d --target beats://127.0.0.1:%d";

    deliver("compressed", targets.formatted(servers.graylogPort(), servers.logstashPort()));
  }

  @Test
  void bothTakePlainWindowsAndLogstashTakesTls() throws IOException {
    String flags =
        "--target beats://127.0.0.1:%d --target beats+tls://localhost:%d --compression none --tls-ca %s";

    deliver(
        "plain",
        flags.formatted(servers.graylogPort(), servers.logstashTlsPort(), certificates.ca()));
  }

  private static void deliver(String name, String flags) throws IOException {
    List<String> lines =
        IntStream.range(0, COUNT).mapToObj(i -> name + " \"é\" \\ \t" + i).toList();
    Files.write(home.resolve(name), lines);
    Instant before = Instant.now();
    String line =
        "start --json --rate max --batch 64 --replay %s --host web1 --tag app --priority user.=err"
            + " --attribute team=blue %s";

    JsonNode report = Loadctl.json(new Loadctl(home).line(line.formatted(name, flags)));

    assertThat(report.at("/totals/sent").asInt()).isEqualTo(COUNT);
    List<JsonNode> events = servers.awaitEvents(name, COUNT);
    assertThat(events.stream().map(event -> event.path("message").asText()))
        .containsExactlyInAnyOrderElementsOf(lines);
    for (JsonNode event : events) {
      assertThat(List.of("/host/name", "/agent/name", "/log/level", "/tags/0", "/fields/team"))
          .map(field -> event.at(field).asText())
          .containsExactly("web1", "web1", "err", "app", "blue");
      assertThat(Instant.parse(event.path("@timestamp").asText())).isBetween(before, Instant.now());
    }
  }

  /** The last ACK comes long after --target-wait, and after the plan's end. */
  @Test
  void aBusyServersKeepAlivesAreWaitedForAndTheDelayIsItsOwn() throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      FutureTask<Void> logstash = new FutureTask<>(() -> serveBusily(server));
      new Thread(logstash).start();
      String line =
          "start --json --count 5 --rate 100 --compression none --target-wait 3s --target beats://127.0.0.1:";

      JsonNode report = Loadctl.json(new Loadctl(home).line(line + server.getLocalPort()));

      assertThat(report.at("/totals/sent").asInt()).as(report.toString()).isEqualTo(5);
      assertThat(report.path("limited_by").asText()).isEqualTo("target");
      logstash.get();
    }
  }

  /** As Logstash's ConnectionHandler while its queue is full: ACK 0 for 5 s, then the real one. */
  private static Void serveBusily(ServerSocket server) throws IOException, InterruptedException {
    try (Socket socket = server.accept()) {
      DataInputStream in = new DataInputStream(socket.getInputStream());
      DataOutputStream out = new DataOutputStream(socket.getOutputStream());
      for (int keepAlives = 25; in.readNBytes(2).length == 2; ) {
        int events = in.readInt();
        for (int i = 0; i < events; i++) {
          in.skipNBytes(6);
          in.skipNBytes(in.readInt());
        }
        for (; keepAlives > 0; keepAlives--) {
          out.writeBytes("2A");
          out.writeInt(0);
          Thread.sleep(200);
        }
        out.writeBytes("2A");
        out.writeInt(events);
      }
    }
    return null;
  }
}
