package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Loadctl;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Streams that go wrong in different ways in one run. */
class FailureReasonsIT {
  @TempDir Path home;

  @Test
  void eachStreamGetsItsOwnReason() throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          int status = Integer.parseInt(exchange.getRequestURI().getPath().substring(1));
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    server.start();
    try {
      Files.writeString(
          home.resolve("three.yaml"),
          """
          streams:
            - {name: a, rate: 1000, count: 30, target: "URL/403"}
            - {name: b, rate: 1000, count: 20, target: "URL/404"}
            - {name: c, rate: 1000, count: 10, target: "URL/500"}
          """
              .replace("URL", "http://127.0.0.1:" + server.getAddress().getPort()));

      JsonNode report = Loadctl.json(new Loadctl(home).line("start --json three.yaml"));

      assertThat(report.path("verdict").asText().split("; "))
          .anyMatch(clause -> clause.matches("30 messages failed: .*HTTP 403.*"))
          .anyMatch(clause -> clause.matches("20 messages failed: .*HTTP 404.*"))
          .anyMatch(clause -> clause.matches("it is not known .* 10 messages: .*HTTP 500.*"));
    } finally {
      server.stop(0);
    }
  }
}
