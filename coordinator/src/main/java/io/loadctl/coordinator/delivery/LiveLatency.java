package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.LiveDelivery;
import io.loadctl.traffic.delivery.Latencies;
import java.time.Duration;
import java.util.Collections;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;

/** Adds what the observers' latencies gain to one place's live figures. */
final class LiveLatency {
  private static final long HALF_OF_RECENT_NANOS = Duration.ofSeconds(30).toNanos();

  private final LiveDelivery.Builder figures;
  private Histogram told = new Histogram(3);
  private Histogram olderHalf = new Histogram(2);
  private Histogram newerHalf = new Histogram(2);
  private long newerSinceNanos;

  LiveLatency(LiveDelivery.Builder figures, long nowNanos) {
    this.figures = figures;
    this.newerSinceNanos = nowNanos;
    int lacking = Latencies.BUCKET_SECONDS.size() + 1 - figures.getLatencyBucketsCount();
    figures.addAllLatencyBuckets(Collections.nCopies(lacking, 0L));
  }

  /**
   * Takes all that the observers have measured since they began.
   *
   * @param counted it has been counted already, as by an earlier leader
   */
  void take(Histogram micros, boolean counted, long nowNanos) {
    if (nowNanos - newerSinceNanos >= HALF_OF_RECENT_NANOS) {
      olderHalf = newerHalf;
      newerHalf = new Histogram(2);
      newerSinceNanos = nowNanos;
    }
    for (HistogramIterationValue each : micros.recordedValues()) {
      long value = each.getValueIteratedTo();
      long before = value > told.getMaxValue() ? 0 : told.getCountAtValue(value);
      if (!counted && each.getCountAtValueIteratedTo() > before) {
        add(micros.medianEquivalentValue(value), each.getCountAtValueIteratedTo() - before);
      }
    }
    told = micros;
    Histogram recent = olderHalf.copy();
    recent.add(newerHalf);
    figures.clearRecentLatencyMs();
    if (recent.getTotalCount() > 0) {
      figures.setRecentLatencyMs(Latencies.millis(recent));
    }
  }

  private void add(long micros, long count) {
    double seconds = micros / 1e6;
    int bucket = (int) Latencies.BUCKET_SECONDS.stream().filter(bound -> bound < seconds).count();
    figures
        .setLatencyBuckets(bucket, figures.getLatencyBuckets(bucket) + count)
        .setLatencySumS(figures.getLatencySumS() + seconds * (double) count);
    newerHalf.recordValueWithCount(micros, count);
  }
}
