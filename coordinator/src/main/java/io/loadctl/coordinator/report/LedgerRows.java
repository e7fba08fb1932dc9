package io.loadctl.coordinator.report;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.profile.Profile;
import java.util.List;

/** The sums that make {@code planned = sent + failed + skipped + unknown}. */
final class LedgerRows {
  private LedgerRows() {}

  /** One holder's account of one stream. What a lost holder held and never reported is unknown. */
  static Totals of(HolderRecord holder, int stream) {
    HolderReport report = holder.getReport();
    Counters told =
        stream < report.getStreamsCount()
            ? report.getStreams(stream)
            : Counters.getDefaultInstance();
    Totals.Builder totals =
        Totals.newBuilder()
            .setPlanned(told.getPlanned())
            .setSent(told.getSent())
            .setFailed(told.getFailed())
            .setSkipped(told.getSkipped())
            .setBytes(told.getBytes());
    if (holder.hasLoss()) {
      long settled = told.getSent() + told.getFailed() + told.getSkipped();
      long held = Math.max(holder.getLoss().getHeld(stream), Math.max(settled, told.getPlanned()));
      totals.setPlanned(held).setUnknown(held - settled);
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
    Totals.Builder sum = Totals.newBuilder();
    for (Totals part : parts) {
      sum.setPlanned(sum.getPlanned() + part.getPlanned())
          .setSent(sum.getSent() + part.getSent())
          .setFailed(sum.getFailed() + part.getFailed())
          .setSkipped(sum.getSkipped() + part.getSkipped())
          .setUnknown(sum.getUnknown() + part.getUnknown())
          .setBytes(sum.getBytes() + part.getBytes());
    }
    return sum.build();
  }

  static Counters add(Counters to, Counters other, int times) {
    return Counters.newBuilder()
        .setPlanned(to.getPlanned() + times * other.getPlanned())
        .setSent(to.getSent() + times * other.getSent())
        .setFailed(to.getFailed() + times * other.getFailed())
        .setSkipped(to.getSkipped() + times * other.getSkipped())
        .setBytes(to.getBytes() + times * other.getBytes())
        .build();
  }

  static Counters counters(Totals totals) {
    return Counters.newBuilder()
        .setPlanned(totals.getPlanned())
        .setSent(totals.getSent())
        .setFailed(totals.getFailed())
        .setSkipped(totals.getSkipped())
        .setBytes(totals.getBytes())
        .build();
  }
}
