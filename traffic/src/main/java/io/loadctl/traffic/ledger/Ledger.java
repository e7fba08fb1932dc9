package io.loadctl.traffic.ledger;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Totals;

/**
 * What became of some planned messages. Once all are settled, {@code planned = sent + failed +
 * skipped + unknown}.
 *
 * @param bytes of the messages that were sent
 */
public record Ledger(long planned, long sent, long failed, long skipped, long unknown, long bytes) {
  public static final Ledger ZERO = new Ledger(0, 0, 0, 0, 0, 0);

  public static Ledger of(Counters counters) {
    return new Ledger(
        counters.getPlanned(),
        counters.getSent(),
        counters.getFailed(),
        counters.getSkipped(),
        counters.getUnknown(),
        counters.getBytes());
  }

  public static Ledger of(Totals totals) {
    return new Ledger(
        totals.getPlanned(),
        totals.getSent(),
        totals.getFailed(),
        totals.getSkipped(),
        totals.getUnknown(),
        totals.getBytes());
  }

  public Ledger plus(Ledger other) {
    return new Ledger(
        planned + other.planned,
        sent + other.sent,
        failed + other.failed,
        skipped + other.skipped,
        unknown + other.unknown,
        bytes + other.bytes);
  }

  public Ledger minus(Ledger other) {
    return new Ledger(
        planned - other.planned,
        sent - other.sent,
        failed - other.failed,
        skipped - other.skipped,
        unknown - other.unknown,
        bytes - other.bytes);
  }

  /** Planned, and still in a bucket or in flight. */
  public long unsettled() {
    return planned - sent - failed - skipped - unknown;
  }

  public Counters toCounters() {
    return Counters.newBuilder()
        .setPlanned(planned)
        .setSent(sent)
        .setFailed(failed)
        .setSkipped(skipped)
        .setUnknown(unknown)
        .setBytes(bytes)
        .build();
  }

  public Totals toTotals() {
    return Totals.newBuilder()
        .setPlanned(planned)
        .setSent(sent)
        .setFailed(failed)
        .setSkipped(skipped)
        .setUnknown(unknown)
        .setBytes(bytes)
        .build();
  }
}
