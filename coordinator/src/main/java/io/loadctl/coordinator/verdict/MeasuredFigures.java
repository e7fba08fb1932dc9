package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  /** The ledger and the lag of each holder. */
  static List<MeasuredFigures> agents(RunReport report) {
    return holders(report).map(row -> agent(report, row)).toList();
  }

  /** Missing messages are counted by an agent's name, so all its holders are taken together. */
  static List<MeasuredFigures> deliveryByAgent(RunReport report) {
    Delivery place = report.getDelivery();
    Map<String, Long> sentByAgent = new LinkedHashMap<>();
    holders(report).forEach(row -> sentByAgent.merge(row.getName(), row.getSent(), Long::sum));
    return sentByAgent.entrySet().stream()
        .filter(
            each -> !place.hasExpect() || place.getExpectedByAgentOrDefault(each.getKey(), 0) > 0)
        .map(
            each ->
                delivery(
                    place,
                    each.getKey(),
                    place.getExpectedByAgentOrDefault(each.getKey(), each.getValue())))
        .toList();
  }

  /** Leaves out plan that nobody held, and holders whose share was nothing. */
  private static Stream<AgentRow> holders(RunReport report) {
    return report.getAgentsList().stream()
        .filter(row -> !row.getState().equals("unassigned") && row.getPlanned() > 0);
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
        Delivery.getDefaultInstance(),
        run.plannedS,
        tookS);
  }

  private static MeasuredFigures delivery(Delivery all, String agent, long sent) {
    Delivery.Builder own = Delivery.newBuilder();
    if (all.hasLost()) {
      long lost = all.getMissingByAgentOrDefault(agent, 0);
      own.setLost(lost).setReceived(sent - lost);
    }
    Totals totals = Totals.newBuilder().setSent(sent).build();
    return new MeasuredFigures(agent, totals, null, own.build(), 0, 0);
  }

  private static int last(List<Long> intervals) {
    int last = intervals.size() - 1;
    while (last > 0 && intervals.get(last) == 0) {
      last--;
    }
    return last;
  }
}
