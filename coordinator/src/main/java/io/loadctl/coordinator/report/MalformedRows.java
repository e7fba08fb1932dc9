package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.MalformedCounters;
import io.loadctl.proto.v1.MalformedTotals;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Adds the holders' counts of malformed messages to a report's ledgers. */
final class MalformedRows {
  private MalformedRows() {}

  /** For a report that has its totals, its streams, and a row for each holder. */
  static void write(RunRecord run, RunReport.Builder report) {
    Map<Integer, Long> exposed = new HashMap<>();
    Map<Integer, Long> failed = new HashMap<>();
    for (int holder = 0; holder < run.getHoldersCount(); holder++) {
      for (MalformedCounters loop : run.getHolders(holder).getReport().getMalformedList()) {
        Totals.Builder all = report.getTotalsBuilder();
        Totals.Builder stream = report.getStreamsBuilder(loop.getStream()).getTotalsBuilder();
        AgentRow.Builder agent = report.getAgentsBuilder(holder);
        all.putAllMalformed(plus(all.getMalformedMap(), loop));
        stream.putAllMalformed(plus(stream.getMalformedMap(), loop));
        agent.putAllMalformed(plus(agent.getMalformedMap(), loop));
        loop.getGoodInRequestsMap()
            .forEach(
                (kinds, good) -> {
                  exposed.merge(kinds, good.getSent() + good.getFailed(), Long::sum);
                  failed.merge(kinds, good.getFailed(), Long::sum);
                });
      }
    }
    Totals good = GoodMessages.of(report.getTotals());
    new CollateralFinder(good.getSent() + good.getFailed(), good.getFailed(), exposed, failed)
        .find(CollateralFinder.IN_REQUEST)
        .ifPresent(report::setFailedWithMalformed);
  }

  /** A holder's totals, in which only good messages count as failed. */
  static Totals withoutFailures(Totals totals, HolderReport report) {
    long failed =
        report.getMalformedList().stream()
            .flatMap(loop -> loop.getKindsMap().values().stream())
            .mapToLong(Counters::getFailed)
            .sum();
    return totals.toBuilder().setFailed(totals.getFailed() - failed).build();
  }

  /** How many of a stream's messages that this holder has sent were malformed. */
  static long sent(HolderReport report, int stream) {
    return report.getMalformedList().stream()
        .filter(loop -> loop.getStream() == stream)
        .flatMap(loop -> loop.getKindsMap().values().stream())
        .mapToLong(Counters::getSent)
        .sum();
  }

  private static Map<String, MalformedTotals> plus(
      Map<String, MalformedTotals> soFar, MalformedCounters loop) {
    Map<String, MalformedTotals> sums = new TreeMap<>(soFar);
    loop.getKindsMap()
        .forEach(
            (kind, own) ->
                sums.merge(
                    kind,
                    MalformedTotals.newBuilder()
                        .setSent(own.getSent())
                        .setFailed(own.getFailed())
                        .setUnknown(own.getUnknown())
                        .build(),
                    MalformedRows::plus));
    return sums;
  }

  static MalformedTotals plus(MalformedTotals one, MalformedTotals other) {
    return MalformedTotals.newBuilder()
        .setSent(one.getSent() + other.getSent())
        .setFailed(one.getFailed() + other.getFailed())
        .setUnknown(one.getUnknown() + other.getUnknown())
        .build();
  }
}
