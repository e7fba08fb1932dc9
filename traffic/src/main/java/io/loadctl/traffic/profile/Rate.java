package io.loadctl.traffic.profile;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import java.util.Locale;

/**
 * A rate as users write it: {@code 200k}, {@code 0.5}, {@code 50MB/s} or {@code max}.
 *
 * @param perSecond messages or bytes; infinite for {@code max}
 */
public record Rate(double perSecond, boolean inBytes) {
  private static final double MAX_MESSAGES = 1e10;
  private static final double MAX_BYTES = 1e12;

  /** Whether a load's rate, which may be empty or wrong, says {@code max}. */
  public static boolean isMax(String text) {
    return text.strip().equalsIgnoreCase("max");
  }

  public static Rate parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (isMax(text)) {
      return new Rate(Double.POSITIVE_INFINITY, false);
    }
    if (text.strip().matches(".*[\\dkKMG ]b(/s)?")) {
      throw new BadInputException(
          "\"" + text + "\" could be bits or bytes; write bytes, like 50MB/s");
    }
    String amount = word.replaceFirst(" ?/s$", "");
    boolean inBytes = amount.endsWith("b");
    String number = inBytes ? amount.substring(0, amount.length() - 1) : amount;
    String problem = "\"" + text + "\" is not a rate; write it like 5000, 200k, 0.5, 50MB/s or max";
    double value = Amounts.decimal(number, problem).doubleValue();
    if (value > (inBytes ? MAX_BYTES : MAX_MESSAGES)) {
      throw new BadInputException(
          "\""
              + text
              + "\" is above the limit of "
              + (inBytes ? "1000GB/s" : "10G")
              + "; use max for no limit");
    }
    return new Rate(value, inBytes);
  }

  public boolean isMax() {
    return Double.isInfinite(perSecond);
  }

  /** In messages a second, where a message with its framing has this mean size. */
  public double messages(double meanBytes) {
    if (inBytes && meanBytes <= 0) {
      throw new BadInputException("a rate in bytes cannot be used here; give messages a second");
    }
    return inBytes ? perSecond / meanBytes : perSecond;
  }
}
