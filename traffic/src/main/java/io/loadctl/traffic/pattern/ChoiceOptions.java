package io.loadctl.traffic.pattern;

import java.util.Arrays;
import java.util.List;

/** The compiled options of a {@link Choice}. It belongs to one thread. */
final class ChoiceOptions {
  private static final int LEAST_SORTED = 16;

  private final Step[] steps;

  /** Constant options are copied from a table, which spares a call that no CPU predicts. */
  private final PackedStrings constants;

  private final SortedDrafts sorted;

  ChoiceOptions(List<Step> steps) {
    this.steps = steps.toArray(new Step[0]);
    PackedStrings.Builder table = new PackedStrings.Builder();
    for (Step step : steps) {
      table.add(step instanceof Literal literal ? literal.bytes() : new byte[0]);
    }
    this.constants = table.build();
    this.sorted = new SortedDrafts(steps.size());
  }

  int maxBytes() {
    return Arrays.stream(steps).mapToInt(Step::maxBytes).max().orElse(0);
  }

  boolean isPlain() {
    return Arrays.stream(steps).allMatch(Step::isPlain);
  }

  boolean areConstant() {
    return Arrays.stream(steps).allMatch(Literal.class::isInstance);
  }

  PackedStrings constants() {
    return constants;
  }

  int write(int option, byte[] out, int at, long turn, Moment moment) {
    Step step = steps[option];
    return step instanceof Literal
        ? constants.copy(option, out, at)
        : step.write(out, at, turn, moment);
  }

  /** Sorting looks at every option, and pays only if several drafts share one. */
  boolean isWorthSorting(Drafts drafts) {
    return drafts.count() >= Math.max(LEAST_SORTED, steps.length / 4);
  }

  /**
   * Sorts the drafts by option, and lets each option write all of its own.
   *
   * @param choices each draft's option, by its place; it is overwritten
   */
  void writeSorted(byte[] out, Drafts drafts, long[] choices, Literal after) {
    sorted.sort(drafts, choices);
    for (int option = 0; option < steps.length; option++) {
      Drafts own = sorted.select(option, option);
      if (own.count() > 0) {
        steps[option].writeAll(out, own, after);
      }
    }
    sorted.copyEndsTo(drafts);
  }
}
