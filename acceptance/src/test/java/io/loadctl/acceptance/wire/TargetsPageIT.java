package io.loadctl.acceptance.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.JsonLines;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/targets.md, with real receivers in place of logs.example. */
@Slow
class TargetsPageIT {
  private static final int COUNT = 1000;

  @TempDir private Path home;
  private final AtomicInteger posted = new AtomicInteger();

  @Test
  void everyExampleDeliversItsCount() throws IOException {
    Certificates authority = Certificates.in(home);
    Files.copy(authority.ca(), home.resolve("ca.pem"));
    Files.copy(authority.client().cert(), home.resolve("client.pem"));
    Files.copy(authority.client().key(), home.resolve("client.key"));
    int tcp = Ports.free();
    int tls = Ports.free();
    int relp = Ports.free();
    HttpServer http = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    http.createContext("/ingest", this::ingest);
    http.start();
    try (Receiver gelf = Receiver.udp();
        Rsyslog rsyslog =
            Rsyslog.in(home)
                .tcp(tcp)
                .mutualTls(tls, authority, authority.server())
                .relp(relp)
                .unixgram(home.resolve("log"))
                .start()) {
      Map<Integer, Integer> ports =
          Map.of(
              514,
              tcp,
              6514,
              tls,
              2514,
              relp,
              8080,
              http.getAddress().getPort(),
              12201,
              gelf.port());
      String page = Files.readString(Programs.projectRoot().resolve("docs/targets.md"));
      String local =
          Pattern.compile("logs\\.example:(\\d+)")
              .matcher(page.replace("/dev/log", home + "/log"))
              .replaceAll(found -> "127.0.0.1:" + ports.get(Integer.valueOf(found.group(1))));

      run(
          Pattern.compile("(?s)```sh\n(.*?)```")
              .matcher(local)
              .results()
              .map(block -> block.group(1))
              .toList());

      assertThat(rsyslog.awaitRecords(4 * COUNT)).hasSize(4 * COUNT);
      assertThat(posted).hasValue(COUNT);
      gelf.awaitCount(COUNT);
      try (Stream<Path> files = Files.list(home)) {
        assertThat(files.filter(file -> file.toString().contains("app.log")).map(JsonLines::read))
            .hasSizeGreaterThan(1)
            .flatMap(lines -> lines)
            .hasSize(COUNT);
      }
    } finally {
      http.stop(0);
    }
  }

  /** All at once, as most of a short run is waiting. */
  private void run(List<String> scripts) {
    List<Child> children = new ArrayList<>();
    try {
      for (String script : scripts) {
        ProcessBuilder builder = new Loadctl(home).command();
        String lenient = script.replace("loadctl start", "\"$@\" start --no-thresholds");
        builder.command().addAll(0, List.of("sh", "-ec", lenient, "sh"));
        children.add(Child.start(builder));
      }
      assertThat(children.stream().map(Child::finish))
          .allSatisfy(result -> assertThat(result.exit()).as(result.err()).isZero());
    } finally {
      children.forEach(Child::close);
    }
  }

  private void ingest(HttpExchange exchange) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    boolean known = "Bearer s3cret".equals(exchange.getRequestHeaders().getFirst("Authorization"));
    posted.addAndGet(known ? JsonLines.parse(body).size() : 0);
    exchange.sendResponseHeaders(known ? 204 : 401, -1);
    exchange.close();
  }
}
