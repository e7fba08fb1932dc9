package io.loadctl.traffic.syslog;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How often each priority is sent. Without weights every selected pair is equally likely. With
 * them, as in {@code auth.=err:5;local0.=info:95}, each selector's weight is split evenly among its
 * pairs that are still selected at the end.
 *
 * @param priorities ascending
 * @param weights one for each priority
 */
public record PriorityMix(List<Priority> priorities, List<BigInteger> weights) {
  private static final int WEIGHT_DECIMALS = 3;

  /** The mix that the selectors give, without the levels that are less severe than {@code upTo}. */
  public static PriorityMix parse(String text, Level upTo) {
    int[] masks = Selector.parse(text.replaceAll(":[^;]*", "")).rsyslogMasks();
    List<Priority> selected = pairs(masks);
    if (selected.isEmpty()) {
      throw new BadInputException(
          masks[Selector.MARK] == 0
              ? "\""
                  + text
                  + "\" selects nothing; ! and none only take from what stands before them"
              : "mark is the daemon's own facility, and no message can carry it");
    }
    List<Priority> kept = selected.stream().filter(p -> p.level().code() <= upTo.code()).toList();
    if (kept.isEmpty()) {
      throw new BadInputException(
          "--up-to " + upTo.label() + " leaves nothing of \"" + text + "\"");
    }
    return text.contains(":")
        ? weighted(text, kept)
        : new PriorityMix(kept, kept.stream().map(p -> BigInteger.ONE).toList());
  }

  public boolean includes(Level level) {
    return priorities.stream().anyMatch(priority -> priority.level() == level);
  }

  private static PriorityMix weighted(String text, List<Priority> kept) {
    // The weights are fractions; all are kept over one denominator, so they stay exact.
    BigInteger[] sums = new BigInteger[Priority.COUNT];
    kept.forEach(priority -> sums[priority.value()] = BigInteger.ZERO);
    BigInteger denominator = BigInteger.ONE;
    for (String part : text.split(";", -1)) {
      if (part.isBlank()) {
        continue;
      }
      String[] halves = part.split(":", 2);
      BigInteger weight = weight(halves.length == 2 ? halves[1].strip() : "1");
      List<Priority> own = new ArrayList<>(pairs(Selector.parse(halves[0]).rsyslogMasks()));
      own.removeIf(priority -> sums[priority.value()] == null);
      if (!own.isEmpty()) {
        BigInteger count = BigInteger.valueOf(own.size());
        BigInteger scale = count.divide(count.gcd(denominator));
        denominator = denominator.multiply(scale);
        BigInteger each = weight.multiply(denominator).divide(count);
        kept.forEach(priority -> sums[priority.value()] = sums[priority.value()].multiply(scale));
        own.forEach(priority -> sums[priority.value()] = sums[priority.value()].add(each));
      }
    }
    List<Priority> sent = kept.stream().filter(p -> sums[p.value()].signum() > 0).toList();
    require(!sent.isEmpty(), "every weight is 0");
    return new PriorityMix(sent, sent.stream().map(priority -> sums[priority.value()]).toList());
  }

  private static BigInteger weight(String text) {
    if (!text.matches("\\d{1,9}(\\.\\d{1,3})?%?")) {
      throw new BadInputException(
          "\"" + text + "\" is not a weight; write it like auth.=err:5;local0.=info:95");
    }
    return new BigDecimal(text.replace("%", "")).movePointRight(WEIGHT_DECIMALS).toBigInteger();
  }

  private static List<Priority> pairs(int[] masks) {
    return IntStream.range(0, Priority.COUNT)
        .filter(value -> (masks[value >> 3] >> (value & 7) & 1) != 0)
        .mapToObj(Priority::of)
        .toList();
  }
}
