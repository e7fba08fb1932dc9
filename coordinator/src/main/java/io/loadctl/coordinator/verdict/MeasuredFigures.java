package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The figures of a whole run or of one of its agents. {@code agent} is empty for the run. */
record MeasuredFigures(
    String agent,
    Totals totals,
    @Nullable Percentiles lag,
    Delivery delivery,
    double plannedS,
    double tookS) {

  static MeasuredFigures run(RunReport report) {
    double plannedS =
        report.hasPlannedDurationS() ? report.getPlannedDurationS() : report.getDurationS();
    return new MeasuredFigures(
        "",
        report.getTotals(),
        report.hasLagMs() ? report.getLagMs() : null,
        report.getDelivery(),
        plannedS,
        report.getDurationS());
  }

  /** The same time, with the ledger of only some messages. */
  MeasuredFigures with(Totals part) {
    return new MeasuredFigures(agent, part, null, Delivery.getDefaultInstance(), plannedS, tookS);
  }

  /** Leaves out plan that nobody held, and agents whose share was nothing. */
  static List<MeasuredFigures> agents(RunReport report) {
    return report.getAgentsList().stream()
        .filter(row -> !row.getState().equals("unassigned") && row.getPlanned() > 0)
        .map(row -> agent(report, row))
        .toList();
  }

  private static MeasuredFigures agent(RunReport report, AgentRow row) {
    MeasuredFigures run = run(report);
    int step = Math.max(1, report.getAgentStepS());
    // An interval is coarse, so an agent is taken to have ended when its last one began.
    double lateS = Math.max(0, last(row.getSentByIntervalList()) * (double) step - run.plannedS);
    double tookS = Math.min(run.plannedS, run.tookS) + lateS;
    Totals totals =
        Totals.newBuilder()
            .setPlanned(row.getPlanned())
            .setSent(row.getSent())
            .setFailed(row.getFailed())
            .setSkipped(row.getSkipped())
            .setUnknown(row.getUnknown())
            .setRate(tookS > 0 ? row.getSent() / tookS : 0)
            .build();
    return new MeasuredFigures(
        row.getName(),
        totals,
        row.hasLagMs() ? row.getLagMs() : null,
        delivery(report.getDelivery(), row),
        run.plannedS,
        tookS);
  }

  private static Delivery delivery(Delivery all, AgentRow row) {
    if (!all.hasLost()) {
      return Delivery.getDefaultInstance();
    }
    long lost = all.getMissingByAgentOrDefault(row.getName(), 0);
    return Delivery.newBuilder().setLost(lost).setReceived(row.getSent() - lost).build();
  }

  private static int last(List<Long> intervals) {
    int last = intervals.size() - 1;
    while (last > 0 && intervals.get(last) == 0) {
      last--;
    }
    return last;
  }
}
