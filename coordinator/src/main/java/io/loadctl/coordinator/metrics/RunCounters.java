package io.loadctl.coordinator.metrics;

import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Sums over the runs since the process began, which do not fall when history drops a run. */
final class RunCounters {
  /**
   * @param result a label's value, or empty
   * @param settlesLate the figure may still fall while the run lasts, so it is added at the end
   */
  record Counter(
      String name, String result, String help, boolean settlesLate, ToLongFunction<RunReport> of) {}

  static final List<Counter> ALL =
      List.of(
          live("messages_planned", "Messages that fell due.", run -> run.getTotals().getPlanned()),
          live(
              "messages_sent",
              "Messages that a transport took whole.",
              run -> run.getTotals().getSent()),
          live("sent_bytes", "Bytes sent, with their framing.", run -> run.getTotals().getBytes()),
          live(
              "messages_failed", "Messages that were refused.", run -> run.getTotals().getFailed()),
          live(
              "messages_skipped",
              "Messages that were due and never tried.",
              run -> run.getTotals().getSkipped()),
          late(
              "messages_unknown",
              "Messages that a lost agent held.",
              run -> run.getTotals().getUnknown()),
          live(
              "messages_received",
              "Messages that an observer saw.",
              run -> run.getDelivery().getReceived()),
          late(
              "messages_lost",
              "Messages that were sent and not seen.",
              run -> run.getDelivery().getLost()),
          finished("passed"),
          finished("failed"),
          finished("unjudged"),
          finished("stopped"));

  private final Instant since;
  private final long[] sums = new long[ALL.size()];
  private Map<String, long[]> counted = new HashMap<>();

  RunCounters(Instant since) {
    this.since = since.truncatedTo(ChronoUnit.SECONDS);
  }

  /** Takes in every run that the fleet knows now. */
  void update(List<RunReport> runs) {
    Map<String, long[]> kept = new HashMap<>();
    for (RunReport run : runs) {
      long[] before = counted.get(run.getId());
      // What an older run did before we first saw it would look like a burst after a restart.
      boolean inherited = before == null && Instant.parse(run.getStartedAt()).isBefore(since);
      long[] values = before == null ? new long[ALL.size()] : before;
      for (int i = 0; i < values.length; i++) {
        Counter counter = ALL.get(i);
        long now = counter.settlesLate() && !Runs.isOver(run) ? 0 : counter.of().applyAsLong(run);
        long gain = Math.max(0, now - values[i]);
        values[i] += gain;
        sums[i] += inherited ? 0 : gain;
      }
      kept.put(run.getId(), values);
    }
    counted = kept;
  }

  long sum(Counter counter) {
    return sums[ALL.indexOf(counter)];
  }

  private static Counter live(String name, String help, ToLongFunction<RunReport> of) {
    return new Counter(name, "", help, false, of);
  }

  private static Counter late(String name, String help, ToLongFunction<RunReport> of) {
    return new Counter(name, "", help, true, of);
  }

  private static Counter finished(String result) {
    return new Counter(
        "runs_finished",
        result,
        "Runs that have ended.",
        true,
        run -> RunState.headline(run).equals(result) ? 1 : 0);
  }
}
