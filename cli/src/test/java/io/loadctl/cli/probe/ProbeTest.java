package io.loadctl.cli.probe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.observer.metrics.ProbeMetrics;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Prometheus;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Settings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real markers over loopback. The search is a real listener, or one that follows a script. */
class ProbeTest {
  private static final Duration POLL = Duration.ofMillis(1);
  private static final SearchException BUSY = new SearchException("HTTP 503", false);

  private final String address = "tcp://127.0.0.1:" + Ports.free();
  private final RunSpec spec = spec(address);
  private final AtomicInteger sent = new AtomicInteger();

  @Test
  void aMarkerThatArrivesIsFound() throws Exception {
    try (Finder listener = Finder.open(spec, FileSource.NONE)) {
      Sample sample = take(listener, Child.PATIENCE);

      assertThat(sample.result()).isEqualTo(Sample.Result.FOUND);
      assertThat(sample.exitCode()).isZero();
    }
  }

  @Test
  void aMarkerThatDoesNotArriveIsMissing() throws Exception {
    Sample sample = takeWith(patience -> false, POLL);

    assertThat(sample.exitCode()).isEqualTo(3);
    assertThat(sample.text()).startsWith("not found within 1ms");
    assertThat(json(sample).has("measured_ms")).isFalse();
  }

  @Test
  void aMarkerIsNotCalledMissingIfTheLastSearchFailed() throws Exception {
    Sample sample =
        takeWith(
            patience -> {
              throw BUSY;
            },
            POLL);

    assertThat(sample.result()).isEqualTo(Sample.Result.SEARCH_FAILED);
    assertThat(sample.exitCode()).isOne();
    assertThat(json(sample).get("error").asText()).isEqualTo("HTTP 503");
  }

  @Test
  void searchesThatFailBeforeOneSucceedsAreCounted() throws Exception {
    AtomicInteger looks = new AtomicInteger();
    Sample sample =
        takeWith(
            patience -> {
              if (looks.incrementAndGet() <= 3) {
                throw BUSY;
              }
              return true;
            },
            Child.PATIENCE);

    assertThat(sample.result()).isEqualTo(Sample.Result.FOUND);
    assertThat(sample.searchErrors()).isEqualTo(3);
  }

  @Test
  void nothingIsSentIfTheSearchCanNeverWork() throws Exception {
    Sample sample =
        takeWith(
            patience -> {
              throw new SearchException("HTTP 401", true);
            },
            Child.PATIENCE);

    assertThat(sample.text()).isEqualTo("error: HTTP 401");
    assertThat(sent).hasValue(0);
  }

  @Test
  void aTargetThatRefusesTheConnectionIsNamed() throws Exception {
    Sample sample = take(new Finder(POLL, id -> patience -> false, () -> {}), Child.PATIENCE);

    assertThat(sample.result()).isEqualTo(Sample.Result.SEND_FAILED);
    assertThat(sample.exitCode()).isOne();
    assertThat(sample.text()).startsWith("error: cannot send to " + address);
  }

  @Test
  void laterProbesAreSentAndFoundWhileEarlierOnesAreMissing() throws Exception {
    AtomicInteger begun = new AtomicInteger();
    BlockingQueue<Sample> samples = new LinkedBlockingQueue<>();
    ProbeMetrics metrics = new ProbeMetrics();
    ExecutorService thread = Executors.newSingleThreadExecutor();
    try (Finder listener = Finder.open(spec, FileSource.NONE);
        MarkerSender sender = new MarkerSender(spec, FileSource.NONE);
        MetricsServer server =
            MetricsServer.start(new InetSocketAddress("127.0.0.1", 0), metrics, () -> true)) {
      Finder missesThree =
          new Finder(
              POLL,
              id ->
                  begun.incrementAndGet() <= 3 ? patience -> false : listener.searches().apply(id),
              () -> {});
      Probe probe = new Probe(sender, missesThree, Duration.ofHours(1), () -> {});
      thread.submit(
          () -> {
            new ProbeSeries(probe, metrics, samples::add).run(Duration.ofMillis(50));
            return null;
          });

      assertThat(samples.poll(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS).result())
          .isEqualTo(Sample.Result.FOUND);
      Map<String, Double> counted = Prometheus.scrape(server.address().getPort()).samples();
      assertThat(counted.get("loadctl_probe_attempts_total"))
          .isGreaterThanOrEqualTo(counted.get("loadctl_probe_missing_total") + 4);
      thread.shutdownNow();
      assertThat(thread.awaitTermination(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    }
  }

  @Test
  void eachIntervalHasOneProbeAndTheyFallOnEveryPartOfIt() {
    Random random = new Random(1);
    int[] byTenth = new int[10];
    long at = 0;
    for (int interval = 1; interval <= 10_000; interval++) {
      at = ProbeSeries.nextNanos(at, 1_000, random);
      assertThat(at / 1_000).isEqualTo(interval);
      byTenth[(int) (at % 1_000 / 100)]++;
    }

    assertThat(Arrays.stream(byTenth)).allMatch(count -> count > 900 && count < 1_100);
  }

  @Test
  void aProbeCannotLookInAFleet() {
    RunSpec inFleet = spec.toBuilder().setVerify(0, "fleet").build();

    assertThatThrownBy(() -> Finder.open(inFleet, FileSource.NONE))
        .hasMessageContaining("a probe has no fleet");
  }

  @ParameterizedTest
  @CsvSource({"250, 200", "50, 0", "20, 0"})
  void theAdjustedTimeIsHalfAPollShorterAndNeverNegative(long measured, double adjusted)
      throws IOException {
    Sample sample =
        new Sample(
            "id",
            Instant.EPOCH,
            Sample.Result.FOUND,
            Duration.ofMillis(measured),
            Duration.ofMillis(100),
            0,
            "");

    assertThat(json(sample).get("measured_ms").asDouble()).isEqualTo(measured);
    assertThat(json(sample).get("adjusted_ms").asDouble()).isEqualTo(adjusted);
  }

  /** The listener is only there to take the marker. */
  private Sample takeWith(Finder.MarkerSearch search, Duration timeout) throws Exception {
    try (Finder listener = Finder.open(spec, FileSource.NONE)) {
      return take(new Finder(listener.poll(), id -> search, () -> {}), timeout);
    }
  }

  private Sample take(Finder finder, Duration timeout) throws InterruptedException {
    try (MarkerSender sender = new MarkerSender(spec, FileSource.NONE)) {
      return new Probe(sender, finder, timeout, sent::incrementAndGet).take();
    }
  }

  private static RunSpec spec(String address) {
    Settings settings =
        new Settings().add("target", address).add("verify", address).add("format", "rfc5424");
    return UnresolvedRun.of(settings).resolve();
  }

  private static JsonNode json(Sample sample) throws IOException {
    return new ObjectMapper().readTree(sample.json());
  }
}
