package io.loadctl.coordinator.series;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.proto.v1.CountAnswer;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.profile.Rate;

/** Finds the answers of {@code count} that are above what the store can have held at their time. */
final class ExcessCounts {
  /** For the clocks' error, and a message that was written just before it was due. */
  private static final double MARGIN_S = 1;

  private ExcessCounts() {}

  /**
   * The tally of a finished run, with those answers added to the wrong ones. A store that counts a
   * pipeline's duplicates is right, so nothing is judged unless their number is known.
   */
  static QueryTally judge(QueryTally tally, SightingTotals read, RunReportOrBuilder report) {
    if (!report.getDelivery().hasDuplicates() || report.getTotals().getAtLeast()) {
      return tally;
    }
    long repeats =
        report.getDelivery().getDuplicates()
            + (tally.getHidesRepeats() ? Math.max(0, read.getHits() - read.getArrivals()) : 0);
    QueryTally.Builder judged = tally.toBuilder();
    for (CountAnswer answer : tally.getHighestCountsList()) {
      long most = mostSentBy(answer.getT(), report) + repeats;
      if (answer.getCount() > most) {
        if (judged.getWrong() == 0) {
          judged.setFirstWrong(
              "it counted %s at %s, when at most %s had been sent"
                  .formatted(
                      Phrases.count(answer.getCount(), "message"),
                      Phrases.clock(answer.getT()),
                      Phrases.count(most)));
        }
        judged.setWrong(judged.getWrong() + 1);
      }
    }
    return judged.build();
  }

  /**
   * A message that failed or is unknown may be stored all the same. None is sent before it is due.
   */
  private static long mostSentBy(double seconds, RunReportOrBuilder report) {
    Totals totals = report.getTotals();
    long inAll = totals.getSent() + totals.getFailed() + totals.getUnknown();
    boolean unpaced =
        report.getSpec().getStreamsList().stream()
            .anyMatch(stream -> Rate.isMax(stream.getLoad().getRate()));
    if (unpaced) {
      return inAll;
    }
    long dueLater =
        report.getTimelineList().stream()
            .filter(row -> (double) row.getT() > seconds + MARGIN_S)
            .mapToLong(TimelineRow::getPlanned)
            .sum();
    return Math.min(inAll, totals.getPlanned() - dueLater);
  }
}
