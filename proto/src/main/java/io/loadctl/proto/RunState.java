package io.loadctl.proto;

import io.loadctl.proto.v1.RunRecordOrBuilder;
import io.loadctl.proto.v1.RunReportOrBuilder;
import java.util.Locale;

/** Where a run is in its life. Reports and records carry it as a word. */
public enum RunState {
  PREPARING,
  RUNNING,
  DRAINING,
  COMPLETED,
  STOPPED,
  FAILED,
  /** No word, or one that only a later release knows. */
  UNKNOWN;

  private final String word = name().toLowerCase(Locale.ROOT);

  public static RunState of(RunReportOrBuilder report) {
    return of(report.getState());
  }

  public static RunState of(RunRecordOrBuilder record) {
    return of(record.getState());
  }

  public static RunState of(String word) {
    for (RunState state : values()) {
      if (state.word.equals(word)) {
        return state;
      }
    }
    return UNKNOWN;
  }

  /** As reports and records spell it. */
  public String word() {
    return word;
  }

  /** Whether the run has ended, so that its report will not change. */
  public boolean isOver() {
    return this == COMPLETED || this == STOPPED || this == FAILED;
  }

  /** The word for a run in a list or a headline: its result once it has completed, or its state. */
  public static String headline(String state, boolean passed, boolean unjudged) {
    return of(state) != COMPLETED ? state : passed ? "passed" : unjudged ? "unjudged" : "failed";
  }

  /** A run with no end can only be stopped, so if it has a problem, it counts as completed. */
  public static String headline(RunReportOrBuilder report) {
    boolean endless =
        report.getSpec().getStreamsList().stream().anyMatch(s -> s.getLoad().getForever());
    boolean hasProblem =
        report.getUnjudged() || report.getThresholdsList().stream().anyMatch(r -> !r.getPassed());
    return headline(
        of(report) == STOPPED && endless && hasProblem ? COMPLETED.word : report.getState(),
        report.getPassed(),
        report.getUnjudged());
  }
}
