package io.loadctl.acceptance.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Loadctl;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A Loki refuses every third message without saying which, and loses some that it accepted. */
class PartlyRefusedIT {
  @TempDir private Path home;

  @Test
  void lostIsAcceptedMinusSeenAndTheReportQuotesTheServer() throws IOException {
    Files.createFile(home.resolve("stored"));
    HttpServer loki = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    loki.createContext("/", this::push);
    loki.start();
    JsonNode report;
    try {
      String line =
          "start --agents 1 --count 3000 --rate 10k --burst 1m --pattern seq --compression none"
              + " --batch 500 --verify file:stored --drain 2s --json --target loki+http://127.0.0.1:";
      report = Loadctl.json(new Loadctl(home).line(line + loki.getAddress().getPort()));
    } finally {
      loki.stop(0);
    }

    assertThat(List.of("/totals/sent", "/totals/failed", "/delivery/received", "/delivery/lost"))
        .map(field -> report.at(field).asInt(-1))
        .containsExactly(2000, 1000, 1990, 10);
    assertThat(report.at("/delivery/unexpected").asInt()).isZero();
    assertThat(report.at("/errors/0/text").asText()).contains("entry too far behind");
  }

  private void push(HttpExchange exchange) throws IOException {
    JsonNode values =
        new ObjectMapper().readTree(exchange.getRequestBody()).at("/streams/0/values");
    List<String> stored = new ArrayList<>();
    int ignored = 0;
    for (JsonNode value : values) {
      String text = value.get(1).asText();
      int index = Integer.parseInt(text.split(" ", 2)[0]);
      boolean load = text.contains(" lcd");
      if (load && index % 3 == 0) {
        ignored++;
      } else if (!load || index % 300 != 1) {
        stored.add(text);
      }
    }
    Files.write(home.resolve("stored"), stored, APPEND);
    String reason = "entry too far behind, total ignored: " + ignored + " out of " + values.size();
    try (exchange) {
      exchange.sendResponseHeaders(ignored == 0 ? 200 : 400, 0);
      exchange.getResponseBody().write(reason.getBytes(UTF_8));
    }
  }
}
