package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.compare.ComparedFigure.Better;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The change from A to B in one figure, with Student's interval for paired values.
 *
 * <p>It works on logarithms, because noise in times and costs is a share of the value, and skewed:
 * a round that is twice as slow on both sides then changes nothing. A figure that can be 0, such as
 * loss, has no logarithm, and is taken as it is.
 */
final class PairedChange {
  private final boolean logarithmic;
  private final int pairs;
  private final double meanA;
  private final double difference;
  private final double deviation;
  private final double errorRate;
  private final double margin;

  /**
   * @param a a value for each round, at least one, and {@code b} likewise
   * @param errorRate the chance that the interval misses the true change
   */
  PairedChange(double[] a, double[] b, double errorRate) {
    this.errorRate = errorRate;
    logarithmic = StatUtils.min(a) > 0 && StatUtils.min(b) > 0;
    pairs = a.length;
    double[] differences =
        IntStream.range(0, pairs).mapToDouble(i -> scaled(b[i]) - scaled(a[i])).toArray();
    meanA = StatUtils.mean(Arrays.stream(a).map(this::scaled).toArray());
    difference = StatUtils.mean(differences);
    deviation = Math.sqrt(StatUtils.variance(differences));
    margin =
        pairs < 2
            ? Double.POSITIVE_INFINITY
            : new TDistribution(null, pairs - 1).inverseCumulativeProbability(1 - errorRate / 2)
                * deviation
                / Math.sqrt(pairs);
  }

  double a() {
    return logarithmic ? Math.exp(meanA) : meanA;
  }

  double b() {
    return logarithmic ? Math.exp(meanA + difference) : meanA + difference;
  }

  OptionalDouble percent() {
    return percentOf(difference);
  }

  OptionalDouble lowPercent() {
    return percentOf(difference - margin);
  }

  OptionalDouble highPercent() {
    return percentOf(difference + margin);
  }

  Judgement judge(Better better, double tolerancePercent) {
    if (room(tolerancePercent) >= margin) {
      return Judgement.SAME;
    }
    if (room(tolerancePercent) < 0 && Math.abs(difference) > margin) {
      return (difference > 0) == (better == Better.HIGHER) ? Judgement.BETTER : Judgement.WORSE;
    }
    return Judgement.INCONCLUSIVE;
  }

  /**
   * The rounds that would decide it if the change and the noise stayed as they are. Empty for one
   * round, which shows no noise.
   */
  OptionalInt roundsNeeded(double tolerancePercent) {
    double room = room(tolerancePercent);
    double wanted = room < 0 ? Math.abs(difference) : room;
    double z = new NormalDistribution(null, 0, 1).inverseCumulativeProbability(1 - errorRate / 2);
    // The second term allows for Student's distribution being wider than the normal one.
    double rounds = Math.pow(z * deviation / wanted, 2) + z * z / 2;
    return pairs < 2
        ? OptionalInt.empty()
        : OptionalInt.of(Math.max(pairs + 1, (int) Math.ceil(rounds)));
  }

  /** How far the change is inside the tolerance; negative if it is beyond. */
  private double room(double tolerancePercent) {
    double share = tolerancePercent / 100;
    return logarithmic
        ? Math.min(Math.log1p(share) - difference, difference - Math.log1p(-Math.min(1, share)))
        : Math.abs(meanA) * share - Math.abs(difference);
  }

  private OptionalDouble percentOf(double change) {
    double share = change == 0 ? 0 : logarithmic ? Math.expm1(change) : change / Math.abs(meanA);
    return Double.isFinite(change) && Double.isFinite(share)
        ? OptionalDouble.of(100 * share)
        : OptionalDouble.empty();
  }

  private double scaled(double value) {
    return logarithmic ? Math.log(value) : value;
  }
}
