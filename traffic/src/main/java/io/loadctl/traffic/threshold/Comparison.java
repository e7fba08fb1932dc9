package io.loadctl.traffic.threshold;

import io.loadctl.traffic.input.BadInputException;
import java.util.Arrays;

/** How a value must stand to its limit. */
public enum Comparison {
  BELOW("<"),
  AT_MOST("<="),
  EQUAL("=="),
  AT_LEAST(">="),
  ABOVE(">");

  private final String symbol;

  Comparison(String symbol) {
    this.symbol = symbol;
  }

  /** Takes the sign of the value minus the limit. */
  public boolean holds(int sign) {
    return switch (this) {
      case BELOW -> sign < 0;
      case AT_MOST -> sign <= 0;
      case EQUAL -> sign == 0;
      case AT_LEAST -> sign >= 0;
      case ABOVE -> sign > 0;
    };
  }

  public boolean isLowerBound() {
    return this == AT_LEAST || this == ABOVE;
  }

  static Comparison of(String symbol) {
    return Arrays.stream(values())
        .filter(comparison -> comparison.symbol.equals(symbol.equals("=") ? "==" : symbol))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "\"" + symbol + "\" is not a comparison; use <, <=, ==, >= or >"));
  }
}
