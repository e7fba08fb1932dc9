package io.loadctl.traffic.input;

import static io.loadctl.traffic.input.BadInputException.require;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as people write them: {@code 200000}, {@code 200,000}, {@code 1.5M}, {@code 64MiB}. */
public final class Amounts {
  private static final Pattern NUMBER =
      Pattern.compile(
          "([1-9]\\d{0,2}(?:,\\d{3}){1,6}|\\d[\\d_]{0,24})?(\\.\\d{1,12})?(e\\+?\\d{1,2})? ?(?:([kmg])(i)?)?");
  private static final long MAX = 1L << 60;

  private Amounts() {}

  /** A number with an optional k, M or G (powers of 1000) or Ki, Mi or Gi (of 1024). */
  public static Optional<BigDecimal> decimal(String text) {
    Matcher number = NUMBER.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!number.matches() || (number.group(1) == null && number.group(2) == null)) {
      return Optional.empty();
    }
    int end = Math.max(number.end(1), Math.max(number.end(2), number.end(3)));
    BigDecimal value = new BigDecimal(number.group().substring(0, end).replaceAll("[,_]", ""));
    int power = number.group(4) == null ? 0 : "kmg".indexOf(number.group(4)) + 1;
    return Optional.of(
        value.multiply(BigDecimal.valueOf(number.group(5) == null ? 1000 : 1024).pow(power)));
  }

  /** As {@link #decimal(String)}; anything else is bad input with this problem. */
  public static BigDecimal decimal(String text, String problem) {
    return decimal(text).orElseThrow(() -> new BadInputException(problem));
  }

  /** A whole number of things. */
  public static long count(String text) {
    return whole(text, text, "a whole number, like 5000 or 1.5M");
  }

  /** A number of bytes, with or without the B. */
  public static long bytes(String text) {
    return whole(text, text.strip().replaceFirst("[bB]$", ""), "a size, like 512, 10MB or 1GiB");
  }

  private static long whole(String text, String number, String expected) {
    String problem = "\"" + text + "\" is not " + expected;
    BigDecimal value = decimal(number, problem);
    require(value.stripTrailingZeros().scale() <= 0, problem);
    require(value.compareTo(BigDecimal.valueOf(MAX)) <= 0, "\"" + text + "\" is too large");
    return value.longValueExact();
  }
}
