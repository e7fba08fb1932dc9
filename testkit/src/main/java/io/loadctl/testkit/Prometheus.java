package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads metrics as Prometheus does, and has its own linter judge them. */
public record Prometheus(String text) {
  public static Prometheus scrape(int port) {
    URI metrics = URI.create("http://127.0.0.1:" + port + "/metrics");
    try (InputStream in = metrics.toURL().openStream()) {
      return new Prometheus(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Every sample, by its name with its labels as they are written. */
  public Map<String, Double> samples() {
    return text.lines()
        .filter(line -> !line.startsWith("#") && !line.isBlank())
        .collect(
            Collectors.toMap(
                line -> line.substring(0, line.lastIndexOf(' ')),
                line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
  }

  /** Fails unless {@code promtool} has nothing to say of the syntax and the names. */
  public Prometheus linted() throws IOException {
    String promtool = Programs.require("promtool").toString();
    try (Child lint = Child.start(new ProcessBuilder(promtool, "check", "metrics"))) {
      lint.stdin().write(text.getBytes(UTF_8));
      Child.Result result = lint.finish();
      if (result.exit() != 0) {
        throw new AssertionError("promtool: " + result.out() + result.err() + "in:\n" + text);
      }
    }
    return this;
  }
}
