package io.loadctl.acceptance.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** Real processes under targets that refuse much, or take much memory to wait for. */
@Slow
@Isolated
class StressIT {
  @TempDir Path home;

  @Test
  void everyOtherOfManyMessagesRefusedAndSomeDroppedGivesExactFigures() throws IOException {
    try (HalfRefusingBulkServer server = new HalfRefusingBulkServer()) {
      JsonNode report =
          Loadctl.json(
              new Loadctl(home)
                  .line("start --json --rate max --count 150000 --pattern seq" + server.flags()));

      assertThat(report.at("/totals/failed").asLong()).isEqualTo(75_000);
      assertThat(report.at("/delivery/lost").asLong()).isEqualTo(1000);
      assertThat(report.at("/delivery/received").asLong()).isEqualTo(74_000);
    }
  }

  @Test
  void aSmallAgentSendsHugeMessagesOverManyConnectionsToASlowTarget() throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 512);
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    AtomicLong bytes = new AtomicLong();
    // One thread, so all but one connection wait.
    server.createContext(
        "/",
        exchange -> {
          resumed.join();
          bytes.addAndGet(exchange.getRequestBody().transferTo(OutputStream.nullOutputStream()));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    server.start();
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "")) {
      fleet.environment(Map.of("JAVA_TOOL_OPTIONS", "-XX:MaxRAM=512m")).agents(1).ready();
      String line =
          "start --json --agents 1 --rate max --size 1000000 --target http://127.0.0.1:"
              + server.getAddress().getPort();

      Child start =
          fleet
              .environment(Map.of("JAVA_TOOL_OPTIONS", ""))
              .start(line + " --count 400 --connections 400");
      Loadctl.awaitSecond(start, 4);
      resumed.complete(null);

      JsonNode report = Loadctl.json(start.finish());
      assertThat(report.at("/totals/sent").asLong()).as(fleet.logs()).isEqualTo(400);
      assertThat(bytes).hasValueBetween(400_000_000, 400_000_400);
      assertThat(fleet.run(line + " --count 5").exit()).as("the next run").isZero();
    } finally {
      resumed.complete(null);
      server.stop(0);
    }
  }
}
