package io.loadctl.runtime.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.runtime.http.HttpAnswer;
import io.loadctl.runtime.http.HttpCall;
import io.loadctl.runtime.http.SmallHttpServer;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Serves {@code /metrics}, {@code /healthz} and {@code /readyz}, which need no token. */
public final class MetricsServer implements AutoCloseable {
  private final SmallHttpServer server;
  private final PrometheusRegistry registry = new PrometheusRegistry();
  private final BooleanSupplier ready;

  /** A set of metrics to serve. */
  public interface Source {
    void register(PrometheusRegistry registry);
  }

  private MetricsServer(InetSocketAddress address, Source source, BooleanSupplier ready)
      throws IOException {
    this.ready = ready;
    source.register(registry);
    server = new SmallHttpServer(address, this::answer);
  }

  /** {@code ready} and the source's callbacks are called on the server's threads. */
  public static MetricsServer start(InetSocketAddress address, Source source, BooleanSupplier ready)
      throws IOException {
    return new MetricsServer(address, source, ready);
  }

  public InetSocketAddress address() {
    return server.address();
  }

  @Override
  public void close() {
    server.close();
  }

  private HttpAnswer answer(HttpCall call) {
    return switch (call.path()) {
      case "/metrics" ->
          new HttpAnswer(
              200, Map.of("Content-Type", PrometheusTextFormatWriter.CONTENT_TYPE), scrape());
      case "/readyz" ->
          ready.getAsBoolean() ? HttpAnswer.text(200, "ready") : HttpAnswer.text(503, "not ready");
      default -> HttpAnswer.text(404, "try /metrics, /healthz or /readyz");
    };
  }

  private String scrape() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      PrometheusTextFormatWriter.create().write(text, registry.scrape());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString(UTF_8);
  }
}
