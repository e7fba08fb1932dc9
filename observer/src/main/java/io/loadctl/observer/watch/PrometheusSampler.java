package io.loadctl.observer.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.proto.v1.Series;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.series.Merge;
import io.loadctl.traffic.series.SeriesKeys;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import io.loadctl.traffic.watch.SeriesName;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Reads chosen series from an address that serves Prometheus's text format. */
final class PrometheusSampler implements Sampler {
  private static final int TIMEOUT_MILLIS = 2000;
  private static final int MAX_BYTES = 16 << 20;

  private final WatchTarget.Prometheus watch;
  private final AllowList allowed;
  private final boolean namesInstance;
  private final int most;
  private final Consumer<String> notes;
  private final Set<SeriesName> unseen;
  private final Set<Series> known = new HashSet<>();

  /**
   * @param namesInstance whether to label the series with the address, as the run has another
   * @param most how many series there is room for; those that appear later than that are left out
   * @param notes takes sentences on what is left out
   */
  PrometheusSampler(
      WatchTarget.Prometheus watch,
      AllowList allowed,
      boolean namesInstance,
      int most,
      Consumer<String> notes) {
    this.notes = notes;
    this.unseen = new LinkedHashSet<>(watch.wanted());
    this.watch = watch;
    this.allowed = allowed;
    this.namesInstance = namesInstance;
    this.most = most;
  }

  /** Reads it once, so that a wrong address or name shows before any load. */
  void check() throws IOException {
    Map<SeriesName, Double> found = scrape();
    if (found.size() > most) {
      throw new IOException(
          "it has %d such series, and there is room for %d; choose some by label, like name{queue=\"main\"}"
              .formatted(found.size(), most));
    }
    for (SeriesName wanted : watch.wanted()) {
      if (found.keySet().stream().noneMatch(wanted::selects)) {
        // Many exporters show a counter only once it has counted something.
        LoggerFactory.getLogger(PrometheusSampler.class)
            .warn("{} has no series {} yet", watch.address(), wanted.name());
      }
    }
    try {
      found.keySet().forEach(name -> SeriesKeys.of(series(name)));
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public long periodMillis() {
    return 1000;
  }

  @Override
  public void sample(long elapsedNanos, Output output) {
    try {
      scrape()
          .forEach(
              (name, value) -> {
                Series series = series(name);
                unseen.removeIf(wanted -> wanted.selects(name));
                if (value.isNaN()) {
                  notes.accept(
                      "the watched series "
                          + SeriesKeys.of(series)
                          + " was NaN or infinite, and has no value for those seconds");
                } else if (known.contains(series) || (known.size() < most && known.add(series))) {
                  output.add(series, TimeUnit.NANOSECONDS.toSeconds(elapsedNanos), value);
                } else {
                  notes.accept(
                      "more series appeared at %s than the %d that there is room for; the rest are left out"
                          .formatted(watch.address().authority(), most));
                }
              });
    } catch (IOException e) {
      // The server is down, as it is in a drill, and this second stays a gap.
    }
  }

  @Override
  public void finish(long elapsedNanos, Output output) {
    sample(elapsedNanos, output);
    unseen.forEach(
        wanted ->
            notes.accept(
                "the watched series "
                    + wanted.name()
                    + " never appeared at "
                    + watch.address().authority()));
  }

  private Series series(SeriesName name) {
    Series.Builder series =
        Series.newBuilder()
            .setName(name.name())
            .putAllLabels(name.labels())
            .setMerge(Merge.MAX.word());
    if (name.name().endsWith("_bytes")) {
      series.setUnit("bytes");
    }
    if (namesInstance) {
      series.putLabels("instance", watch.address().authority());
    }
    return series.build();
  }

  /** A value that cannot be added up, such as Inf, is NaN. */
  private Map<SeriesName, Double> scrape() throws IOException {
    Map<SeriesName, Double> values = new LinkedHashMap<>();
    fetch()
        .lines()
        .map(String::strip)
        .filter(line -> watch.wanted().stream().anyMatch(name -> line.startsWith(name.name())))
        .flatMap(line -> SeriesName.parsePrefix(line).stream())
        .filter(line -> watch.wanted().stream().anyMatch(name -> name.selects(line.series())))
        .forEach(
            line -> {
              String value = line.rest().split("\\s", 2)[0];
              boolean number =
                  value.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE]([-+]?\\d{1,2}|-\\d{3}))?");
              values.put(line.series(), number ? Double.parseDouble(value) : Double.NaN);
            });
    return values;
  }

  private String fetch() throws IOException {
    Target address = watch.address();
    allowed.checkEveryAddress(address.host(), address.port());
    HttpURLConnection http;
    try {
      http =
          (HttpURLConnection)
              URI.create(
                      address.scheme().label()
                          + "://"
                          + address.authority()
                          + UrlSecrets.requestPath(address, System::getenv))
                  .toURL()
                  .openConnection(Proxy.NO_PROXY);
    } catch (IllegalArgumentException e) {
      throw new IOException("it is not a URL; percent-encode the special characters in it");
    }
    http.setInstanceFollowRedirects(false);
    http.setConnectTimeout(TIMEOUT_MILLIS);
    http.setReadTimeout(TIMEOUT_MILLIS);
    http.setRequestProperty("Accept", "text/plain; version=0.0.4");
    try {
      if (http.getResponseCode() != HttpURLConnection.HTTP_OK) {
        throw new IOException("it answers " + http.getResponseCode() + "; is the path /metrics?");
      }
      return body(http.getInputStream());
    } finally {
      http.disconnect();
    }
  }

  private static String body(InputStream in) throws IOException {
    long began = System.nanoTime();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 16];
    for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
      body.write(buffer, 0, read);
      if (body.size() > MAX_BYTES
          || System.nanoTime() - began > TimeUnit.MILLISECONDS.toNanos(TIMEOUT_MILLIS)) {
        throw new IOException("its answer is past the limit of 16 MiB or 2 s");
      }
    }
    return body.toString(UTF_8);
  }
}
