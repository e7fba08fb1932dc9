package io.loadctl.observer.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.series.SeriesKeys;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PrometheusSamplerTest {
  @Test
  void whatHasNoValueIsNamedAndNoKeyHasAControlCharacter() throws IOException {
    byte[] page = "lag NaN\nqueue{name=\"a\\nb\033[2J\0\"} 7\n".getBytes(UTF_8);
    HttpServer exporter =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    exporter.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, page.length);
          exchange.getResponseBody().write(page);
          exchange.close();
        });
    exporter.start();
    List<String> notes = new ArrayList<>();
    List<String> samples = new ArrayList<>();
    String address = "127.0.0.1:" + exporter.getAddress().getPort();
    try {
      WatchTarget target = WatchTarget.parse("http://" + address + "/metrics#lag,queue,absent");
      new PrometheusSampler(
              (WatchTarget.Prometheus) target, AllowList.EVERYTHING, false, 9, notes::add)
          .finish(0, (series, second, value) -> samples.add(SeriesKeys.of(series) + " " + value));
    } finally {
      exporter.stop(0);
    }

    assertThat(samples).containsExactly("queue{name=\"a\\nb\\u001b[2J\\u0000\"} 7.0");
    assertThat(notes)
        .containsExactly(
            "the watched series lag was NaN or infinite, and has no value for those seconds",
            "the watched series absent never appeared at " + address);
  }
}
