package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.traffic.delivery.Latencies;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.HdrHistogram.Histogram;

/** The timeline's delivery columns. A message counts in the row in which it was due. */
final class DeliveryTimeline {
  /** Histograms are dear to decode, and most rows are the same in the next snapshot. */
  private Map<List<ObserverState.Interval>, Optional<Percentiles>> latencies = Map.of();

  void fill(
      RunReport.Builder report,
      TimelineRowIndex rows,
      Collection<ObserverState> observers,
      boolean counted) {
    List<List<ObserverState.Interval>> byRow = new ArrayList<>();
    for (int row = 0; row < rows.count(); row++) {
      byRow.add(new ArrayList<>());
    }
    long earliest = rows.endNanos(-1);
    for (ObserverState observer : observers) {
      for (ObserverState.Interval interval : observer.intervals()) {
        // A sink that saw load before it was told the start counts from that load's due time.
        long at = interval.sightings.getFromNanos() + TimelineRowIndex.SECOND_NANOS / 2;
        if (rows.count() > 0 && (at >= earliest || rows.firstSecond() == 0)) {
          byRow.get(rows.at(at)).add(interval);
        }
      }
    }
    Map<List<ObserverState.Interval>, Optional<Percentiles>> known = latencies;
    latencies = new HashMap<>();
    for (int i = 0; i < rows.count(); i++) {
      List<ObserverState.Interval> intervals = byRow.get(i);
      TimelineRow.Builder row = report.getTimelineBuilder(i);
      if (counted) {
        row.setReceived(intervals.stream().mapToLong(each -> each.sightings.getReceived()).sum());
      }
      Optional<Percentiles> kept = known.get(intervals);
      Optional<Percentiles> latency = kept == null ? latency(intervals) : kept;
      latencies.put(intervals, latency);
      latency.ifPresent(
          ms ->
              row.setLatencyP50Ms(ms.getP50())
                  .setLatencyP99Ms(ms.getP99())
                  .setLatencyMaxMs(ms.getMax()));
    }
  }

  private static Optional<Percentiles> latency(List<ObserverState.Interval> intervals) {
    Histogram sum = new Histogram(2);
    intervals.forEach(interval -> Latencies.add(sum, interval.sightings.getLatencyMicros()));
    return sum.getTotalCount() == 0 ? Optional.empty() : Optional.of(Latencies.millis(sum));
  }

  /** Adds the losses, and makes the rows add up to the final totals. */
  static void fillLost(RunReport.Builder report, Delivery delivery, MissingRanges gaps) {
    List<TimelineRow.Builder> rows = report.getTimelineBuilderList();
    for (int i = 0; i < rows.size() && delivery.hasLost() && gaps.hasAllInRows(); i++) {
      rows.get(i).setLost(gaps.inRow(i)).putAllLostByStream(gaps.inRowByStream(i));
    }
    // Observers also count what was unexpected, or reached another sink too. That comes off the
    // rows which have more than was sent, and then off any.
    long excess = rows.stream().mapToLong(TimelineRow.Builder::getReceived).sum();
    excess -= delivery.getReceived();
    for (boolean anywhere : new boolean[] {false, true}) {
      for (TimelineRow.Builder row : rows) {
        long floor = anywhere ? 0 : Math.max(0, row.getSent() - row.getLost());
        long taken = Math.max(0, Math.min(excess, row.getReceived() - floor));
        if (taken > 0) {
          row.setReceived(row.getReceived() - taken);
          excess -= taken;
        }
      }
    }
  }
}
