package io.loadctl.acceptance.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Ports;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.StringJoiner;

/**
 * A {@code _bulk} endpoint that refuses every other document, drops one in 75 of those that it
 * accepts, and passes the rest on to a port as lines.
 */
final class HalfRefusingBulkServer implements AutoCloseable {
  private static final String ACCEPTED = "{\"create\":{\"status\":201}}";
  private static final String REFUSED =
      "{\"create\":{\"status\":400,\"error\":{\"type\":\"mapper_parsing_exception\",\"reason\":\"no\"}}}";

  private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final int forwardPort = Ports.free();
  private long documents;

  HalfRefusingBulkServer() throws IOException {
    server.createContext("/", this::answer);
    server.start();
  }

  /** The flags that send to it and verify what it passes on. */
  String flags() {
    return " --target http://127.0.0.1:%d/logs/_bulk --verify tcp://127.0.0.1:%d --drain 2s"
        .formatted(server.getAddress().getPort(), forwardPort);
  }

  private void answer(HttpExchange exchange) throws IOException {
    List<String> lines =
        new String(exchange.getRequestBody().readAllBytes(), UTF_8).lines().toList();
    StringJoiner items = new StringJoiner(",", "{\"errors\":true,\"items\":[", "]}");
    StringBuilder passed = new StringBuilder();
    for (int i = 1; i < lines.size(); i += 2) {
      boolean marker = lines.get(i).matches(".*\\blcm.*");
      long number = marker ? 3 : documents++;
      items.add(number % 2 == 0 ? REFUSED : ACCEPTED);
      if (number % 2 == 1 && number % 150 != 1) {
        passed.append(lines.get(i)).append('\n');
      }
    }
    try (Socket sink = new Socket("127.0.0.1", forwardPort)) {
      sink.getOutputStream().write(passed.toString().getBytes(UTF_8));
    }
    byte[] body = items.toString().getBytes(UTF_8);
    exchange.sendResponseHeaders(200, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
