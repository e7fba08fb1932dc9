package io.loadctl.coordinator.report;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.ledger.Ledger;
import io.loadctl.traffic.profile.Profile;
import java.util.List;

/** The sums that make {@code planned = sent + failed + skipped + unknown}. */
final class LedgerRows {
  private LedgerRows() {}

  /** One holder's account of one stream. What a lost holder held and never reported is unknown. */
  static Totals of(HolderRecord holder, int stream) {
    HolderReport report = holder.getReport();
    Ledger reported =
        stream < report.getStreamsCount() ? Ledger.of(report.getStreams(stream)) : Ledger.ZERO;
    Totals.Builder totals = reported.toTotals().toBuilder();
    if (holder.hasLoss()) {
      long settled = reported.planned() - reported.unsettled();
      long held = Math.max(holder.getLoss().getHeld(stream), Math.max(settled, reported.planned()));
      totals.setPlanned(held).setUnknown(reported.unknown() + held - settled);
    }
    return totals.build();
  }

  /** How much of a stream's plan nobody held, in a run that has ended. */
  static long unassigned(RunRecord run, Plan plan, int stream, long held) {
    Profile profile = plan.profile(stream);
    if (!run.hasStartNanos() || !plan.isShared(stream)) {
      return 0;
    }
    long due;
    if (profile.isPaced()) {
      due = run.hasStopNanos() ? profile.dueBefore(run.getStopNanos()) : profile.total();
    } else {
      // At the rate max only a count that nothing else cut short was promised.
      due = run.hasStopNanos() || profile.durationNanos() != Profile.ENDLESS ? 0 : profile.total();
    }
    return due == Profile.ENDLESS ? 0 : Math.max(0, due - held);
  }

  static Totals sum(List<Totals> parts) {
    return parts.stream().map(Ledger::of).reduce(Ledger.ZERO, Ledger::plus).toTotals();
  }
}
