package io.loadctl.coordinator.report;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.Percentiles;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.zip.DataFormatException;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Merges the holders' histograms of lag, since percentiles cannot be averaged. */
final class LagHistogram {
  private @Nullable Histogram all;

  /** Adds one holder's histogram and gives its own percentiles, if it has any. */
  Optional<Percentiles> add(ByteString compressedMicros) {
    if (compressedMicros.isEmpty()) {
      return Optional.empty();
    }
    Histogram one;
    try {
      one =
          Histogram.decodeFromCompressedByteBuffer(
              ByteBuffer.wrap(compressedMicros.toByteArray()), 0);
    } catch (DataFormatException | RuntimeException e) {
      // Lag that cannot be read is absent; the holder's counts are still good.
      return Optional.empty();
    }
    if (all == null) {
      all = new Histogram(one.getNumberOfSignificantValueDigits());
    }
    all.add(one);
    return percentiles(one);
  }

  Optional<Percentiles> merged() {
    return Optional.ofNullable(all).flatMap(LagHistogram::percentiles);
  }

  private static Optional<Percentiles> percentiles(Histogram micros) {
    if (micros.getTotalCount() == 0) {
      return Optional.empty();
    }
    return Optional.of(
        Percentiles.newBuilder()
            .setP50(micros.getValueAtPercentile(50) / 1e3)
            .setP90(micros.getValueAtPercentile(90) / 1e3)
            .setP99(micros.getValueAtPercentile(99) / 1e3)
            .setP999(micros.getValueAtPercentile(99.9) / 1e3)
            .setMax(micros.getMaxValue() / 1e3)
            .build());
  }
}
