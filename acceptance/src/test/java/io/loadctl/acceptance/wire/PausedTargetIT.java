package io.loadctl.acceptance.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A count of 20 MB, more than the sockets hold, to a target that takes nothing for 13 s. */
@Slow
class PausedTargetIT {
  private static final int COUNT = 20_000;

  @TempDir Path home;

  @ParameterizedTest
  @ValueSource(strings = {"20k", "max"})
  void overTcpAllIsSentLate(String rate) {
    try (Receiver receiver = Receiver.tcp()) {
      receiver.stall();

      assertAllIsSentAfterThePause(rate, receiver.url(), receiver::resume);

      receiver.awaitCount(COUNT);
      assertThat(receiver.count()).isEqualTo(COUNT);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"20k", "max"})
  void overHttpAllIsSentLate(String rate) throws IOException {
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    AtomicLong lines = new AtomicLong();
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          resumed.join();
          lines.addAndGet(
              new String(exchange.getRequestBody().readAllBytes(), UTF_8).lines().count());
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    server.start();
    try {
      String url = "http://127.0.0.1:" + server.getAddress().getPort();

      assertAllIsSentAfterThePause(rate, url, () -> resumed.complete(null));

      assertThat(lines).hasValue(COUNT);
    } finally {
      resumed.complete(null);
      server.stop(0);
    }
  }

  private void assertAllIsSentAfterThePause(String rate, String url, Runnable resume) {
    String line = "start --json --size 1000 --count %d --rate %s --target %s";
    try (Child run = new Loadctl(home).start(line.formatted(COUNT, rate, url).split(" "))) {
      Loadctl.awaitSecond(run, 13);
      resume.run();

      JsonNode report = Loadctl.json(run.finish());
      assertThat(report.at("/totals/sent").asLong())
          .as(report.get("verdict").asText())
          .isEqualTo(COUNT);
      assertThat(report.get("duration_s").asDouble()).isGreaterThan(12);
    }
  }
}
