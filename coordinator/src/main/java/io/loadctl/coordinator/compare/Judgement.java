package io.loadctl.coordinator.compare;

import io.loadctl.proto.v1.MeasureChangeOrBuilder;
import java.util.Locale;

/** How B stands against A in one measure. */
enum Judgement {
  BETTER,
  SAME,
  WORSE,
  /** They differ, but the target may not be the cause. */
  INCONCLUSIVE;

  /** As comparisons spell it. */
  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isOf(MeasureChangeOrBuilder change) {
    return change.getJudgement().equals(word());
  }
}
