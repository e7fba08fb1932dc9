package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.DeliveryOrBuilder;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.traffic.delivery.Latencies;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * In which rows of the timeline a place had messages to wait for.
 *
 * @param hadMessages some were due in the row, or should have been
 * @param trustsBacklog a backlog in the row shows that messages were on their way
 */
record DueRows(IntPredicate hadMessages, IntPredicate trustsBacklog) {
  static DueRows ofAll(RunReportOrBuilder report) {
    return new DueRows(row -> report.getTimeline(row).getPlanned() > 0, row -> true);
  }

  /**
   * A place that gets only errors may rightly get nothing for minutes, and the timeline does not
   * say when errors were due. So it has waited only where messages went missing, were not sent, or
   * took as long as the shortest outage.
   */
  static DueRows ofPart(
      RunReportOrBuilder report,
      TimelineRowIndex rows,
      ObservedPlace place,
      DeliveryOrBuilder delivery,
      MissingRanges missing) {
    BitSet late = new BitSet();
    for (ObserverState observer : place.observers()) {
      for (ObserverState.Interval each : observer.intervals()) {
        Histogram micros = new Histogram(2);
        Latencies.add(micros, each.sightings.getLatencyMicros());
        long longest = micros.getMaxValue() * 1_000;
        long from = each.sightings.getFromNanos();
        long until = from + each.sightings.getSeconds() * TimelineRowIndex.SECOND_NANOS;
        if (longest > OutageFinder.SHORTEST_NANOS) {
          late.set(rows.at(from), rows.at(until + longest) + 1);
        }
      }
    }
    boolean fellShort =
        IntStream.range(0, report.getStreamsCount())
            .filter(
                stream ->
                    delivery.getStreamsCount() > stream
                        && delivery.getStreams(stream).getExpected() > 0)
            .mapToObj(stream -> report.getStreams(stream).getTotals())
            .anyMatch(totals -> totals.getFailed() + totals.getSkipped() > 0);
    return new DueRows(
        row ->
            missing.inRow(row) > 0
                || (fellShort
                    && report.getTimeline(row).getFailed() + report.getTimeline(row).getSkipped()
                        > 0),
        late::get);
  }
}
