package io.loadctl.cli.learn;

import org.HdrHistogram.Histogram;

/** What a sample and a scenario's messages are compared by. Sizes are of records, in bytes. */
public record Measurements(
    double meanBytes, long medianBytes, long p99Bytes, double compressionRatio) {
  /** Takes records one by one. */
  static final class Collector {
    private final Histogram sizes = new Histogram(4);
    private final CompressionGauge gauge = new CompressionGauge();
    private long bytes;

    void add(byte[] record, int length) {
      addSize(length);
      gauge.add(record, length);
    }

    void addSize(int length) {
      sizes.recordValue(length);
      bytes += length;
    }

    long count() {
      return sizes.getTotalCount();
    }

    long bytes() {
      return bytes;
    }

    Measurements finish() {
      return new Measurements(
          (double) bytes / count(),
          sizes.getValueAtPercentile(50),
          sizes.getValueAtPercentile(99),
          gauge.ratio());
    }
  }
}
