package io.loadctl.cli.terminal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;

/** Numbers as people read them, the same in every locale. */
public final class Figures {
  private static final List<String> BYTE_UNITS = List.of("B", "kB", "MB", "GB", "TB", "PB");

  private Figures() {}

  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** With its noun: {@code 1 agent}, {@code 40 agents}. */
  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  public static String rate(double perSecond) {
    return (perSecond >= 100 ? count(Math.round(perSecond)) : threeDigits(perSecond)) + "/s";
  }

  public static String bytes(double bytes) {
    int unit = 0;
    double value = bytes;
    while (value >= 999.5 && unit < BYTE_UNITS.size() - 1) {
      value /= 1000;
      unit++;
    }
    return threeDigits(value) + " " + BYTE_UNITS.get(unit);
  }

  public static String millis(double millis) {
    return millis >= 999.5 ? threeDigits(millis / 1000) + " s" : threeDigits(millis) + " ms";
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

  /** Text from agents and targets, which must not steer the terminal. */
  public static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  private static String threeDigits(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
