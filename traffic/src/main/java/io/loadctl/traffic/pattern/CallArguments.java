package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.util.List;

/** The arguments of one call of a function. A wrong one is reported at its own column. */
final class CallArguments {
  /** A number or an element, with the offset at which it was written. */
  sealed interface Argument {
    int offset();
  }

  record Amount(int offset, BigDecimal value) implements Argument {}

  /**
   * An element.
   *
   * @param steps what it spent of the budget
   * @param situated it depends on the message's time, priority or sender, or on a named value
   */
  record Part(int offset, Element element, long steps, boolean situated) implements Argument {}

  private final PatternCursor source;
  private final String usage;
  private final List<Argument> given;

  CallArguments(PatternCursor source, String usage, List<Argument> given) {
    this.source = source;
    this.usage = usage;
    this.given = given;
  }

  boolean has(int place) {
    return place < given.size();
  }

  void expect(int least, int most) {
    if (given.size() < least || given.size() > most) {
      throw new BadInputException("write it as " + usage);
    }
  }

  BigDecimal number(int place, double min, double max) {
    if (given.get(place) instanceof Amount amount
        && amount.value().compareTo(BigDecimal.valueOf(min)) >= 0
        && amount.value().compareTo(BigDecimal.valueOf(max)) <= 0) {
      return amount.value();
    }
    throw wrong(place, "a number from " + plain(min) + " to " + plain(max));
  }

  /** A whole number, or one with up to {@code decimals} places, in units of the last place. */
  long scaled(int place, double min, double max, int decimals) {
    BigDecimal value = number(place, min, max).movePointRight(decimals);
    if (value.stripTrailingZeros().scale() > 0) {
      throw wrong(place, decimals == 0 ? "a whole number" : "at most " + decimals + " decimals");
    }
    return value.longValueExact();
  }

  int count(int place, int min, int max) {
    return (int) scaled(place, min, max, 0);
  }

  String text(int place) {
    if (given.get(place) instanceof Part part && part.element() instanceof Text text) {
      return text.text();
    }
    throw wrong(place, "a quoted string");
  }

  Part part(int place) {
    if (given.get(place) instanceof Part part) {
      return part;
    }
    throw wrong(place, "an element, such as a quoted string");
  }

  BadInputException wrong(int place, String expected) {
    return source.error(given.get(place).offset(), "expected " + expected + " in " + usage);
  }

  private static String plain(double bound) {
    return BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
  }
}
