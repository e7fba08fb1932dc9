package io.loadctl.coordinator.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.testkit.Child;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebhooksTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "204 | 1 | delivered",
        "503 429 200 | 3 | delivered",
        "404 | 1 | HTTP 404",
        "302 | 1 | HTTP 302",
        "500 | 10 | HTTP 500, after 10 attempts"
      })
  void theVerdictIsPostedUntilItIsTakenOrRefused(String statuses, int attempts, String result)
      throws IOException {
    List<String> keys = new CopyOnWriteArrayList<>();
    AtomicReference<JsonNode> body = new AtomicReference<>();
    String[] answers = statuses.split(" ", -1);
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/secret",
        exchange -> {
          body.set(new ObjectMapper().readTree(exchange.getRequestBody()));
          keys.add(exchange.getRequestHeaders().getFirst("Idempotency-Key"));
          exchange.getResponseHeaders().add("Location", "/secret");
          exchange.sendResponseHeaders(
              Integer.parseInt(answers[Math.min(keys.size(), answers.length) - 1]), -1);
          exchange.close();
        });
    server.start();
    try (Bench bench = new Bench(directory)) {
      Scheduler scheduler = bench.member("a", 1);
      String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/secret";
      scheduler
          .catalog()
          .add(
              AddScheduleRequest.newBuilder()
                  .setSchedule(Bench.schedule().setCron("5 0 1 1 *").setWebhook(url))
                  .build());
      bench.stepAt(300, scheduler);
      bench.finishRuns(false);
      AtomicLong second = new AtomicLong(300);

      await()
          .atMost(Child.PATIENCE)
          .pollInterval(Duration.ofMillis(5))
          .pollInSameThread()
          .until(
              () -> {
                bench.stepAt(second.addAndGet(100), scheduler);
                return !scheduler
                    .catalog()
                    .list()
                    .get(0)
                    .getFirings(0)
                    .getWebhook()
                    .equals("pending");
              });

      assertThat(scheduler.catalog().list().get(0).getFirings(0).getWebhook()).isEqualTo(result);
      assertThat(scheduler.catalog().list().toString()).doesNotContain("secret");
      assertThat(keys)
          .hasSize(attempts)
          .containsOnly(FiringPolicy.runId("s", Bench.MIDNIGHT.plusSeconds(300)));
      assertThat(body.get().get("text").asText())
          .isEqualTo("loadctl schedule s failed: so it went");
      assertThat(body.get().get("passed").toString()).isEqualTo("false");
    } finally {
      server.stop(0);
    }
  }
}
