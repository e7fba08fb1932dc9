package io.loadctl.coordinator.metrics;

import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.LiveDelivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.delivery.Latencies;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The live figures of each place, by the name of its run. A series lasts as long as a run of that
 * name does, and its counters never fall: a new leader may know a second less than the old one.
 */
final class PlaceMetrics {
  private record Counter(String name, String help, ToDoubleFunction<Delivery> of) {}

  private static final List<Counter> COUNTERS =
      List.of(
          new Counter(
              "expected",
              "Messages that were sent, and that the place is to get.",
              place -> (double) place.getLive().getExpected()),
          new Counter(
              "received",
              "Those that were seen there, each once.",
              place -> (double) place.getLive().getReceived()),
          new Counter(
              "overdue",
              "Those that had not been seen when --overdue had passed.",
              place -> (double) (place.getLive().getOverdue() + place.getLive().getLate())),
          new Counter(
              "late",
              "Overdue messages that arrived after all.",
              place -> (double) place.getLive().getLate()),
          new Counter(
              "duplicates",
              "Arrivals after a message's first.",
              place -> (double) place.getLive().getDuplicates()),
          new Counter(
              "unwanted",
              "Arrivals that the place was not to get.",
              place -> (double) place.getUnwanted()));

  /** In an array of values, the latencies' sum and then their buckets follow the counters. */
  private static final int LATENCY_SUM = COUNTERS.size();

  private record PlaceOfRun(String runId, Labels labels) {}

  private final Instant since;
  private Map<PlaceOfRun, double[]> highest = Map.of();
  private Map<Labels, double[]> sums = Map.of();
  private Map<Labels, List<LiveDelivery>> latest = Map.of();

  /** The counters start from 0 at {@code since}. */
  PlaceMetrics(Instant since) {
    this.since = since;
  }

  /** Takes in every run that the fleet knows now. */
  void update(List<RunReport> runs) {
    Map<PlaceOfRun, double[]> highestBefore = highest;
    Map<Labels, double[]> sumsBefore = sums;
    highest = new HashMap<>();
    sums = new HashMap<>();
    latest = new HashMap<>();
    for (RunReport run : runs.stream().filter(each -> !Runs.isOver(each)).toList()) {
      boolean older = Instant.parse(run.getStartedAt()).isBefore(since);
      for (Delivery place : PlaceRows.of(run).stream().filter(Delivery::hasLive).toList()) {
        Labels labels = Labels.of("run", run.getName(), "place", PlaceRows.name(place));
        PlaceOfRun key = new PlaceOfRun(run.getId(), labels);
        double[] now = values(place);
        // What an older run did before we first saw it would look like a burst after a restart.
        double[] high = highestBefore.getOrDefault(key, older ? now : new double[now.length]);
        double[] sum =
            sums.computeIfAbsent(
                labels, unused -> sumsBefore.getOrDefault(labels, new double[now.length]));
        for (int i = 0; i < now.length; i++) {
          sum[i] += Math.max(0, now[i] - high[i]);
          high[i] = Math.max(high[i], now[i]);
        }
        highest.put(key, high);
        latest.computeIfAbsent(labels, unused -> new ArrayList<>()).add(place.getLive());
      }
    }
  }

  private static double[] values(Delivery place) {
    return Stream.of(
            COUNTERS.stream().mapToDouble(counter -> counter.of.applyAsDouble(place)),
            DoubleStream.of(place.getLive().getLatencySumS()),
            place.getLive().getLatencyBucketsList().stream().mapToDouble(Long::doubleValue))
        .flatMapToDouble(part -> part)
        .toArray();
  }

  List<MetricSnapshot> gauges() {
    return List.of(
        gauge(
            "observed",
            "1 while the place's observers are there and reading.",
            runs -> runs.stream().allMatch(LiveDelivery::getObserved) ? 1 : 0),
        gauge(
            "overdue_now",
            "Overdue messages that have still not arrived.",
            runs -> (double) runs.stream().mapToLong(LiveDelivery::getOverdue).sum()),
        gauge(
            "unconfirmed_now",
            "Messages that have not been seen, where the observer may be the cause.",
            runs -> (double) runs.stream().mapToLong(LiveDelivery::getUnconfirmed).sum()));
  }

  private MetricSnapshot gauge(String name, String help, ToDoubleFunction<List<LiveDelivery>> of) {
    Map<Labels, Double> values = new HashMap<>();
    latest.forEach((labels, runs) -> values.put(labels, of.applyAsDouble(runs)));
    return FleetMetrics.gauge("place_" + name, help, values);
  }

  List<MetricSnapshot> counters() {
    List<MetricSnapshot> metrics = new ArrayList<>(List.of(latency()));
    for (Counter counter : COUNTERS) {
      CounterSnapshot.Builder metric =
          CounterSnapshot.builder().name("loadctl_place_" + counter.name).help(counter.help);
      sums.forEach(
          (labels, sum) ->
              metric.dataPoint(
                  CounterDataPointSnapshot.builder()
                      .labels(labels)
                      .value(sum[COUNTERS.indexOf(counter)])
                      .build()));
      metrics.add(metric.build());
    }
    return metrics;
  }

  private MetricSnapshot latency() {
    List<Double> bounds = new ArrayList<>(Latencies.BUCKET_SECONDS);
    bounds.add(Double.POSITIVE_INFINITY);
    HistogramSnapshot.Builder metric =
        HistogramSnapshot.builder()
            .name("loadctl_place_latency_seconds")
            .help("Time from when a message was due until it was seen; in a store, of markers.");
    sums.forEach(
        (labels, sum) -> {
          List<Long> counts =
              Arrays.stream(sum).skip(LATENCY_SUM + 1).mapToObj(count -> (long) count).toList();
          metric.dataPoint(
              HistogramDataPointSnapshot.builder()
                  .labels(labels)
                  .sum(sum[LATENCY_SUM])
                  .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, counts))
                  .build());
        });
    return metric.build();
  }
}
