package io.loadctl.agent.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.proto.process.DaemonThreads;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;

/** Serves {@code /metrics}, {@code /healthz} and {@code /readyz}, which need no token. */
public final class MetricsServer implements AutoCloseable {
  private static final String TEXT = "text/plain; charset=utf-8";

  private final HttpServer server;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(DaemonThreads.factory("metrics"));
  private final PrometheusRegistry registry = new PrometheusRegistry();
  private final BooleanSupplier ready;

  /** A set of metrics to serve. */
  public interface Source {
    void register(PrometheusRegistry registry);
  }

  private MetricsServer(HttpServer server, BooleanSupplier ready) {
    this.server = server;
    this.ready = ready;
  }

  /** {@code ready} and the source's callbacks are called on the server's threads. */
  public static MetricsServer start(InetSocketAddress address, Source source, BooleanSupplier ready)
      throws IOException {
    // The JDK's server has no other way to bound how long, and how many, clients hold a thread.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "30");
    System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "256");
    MetricsServer metrics;
    try {
      metrics = new MetricsServer(HttpServer.create(address, 0), ready);
    } catch (IOException e) {
      String where = address.getHostString() + ":" + address.getPort();
      throw new IOException("cannot serve HTTP on " + where + ": " + e.getMessage(), e);
    }
    source.register(metrics.registry);
    metrics.server.createContext("/", metrics::answer);
    metrics.server.setExecutor(metrics.threads);
    metrics.server.start();
    return metrics;
  }

  public InetSocketAddress address() {
    return server.getAddress();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      switch (exchange.getRequestURI().getPath()) {
        case "/metrics" -> {
          ByteArrayOutputStream text = new ByteArrayOutputStream();
          PrometheusTextFormatWriter.create().write(text, registry.scrape());
          send(exchange, 200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toString(UTF_8));
        }
        case "/healthz" -> send(exchange, 200, TEXT, "ok\n");
        case "/readyz" -> {
          boolean yes = ready.getAsBoolean();
          send(exchange, yes ? 200 : 503, TEXT, yes ? "ready\n" : "not ready\n");
        }
        default -> send(exchange, 404, TEXT, "try /metrics, /healthz or /readyz\n");
      }
    }
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    byte[] body = exchange.getRequestMethod().equals("HEAD") ? new byte[0] : text.getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    exchange.getResponseBody().write(body);
  }
}
