package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Counters;

/** The ledger's columns, while they are being added up. */
final class LedgerSums {
  long planned;
  long sent;
  long failed;
  long skipped;
  long bytes;
  long maxLagMicros;

  void add(LedgerSums other) {
    planned += other.planned;
    sent += other.sent;
    failed += other.failed;
    skipped += other.skipped;
    bytes += other.bytes;
    maxLagMicros = Math.max(maxLagMicros, other.maxLagMicros);
  }

  boolean isEmpty() {
    return planned == 0 && sent == 0 && failed == 0 && skipped == 0;
  }

  Counters toProto() {
    return Counters.newBuilder()
        .setPlanned(planned)
        .setSent(sent)
        .setFailed(failed)
        .setSkipped(skipped)
        .setBytes(bytes)
        .build();
  }
}
