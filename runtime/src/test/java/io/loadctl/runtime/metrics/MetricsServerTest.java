package io.loadctl.runtime.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class MetricsServerTest {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);
  private static final MetricsServer.Source NO_METRICS = registry -> {};

  @Test
  void aProcessIsHealthyBeforeItIsReady() throws IOException {
    AtomicBoolean ready = new AtomicBoolean();
    try (MetricsServer server = MetricsServer.start(ANY_PORT, NO_METRICS, ready::get)) {
      assertThat(status(server, "/healthz")).isEqualTo(200);
      assertThat(status(server, "/readyz")).isEqualTo(503);
      ready.set(true);
      assertThat(status(server, "/readyz")).isEqualTo(200);
      assertThat(status(server, "/")).isEqualTo(404);
    }
  }

  @Test
  void aTakenPortIsNamed() throws IOException {
    try (MetricsServer first = MetricsServer.start(ANY_PORT, NO_METRICS, () -> true)) {
      assertThatThrownBy(() -> MetricsServer.start(first.address(), NO_METRICS, () -> true))
          .hasMessageStartingWith("cannot serve HTTP on 127.0.0.1:" + first.address().getPort());
    }
  }

  private static int status(MetricsServer server, String path) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + server.address().getPort() + path);
    return ((HttpURLConnection) uri.toURL().openConnection()).getResponseCode();
  }
}
