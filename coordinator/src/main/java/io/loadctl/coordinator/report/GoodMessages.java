package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.MalformedTotals;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import java.util.Collection;

/** A report as it is for the good messages alone, which is what rules and the verdict judge. */
public final class GoodMessages {
  private GoodMessages() {}

  /** The report with the malformed messages taken out of its ledgers. Rates stay as they are. */
  public static RunReport of(RunReport report) {
    if (report.getTotals().getMalformedCount() == 0) {
      return report;
    }
    RunReport.Builder good = report.toBuilder().setTotals(of(report.getTotals()));
    good.getStreamsBuilderList().forEach(stream -> stream.setTotals(of(stream.getTotals())));
    for (AgentRow.Builder agent : good.getAgentsBuilderList()) {
      MalformedTotals bad = sum(agent.getMalformedMap().values());
      agent
          .clearMalformed()
          .setPlanned(agent.getPlanned() - bad.getSent() - bad.getFailed() - bad.getUnknown())
          .setSent(agent.getSent() - bad.getSent())
          .setFailed(agent.getFailed() - bad.getFailed())
          .setUnknown(agent.getUnknown() - bad.getUnknown());
    }
    return good.build();
  }

  /** What was skipped was never written, so all of it counts as good. */
  public static Totals of(Totals all) {
    MalformedTotals bad = sum(all.getMalformedMap().values());
    return all.toBuilder()
        .clearMalformed()
        .setPlanned(all.getPlanned() - bad.getSent() - bad.getFailed() - bad.getUnknown())
        .setSent(all.getSent() - bad.getSent())
        .setFailed(all.getFailed() - bad.getFailed())
        .setUnknown(all.getUnknown() - bad.getUnknown())
        .build();
  }

  private static MalformedTotals sum(Collection<MalformedTotals> kinds) {
    return kinds.stream().reduce(MalformedTotals.getDefaultInstance(), MalformedRows::plus);
  }
}
