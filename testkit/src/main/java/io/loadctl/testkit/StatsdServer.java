package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Etsy's statsd on loopback, with a backend that appends each flush to a file. */
public final class StatsdServer implements AutoCloseable {
  private static final String BACKEND =
      """
      exports.init = (started, config, events) => {
        events.on('flush', (time, {counters, gauges, timers}) => require('fs')
            .appendFileSync(config.flushes, JSON.stringify({counters, gauges, timers}) + '\\n'));
        return true;
      };
      """;
  private static final String CONFIG =
      """
      { address: '127.0.0.1', port: %d, mgmt_address: '127.0.0.1', mgmt_port: %d,
        flushInterval: 200, deleteIdleStats: true, backends: ['%s'], flushes: '%s' }
      """;

  private final Child process;
  private final Path flushes;

  /** All flushes so far: the sum of each counter, each gauge's last value, each timer's values. */
  public record Metrics(
      Map<String, Long> counters, Map<String, Double> gauges, Map<String, List<Double>> timers) {}

  private StatsdServer(Child process, Path flushes) {
    this.process = process;
    this.flushes = flushes;
  }

  public static StatsdServer start(Path directory, int port) {
    String node = Programs.require("node").toString();
    Path statsd =
        Programs.requireFile(
            Programs.toolsDirectory().resolve("statsd/node_modules/statsd/stats.js"));
    Path flushes = directory.resolve("statsd-flushes.json");
    Path config = directory.resolve("statsd-config.js");
    try {
      Path backend = Files.writeString(directory.resolve("statsd-backend.js"), BACKEND);
      Files.writeString(config, CONFIG.formatted(port, Ports.free(), backend, flushes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Child process = Child.start(List.of(node, statsd.toString(), config.toString()));
    try {
      await().atMost(Child.PATIENCE).until(() -> Files.exists(flushes) || !process.isAlive());
      return new StatsdServer(process.awaitOutput("server is up"), flushes);
    } catch (RuntimeException | AssertionError e) {
      process.close();
      throw e;
    }
  }

  public Metrics awaitMetrics(Predicate<Metrics> wanted) {
    return await()
        .atMost(Child.PATIENCE)
        .pollInterval(Duration.ofMillis(100))
        .until(this::metrics, wanted);
  }

  private Metrics metrics() {
    Metrics all = new Metrics(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
    for (JsonNode flush : JsonLines.read(flushes)) {
      for (Map.Entry<String, JsonNode> counter : flush.path("counters").properties()) {
        all.counters.merge(counter.getKey(), counter.getValue().asLong(), Long::sum);
      }
      for (Map.Entry<String, JsonNode> gauge : flush.path("gauges").properties()) {
        all.gauges.put(gauge.getKey(), gauge.getValue().asDouble());
      }
      for (Map.Entry<String, JsonNode> timer : flush.path("timers").properties()) {
        List<Double> values = all.timers.computeIfAbsent(timer.getKey(), name -> new ArrayList<>());
        timer.getValue().forEach(value -> values.add(value.asDouble()));
      }
    }
    return all;
  }

  @Override
  public void close() {
    process.close();
  }
}
