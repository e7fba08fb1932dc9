package io.loadctl.cli.terminal;

import io.loadctl.coordinator.report.Phrases;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** Numbers as people read them, the same in every locale. */
public final class Figures {
  private static final List<String> BYTE_UNITS = List.of("B", "kB", "MB", "GB", "TB", "PB");

  private Figures() {}

  public static String count(long count) {
    return Phrases.count(count);
  }

  /** With its noun: {@code 1 agent}, {@code 40 agents}. */
  public static String count(long count, String noun) {
    return Phrases.count(count, noun);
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

  /** A series' value with its unit. */
  static String amount(double value, String unit) {
    return switch (unit) {
      case "bytes" -> bytes(value);
      case "seconds" -> millis(value * 1000);
      default ->
          ((Math.abs(value) >= 100 ? count(Math.round(value)) : threeDigits(value)) + " " + unit)
              .strip();
    };
  }

  public static String millis(double millis) {
    return millis >= 999.5 ? threeDigits(millis / 1000) + " s" : threeDigits(millis) + " ms";
  }

  /** A small part is never shown as 0%, and nearly all never as 100%. */
  public static String percent(long part, long whole) {
    return Phrases.percent(part, whole);
  }

  /** Seconds as {@code 0:42} or {@code 1:05:00}. */
  public static String clock(double seconds) {
    return Phrases.clock(seconds);
  }

  /** Text from agents and targets, which must not steer the terminal. */
  public static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  private static String threeDigits(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
