package io.loadctl.coordinator.quota;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Divides whole cards by weight, within limits. */
final class Apportionment {
  private static final double ROUNDING = 1e-6;

  /**
   * One party to the division.
   *
   * @param limit in cards, which need not be whole; infinite for none
   * @param held what it has now, which settles ties so that few cards move
   */
  record Claim(double weight, double limit, int held) {}

  private Apportionment() {}

  /**
   * Gives out all the cards if the limits together allow it. A limit is then passed, by less than
   * one card, only where no whole division could keep it.
   */
  static int[] of(int cards, List<Claim> claims) {
    double[] ideal = ideal(cards, claims);
    int[] shares = Arrays.stream(ideal).mapToInt(share -> (int) (share + ROUNDING)).toArray();
    int left = cards - Arrays.stream(shares).sum();
    List<Integer> order =
        IntStream.range(0, shares.length)
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(i -> ideal[i] - shares[i] < ROUNDING)
                    .thenComparing(i -> claims.get(i).held() <= shares[i])
                    .thenComparingDouble(i -> shares[i] - ideal[i]))
            .toList();
    for (int before = left + 1; left > 0 && left < before; ) {
      before = left;
      for (int i : order) {
        if (left > 0 && shares[i] + 1 <= claims.get(i).limit() + ROUNDING) {
          shares[i]++;
          left--;
        }
      }
    }
    if (claims.stream().mapToDouble(Claim::limit).sum() + ROUNDING >= cards) {
      for (int i : order) {
        if (left > 0 && shares[i] < claims.get(i).limit()) {
          shares[i]++;
          left--;
        }
      }
    }
    return shares;
  }

  /** Those whose limit binds first get their limit, and the others share the rest by weight. */
  private static double[] ideal(int cards, List<Claim> claims) {
    List<Integer> tightestFirst =
        IntStream.range(0, claims.size())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> claims.get(i).limit() / claims.get(i).weight()))
            .toList();
    double[] ideal = new double[claims.size()];
    double left = cards;
    double weight = claims.stream().mapToDouble(Claim::weight).sum();
    for (int i : tightestFirst) {
      Claim claim = claims.get(i);
      ideal[i] = Math.min(claim.limit(), left * claim.weight() / Math.max(weight, claim.weight()));
      left -= ideal[i];
      weight -= claim.weight();
    }
    return ideal;
  }
}
