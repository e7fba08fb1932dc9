package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.profile.Profile;

/** Marks the totals that are only lower bounds. */
final class LedgerBounds {
  private LedgerBounds() {}

  /**
   * At the rate max with no fixed count, nothing says what a lost agent sent after its last report.
   */
  static void addTo(RunReport.Builder report, RunRecord run, Plan plan) {
    boolean lost =
        run.getHoldersList().stream()
            .anyMatch(holder -> holder.hasLoss() && holder.getLoss().getUntilNanos() > 0);
    for (int stream = 0; stream < plan.streams(); stream++) {
      Profile profile = plan.profile(stream);
      boolean fixed =
          profile.total() != Profile.ENDLESS && profile.durationNanos() == Profile.ENDLESS;
      if (run.getOutdated() || (lost && !profile.isPaced() && !fixed)) {
        report.getStreamsBuilder(stream).getTotalsBuilder().setAtLeast(true);
        report.getTotalsBuilder().setAtLeast(true);
      }
    }
  }
}
