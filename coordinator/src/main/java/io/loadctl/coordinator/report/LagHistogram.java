package io.loadctl.coordinator.report;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.traffic.delivery.Latencies;
import java.util.Optional;
import org.HdrHistogram.Histogram;

/** Merges the holders' histograms of lag, since percentiles cannot be averaged. */
final class LagHistogram {
  private final Histogram all = new Histogram(2);

  /** Adds one holder's histogram and gives its own percentiles, if it has any. */
  Optional<Percentiles> add(ByteString compressedMicros) {
    if (compressedMicros.isEmpty()) {
      return Optional.empty();
    }
    Histogram one = new Histogram(2);
    try {
      Latencies.add(one, compressedMicros);
    } catch (RuntimeException e) {
      // Lag that cannot be read is absent; the holder's counts are still good.
      return Optional.empty();
    }
    all.add(one);
    return percentiles(one);
  }

  Optional<Percentiles> merged() {
    return percentiles(all);
  }

  private static Optional<Percentiles> percentiles(Histogram micros) {
    return micros.getTotalCount() == 0 ? Optional.empty() : Optional.of(Latencies.millis(micros));
  }
}
