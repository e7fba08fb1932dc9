package io.loadctl.coordinator.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** Numbers in a report's sentences, the same in every locale. */
public final class Phrases {
  private Phrases() {}

  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** With its noun: {@code 1 agent}, {@code 40 agents}. */
  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** A small part is never shown as 0%, and nearly all never as 100%. */
  public static String percent(long part, long whole) {
    BigDecimal percent =
        BigDecimal.valueOf(part)
            .movePointRight(2)
            .divide(BigDecimal.valueOf(Math.max(1, whole)), new MathContext(3, RoundingMode.DOWN));
    return percent.stripTrailingZeros().toPlainString() + "%";
  }

  /** Seconds as {@code 0:42} or {@code 1:05:00}. */
  public static String clock(double seconds) {
    long whole = Math.max(0, (long) seconds);
    return whole < 3600
        ? String.format(Locale.ROOT, "%d:%02d", whole / 60, whole % 60)
        : String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
  }

  /** To a tenth: {@code 15.2 s}, {@code 8 s}. */
  static String seconds(double seconds) {
    return String.format(Locale.ROOT, "%,.1f s", seconds).replace(".0 s", " s");
  }

  static String messages(long count) {
    return count(count, "message");
  }

  static String were(long count) {
    return count == 1 ? " was " : " were ";
  }
}
