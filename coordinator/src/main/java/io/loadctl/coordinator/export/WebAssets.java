package io.loadctl.coordinator.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.regex.Pattern;

/** The scripts and styles that the report file and the dashboard share, by their path in a URL. */
public final class WebAssets {
  private static final String OURS = "/io/loadctl/web/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
  private static final Pattern OWN_NAME = Pattern.compile("(view|dashboard)/[a-z-]+\\.[a-z]+");

  private WebAssets() {}

  public static Optional<String> find(String name) {
    return switch (name) {
      case "uplot.js" -> read(UPLOT + "dist/uPlot.iife.min.js").map(js -> licence() + js);
      case "uplot.css" -> read(UPLOT + "dist/uPlot.min.css");
      default -> OWN_NAME.matcher(name).matches() ? read(OURS + name) : Optional.empty();
    };
  }

  static String get(String name) {
    return find(name).orElseThrow(() -> new IllegalStateException(name + " is not in the jar"));
  }

  /** uPlot's licence asks that every copy carries it. */
  private static String licence() {
    return "/*! uPlot\n" + read(UPLOT + "LICENSE").orElseThrow() + "\n*/\n";
  }

  private static Optional<String> read(String resource) {
    try (InputStream in = WebAssets.class.getResourceAsStream(resource)) {
      // A browser hashes a script after it has made its line ends uniform.
      return in == null
          ? Optional.empty()
          : Optional.of(new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
