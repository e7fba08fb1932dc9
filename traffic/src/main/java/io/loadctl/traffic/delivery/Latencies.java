package io.loadctl.traffic.delivery;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.Percentiles;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.zip.DataFormatException;
import org.HdrHistogram.Histogram;

/** Histograms of microseconds from due to seen, as they travel and as reports show them. */
public final class Latencies {
  /** The upper bounds of the buckets in which metrics count latencies. */
  public static final List<Double> BUCKET_SECONDS =
      List.of(0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0);

  private Latencies() {}

  public static ByteString encode(Histogram micros) {
    if (micros.getTotalCount() == 0) {
      return ByteString.EMPTY;
    }
    ByteBuffer buffer = ByteBuffer.allocate(micros.getNeededByteBufferCapacity());
    int size = micros.encodeIntoCompressedByteBuffer(buffer, 1);
    return ByteString.copyFrom(buffer.array(), 0, size);
  }

  /** Adds what {@link #encode} gave to a histogram that resizes itself. */
  public static void add(Histogram sum, ByteString encoded) {
    if (encoded.isEmpty()) {
      return;
    }
    try {
      sum.add(Histogram.decodeFromCompressedByteBuffer(ByteBuffer.wrap(encoded.toByteArray()), 0));
    } catch (DataFormatException e) {
      throw new IllegalArgumentException("a histogram is malformed", e);
    }
  }

  public static Percentiles millis(Histogram micros) {
    return Percentiles.newBuilder()
        .setP50(micros.getValueAtPercentile(50) / 1e3)
        .setP90(micros.getValueAtPercentile(90) / 1e3)
        .setP99(micros.getValueAtPercentile(99) / 1e3)
        .setP999(micros.getValueAtPercentile(99.9) / 1e3)
        .setMax(micros.getMaxValue() / 1e3)
        .build();
  }

  /** Combines two sets, percentile by percentile. */
  public static Percentiles combine(Percentiles one, Percentiles other, DoubleBinaryOperator how) {
    return Percentiles.newBuilder()
        .setP50(how.applyAsDouble(one.getP50(), other.getP50()))
        .setP90(how.applyAsDouble(one.getP90(), other.getP90()))
        .setP99(how.applyAsDouble(one.getP99(), other.getP99()))
        .setP999(how.applyAsDouble(one.getP999(), other.getP999()))
        .setMax(how.applyAsDouble(one.getMax(), other.getMax()))
        .build();
  }
}
