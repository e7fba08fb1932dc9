package io.loadctl.protocols.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStream;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.GZIPInputStream;
import org.xerial.snappy.Snappy;

/** The JDK's HTTP server. It gives the scripted responses first, and then asks its handler. */
public final class ScriptedHttpServer implements AutoCloseable {
  /** A request, with its body decompressed. */
  public record Posted(String path, Headers headers, byte[] body) {}

  public record Reply(int status, Map<String, String> headers, byte[] body) {
    public static Reply of(int status, String type, String body) {
      return new Reply(status, Map.of("Content-Type", type), body.getBytes(UTF_8));
    }
  }

  public interface Handler {
    Reply handle(Posted request) throws IOException;
  }

  private final List<Posted> requests = new CopyOnWriteArrayList<>();
  private final Queue<Reply> script = new ConcurrentLinkedQueue<>();
  private final HttpServer server;

  public ScriptedHttpServer(Handler handler) {
    try {
      server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", exchange -> serve(exchange, handler));
    server.start();
  }

  public String url(String scheme) {
    return scheme + "://127.0.0.1:" + server.getAddress().getPort();
  }

  public List<Posted> requests() {
    return requests;
  }

  public void answerNext(Reply reply) {
    script.add(reply);
  }

  private void serve(HttpExchange exchange, Handler handler) throws IOException {
    try (exchange) {
      Posted request =
          new Posted(
              exchange.getRequestURI().toString(), exchange.getRequestHeaders(), body(exchange));
      requests.add(request);
      Reply reply = script.isEmpty() ? handler.handle(request) : script.remove();
      reply.headers().forEach(exchange.getResponseHeaders()::set);
      exchange.sendResponseHeaders(reply.status(), reply.body().length == 0 ? -1 : 0);
      if (reply.body().length > 0) {
        exchange.getResponseBody().write(reply.body());
      }
    }
  }

  private static byte[] body(HttpExchange exchange) throws IOException {
    String encoding = exchange.getRequestHeaders().getFirst("Content-Encoding");
    try (InputStream raw = exchange.getRequestBody()) {
      return switch (Objects.toString(encoding, "")) {
        case "" -> raw.readAllBytes();
        case "gzip" -> new GZIPInputStream(raw).readAllBytes();
        case "zstd" -> new ZstdInputStream(raw).readAllBytes();
        case "snappy" -> Snappy.uncompress(raw.readAllBytes());
        default -> throw new IOException("unknown encoding " + encoding);
      };
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
