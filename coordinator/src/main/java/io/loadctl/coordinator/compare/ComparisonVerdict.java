package io.loadctl.coordinator.compare;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.ComparedRun;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunComparison;
import java.util.ArrayList;
import java.util.List;

/** Sums a comparison up. A run that failed is never the better one, whatever its figures. */
final class ComparisonVerdict {
  private ComparisonVerdict() {}

  /** Sets the outcome and the verdict from the runs and their measures. */
  static RunComparison conclude(RunComparison.Builder comparison) {
    boolean failedA = hasFailed(comparison.getA());
    boolean failedB = hasFailed(comparison.getB());
    for (MeasureChange.Builder change : comparison.getMeasuresBuilderList()) {
      if (failedB ? Judgement.BETTER.isOf(change) : failedA && Judgement.WORSE.isOf(change)) {
        OtherCauses.set(change, Judgement.INCONCLUSIVE, (failedB ? "B" : "A") + " did not pass");
      }
    }
    String a = label("A", comparison.getA(), comparison.getB());
    String b = label("B", comparison.getB(), comparison.getA());
    String worse = measures(comparison, Judgement.WORSE);
    String better = measures(comparison, Judgement.BETTER);
    String open = measures(comparison, Judgement.INCONCLUSIVE);
    if (comparison.getMeasuresList().stream().anyMatch(ComparisonVerdict::isOneSided)) {
      comparison.setIncomplete(true);
    }
    List<String> parts = new ArrayList<>();
    Judgement outcome = Judgement.SAME;
    if (failedB) {
      outcome = Judgement.WORSE;
      parts.add(
          b
              + " "
              + ending(comparison.getB())
              + (worse.isEmpty() ? "" : ", and is worse than " + a + " in " + worse));
    } else if (!worse.isEmpty()) {
      outcome = Judgement.WORSE;
      parts.add(b + " is worse than " + a + " in " + worse);
      if (!better.isEmpty()) {
        parts.add("better in " + better);
      }
    } else if (!better.isEmpty()) {
      outcome = Judgement.BETTER;
      parts.add(b + " is better than " + a + " in " + better);
    } else if (open.isEmpty()) {
      String tolerance = Comparisons.figure(comparison.getTolerancePercent(), "%");
      parts.add(b + " is the same as " + a + ", within " + tolerance);
    }
    if (!failedB && !open.isEmpty()) {
      outcome =
          parts.isEmpty() || (comparison.getIncomplete() && outcome != Judgement.WORSE)
              ? Judgement.INCONCLUSIVE
              : outcome;
      parts.add((parts.isEmpty() ? b + " against " + a + " is " : "") + "inconclusive in " + open);
    }
    comparison.getMeasuresList().stream()
        .filter(change -> Judgement.SAME.isOf(change) || isOneSided(change))
        .map(MeasureChange::getReason)
        .filter(reason -> !reason.isEmpty())
        .distinct()
        .forEach(parts::add);
    if (failedA) {
      parts.add("A " + ending(comparison.getA()));
    }
    return comparison
        .setOutcome(outcome.word())
        .setRegressed(outcome == Judgement.WORSE)
        .setVerdict(String.join("; ", parts))
        .build();
  }

  private static boolean isOneSided(MeasureChange change) {
    return Judgement.INCONCLUSIVE.isOf(change) && change.hasA() != change.hasB();
  }

  private static String ending(ComparedRun run) {
    return RunState.of(run.getResult()) == RunState.STOPPED ? "was stopped" : "failed";
  }

  private static boolean hasFailed(ComparedRun run) {
    return RunState.of(run.getState()).isOver() && !run.getPassed() && !run.getUnjudged();
  }

  /** Two runs of one name are told apart by their ids. */
  private static String label(String letter, ComparedRun run, ComparedRun other) {
    boolean byId =
        run.getName().isEmpty()
            || (run.getName().equals(other.getName()) && !run.getId().isEmpty());
    String name = byId ? run.getId() : run.getName();
    return name.isEmpty() ? letter : letter + " (" + name + ")";
  }

  private static String measures(RunComparison.Builder comparison, Judgement judgement) {
    return inWords(
        comparison.getMeasuresList().stream()
            .filter(judgement::isOf)
            .map(MeasureChange::getMeasure)
            .toList());
  }

  /** Such as "rate, loss and p99". A query whose two times are both there is named once. */
  static String inWords(List<String> names) {
    return String.join(", ", names)
        .replaceAll("(query\\.[^.]+)\\.p50, \\1\\.p99", "$1")
        .replaceFirst(", (?=[^,]*$)", " and ");
  }
}
