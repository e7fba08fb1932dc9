package io.loadctl.coordinator.report;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.ledger.Ledger;
import java.util.ArrayList;
import java.util.List;

/**
 * Puts a report's counts in time. Most of them came with their second; this places the rest, which
 * is what lost holders held and what nobody held, so that the rows add up to the totals.
 */
final class TimelineBuilder {
  private static final long SECOND = 1_000_000_000;

  /** A snapshot waits this many seconds for a holder's part of a row before it shows the row. */
  private static final long PATIENCE = 3;

  private final RunRecord run;
  private final Plan plan;
  private final Timeline timeline;
  private final List<Track> tracks = new ArrayList<>();

  TimelineBuilder(RunRecord run, Plan plan) {
    this.run = run;
    this.plan = plan;
    this.timeline = new Timeline(run.getTimelineList());
    run.getHoldersList().forEach(holder -> tracks.add(new Track(holder)));
  }

  /** Writes the rows that all holders have had time to report. */
  void writeSoFar(RunReport.Builder report, List<Totals> holders, long elapsedNanos) {
    long complete = elapsedNanos / SECOND;
    for (int i = 0; i < tracks.size(); i++) {
      HolderRecord holder = run.getHolders(i);
      if (holder.hasLoss()) {
        placeRest(i, holders.get(i));
      } else if (Reports.isSending(holder)) {
        complete = Math.min(complete, holder.getNextSecond());
      }
    }
    long seconds = Math.max(complete, elapsedNanos / SECOND - PATIENCE);
    long planSeconds = (Reports.planEndNanos(run, plan) - 1) / SECOND + 1;
    int rows = (int) Math.min(timeline.size(), seconds / timeline.step());
    while (rows > 0
        && (rows - 1) * timeline.step() >= planSeconds
        && RunState.of(run) == RunState.DRAINING) {
      rows--;
    }
    write(report, rows);
  }

  /** Writes every row. The report's last agent row is for the unassigned plan, if there is any. */
  void writeAll(RunReport.Builder report, List<Totals> holders, long unassigned, long endNanos) {
    for (int i = 0; i < tracks.size(); i++) {
      placeRest(i, holders.get(i));
    }
    long lastSecond = Math.max(0, endNanos - 1) / SECOND;
    timeline.add(lastSecond, Counters.getDefaultInstance());
    if (unassigned > 0) {
      placeUnassigned(unassigned, lastSecond);
    }
    timeline.trimTo(lastSecond);
    for (Track track : tracks) {
      int entries = (int) ((timeline.size() * timeline.step() - 1) / track.sent.step()) + 1;
      track.planned.foldTo(entries);
      track.sent.foldTo(entries);
    }
    write(report, timeline.size());
  }

  /** Places what a holder's totals have beyond its seconds. */
  private void placeRest(int index, Totals totals) {
    Track track = tracks.get(index);
    Counters rest = Ledger.of(totals).minus(track.counted()).toCounters();
    if (rest.equals(Counters.getDefaultInstance())) {
      return;
    }
    long first = track.nextSecond();
    long until = Math.min(run.getHolders(index).getLoss().getUntilNanos(), plan.durationNanos());
    long placed = 0;
    // The part that was only planned follows the clock until the lease's end.
    for (long second = first; (second + 1) * SECOND < until; second++) {
      double part = (second + 1 - first) * (double) SECOND / (until - first * SECOND);
      long upTo = (long) (rest.getPlanned() * part);
      add(track, second, Counters.newBuilder().setPlanned(upTo - placed).build());
      placed = upTo;
    }
    long last = Math.max(first, (until - 1) / SECOND);
    add(track, last, Counters.newBuilder().setPlanned(rest.getPlanned() - placed).build());
    add(track, first, rest.toBuilder().clearPlanned().build());
  }

  /**
   * Places what nobody held where the holders fall behind the plan for good. A shortfall that they
   * make up later is only a second that an agent closed a little early.
   */
  private void placeUnassigned(long total, long lastSecond) {
    int rows = (int) (lastSecond / timeline.step()) + 1;
    long[] missing = new long[rows];
    long held = 0;
    for (int row = 0; row < rows; row++) {
      held += timeline.row(row).getPlanned();
      missing[row] = plan.sharedBefore((row + 1) * timeline.step() * SECOND) - held;
    }
    missing[rows - 1] = total;
    for (int row = rows - 2; row >= 0; row--) {
      missing[row] = Math.max(0, Math.min(missing[row], missing[row + 1]));
    }
    Track nobody = new Track(HolderRecord.getDefaultInstance());
    tracks.add(nobody);
    for (int row = 0; row < rows; row++) {
      long count = missing[row] - (row == 0 ? 0 : missing[row - 1]);
      Counters counters = Counters.newBuilder().setPlanned(count).setSkipped(count).build();
      add(nobody, row * timeline.step(), counters);
    }
  }

  private void add(Track track, long second, Counters counters) {
    timeline.add(second, counters);
    track.add(second, counters);
  }

  private void write(RunReport.Builder report, int rows) {
    for (int row = 0; row < rows; row++) {
      report.addTimeline(timeline.row(row));
    }
    long step = tracks.stream().mapToLong(track -> track.sent.step()).max().orElse(1);
    int entries = (int) ((rows * timeline.step() + step - 1) / step);
    for (int i = 0; i < tracks.size(); i++) {
      Track track = tracks.get(i);
      track.planned.widenTo(step);
      track.sent.widenTo(step);
      report
          .getAgentsBuilder(i)
          .addAllPlannedByInterval(track.planned.first(entries))
          .addAllSentByInterval(track.sent.first(entries));
    }
    report.setTimelineStepS((int) timeline.step()).setAgentStepS((int) step);
  }
}
