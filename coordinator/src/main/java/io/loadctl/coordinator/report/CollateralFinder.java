package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.CollateralLoss;
import io.loadctl.traffic.malformed.Malformation;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Decides whether the loss of good messages follows some kinds of malformed message. Being near one
 * is not enough: at 1% nearly every request of 1,000 has one, and so has every request that an
 * outage costs.
 *
 * <p>The keys of both maps are sets of kinds, with a bit for each.
 *
 * @param good all good messages
 * @param missing all of those that are missing
 * @param exposed the good messages that were with exactly these kinds
 * @param missingWith those of them that are missing
 */
public record CollateralFinder(
    long good, long missing, Map<Integer, Long> exposed, Map<Integer, Long> missingWith) {
  /** The two values of {@code CollateralLoss.where}. */
  public static final String IN_REQUEST = "request";

  public static final String AFTER = "after";

  /** Exposed messages must go missing this many times as often as the others. */
  private static final int LEAST_RISK_RATIO = 10;

  /** The fewest kinds that explain the most, if they explain at least half of what is missing. */
  public Optional<CollateralLoss> find(String where) {
    int present = missingWith.keySet().stream().reduce(0, (one, other) -> one | other);
    return IntStream.rangeClosed(1, present)
        .filter(kinds -> (kinds & ~present) == 0 && explains(kinds))
        .boxed()
        .min(
            Comparator.<Integer>comparingLong(kinds -> -with(missingWith, kinds))
                .thenComparingInt(Integer::bitCount)
                .thenComparingLong(kinds -> with(exposed, kinds)))
        .map(
            kinds ->
                CollateralLoss.newBuilder()
                    .setCount(with(missingWith, kinds))
                    .addAllKinds(
                        Malformation.ofBits(kinds).stream().map(Malformation::label).toList())
                    .setWhere(where)
                    .build());
  }

  private boolean explains(int kinds) {
    long lost = with(missingWith, kinds);
    long near = Math.max(lost, with(exposed, kinds));
    double risk = (double) lost / Math.max(1, near);
    double otherRisk = (double) (missing - lost) / Math.max(1, good - near);
    // It is no chance if much of what was near them is gone, or if little was near them at all.
    boolean beyondChance = risk >= 0.25 || near <= 0.05 * good;
    return lost > 0 && 2 * lost >= missing && beyondChance && risk >= LEAST_RISK_RATIO * otherRisk;
  }

  private static long with(Map<Integer, Long> counts, int kinds) {
    return counts.entrySet().stream()
        .filter(each -> (each.getKey() & kinds) != 0)
        .mapToLong(Map.Entry::getValue)
        .sum();
  }
}
