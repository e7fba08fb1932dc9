package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.SenderLedger;

/** What a run tells its observation of a holder, for tests that have no run. */
public final class Holders {
  private Holders() {}

  /** Holder 0 on agent-1, with a ledger that has all its deltas. */
  public static Observation.Holder only(SenderLedger ledger, boolean ended) {
    ReportedStamps stamps = new ReportedStamps(0);
    stamps.take(ledger, ledger, "agent-1");
    HolderReport report = HolderReport.newBuilder().setSenders(ledger).build();
    return new Observation.Holder(0, "agent-1", ended, false, 0, 0, stamps.at(report));
  }
}
