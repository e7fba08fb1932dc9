package io.loadctl.observer;

import io.loadctl.traffic.stamp.StampScanner;
import java.util.Arrays;

/**
 * One message as it arrived, with another text than it was sent with. It never leaves the process.
 *
 * @param arrived all of it, or of a long one what surrounds its stamp
 * @param stampAt where its stamp begins in that
 * @param dueNanos since 1970, to the microsecond
 * @param startNanos when its run began
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ChangedText(
    byte[] arrived,
    int stampAt,
    int holder,
    int sender,
    long sequence,
    long dueNanos,
    long startNanos) {
  private static final int BYTES_ON_EACH_SIDE = 32 << 10;

  static ChangedText of(
      byte[] bytes, int from, int to, StampScanner stamp, long nowNanos, long startNanos) {
    int first = Math.max(from, stamp.start() - BYTES_ON_EACH_SIDE);
    return new ChangedText(
        Arrays.copyOfRange(bytes, first, Math.min(to, stamp.start() + BYTES_ON_EACH_SIDE)),
        stamp.start() - first,
        stamp.holder(),
        stamp.sender(),
        stamp.sequence(),
        stamp.dueMicros(nowNanos / 1_000) * 1_000,
        startNanos);
  }
}
