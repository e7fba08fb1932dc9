package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** The JDK's HTTP server on loopback. It keeps each request, and answers as a test says. */
public final class ScriptedHttp implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Request> requests = new CopyOnWriteArrayList<>();

  /** {@code uri} is the path with its query, and {@code body} has a character for each byte. */
  public record Request(String uri, Map<String, List<String>> headers, String body) {}

  public record Reply(int status, String text) {
    public static final Reply OK = new Reply(200, "");

    /** Closes the connection without an answer. */
    public static final Reply HANG_UP = new Reply(0, "");
  }

  public ScriptedHttp(Function<Request, Reply> script) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 50);
    server.createContext("/", exchange -> serve(exchange, script));
    server.setExecutor(threads);
    server.start();
  }

  private void serve(HttpExchange exchange, Function<Request, Reply> script) throws IOException {
    try (exchange) {
      Request request =
          new Request(
              exchange.getRequestURI().toString(),
              Map.copyOf(exchange.getRequestHeaders()),
              new String(exchange.getRequestBody().readAllBytes(), ISO_8859_1));
      requests.add(request);
      Reply reply = script.apply(request);
      if (!reply.equals(Reply.HANG_UP)) {
        byte[] text = reply.text().getBytes(UTF_8);
        exchange.sendResponseHeaders(reply.status(), text.length == 0 ? -1 : text.length);
        exchange.getResponseBody().write(text);
      }
    }
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  public List<Request> requests() {
    return List.copyOf(requests);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
