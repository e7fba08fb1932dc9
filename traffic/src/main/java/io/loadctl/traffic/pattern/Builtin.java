package io.loadctl.traffic.pattern;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The table of the language's functions. {@link FunctionElements} makes an element of each. */
enum Builtin {
  RANDWORD("", 0, 0),
  WORDS("(MIN, MAX)", 1, 2),
  INT("(MIN, MAX)", 2, 2),
  FLOAT("(MIN, MAX, DECIMALS)", 2, 3),
  NORMAL("(MEAN, DEVIATION, DECIMALS)", 2, 3),
  LOGNORMAL("(MEDIAN, SIGMA, DECIMALS)", 2, 3),
  ZIPF("(COUNT, EXPONENT)", 1, 2),
  HEX("(DIGITS)", 0, 1),
  UUID("", 0, 0),
  IPV4("(\"CIDR\")", 0, 1),
  IPV6("(\"CIDR\")", 0, 1),
  HOSTNAME("(\"DOMAIN\")", 0, 1),
  PICK("([A, B, ...])", 1, 1),
  POOL("(COUNT, ELEMENT, EXPONENT)", 2, 3),
  REPEAT("(MIN, MAX, ELEMENT)", 3, 3),
  TIMESTAMP("(\"FORMAT\", \"ZONE\")", 0, 2),
  SEQ("", 0, 0),
  AGENT("", 0, 0),
  MACHINE("", 0, 0),
  PID("", 0, 0),
  FACILITY("", 0, 0),
  LEVEL("", 0, 0),
  CHARS("(MIN, MAX, \"ALPHABET\")", 2, 3),
  STICKY("(TIMES, ELEMENT)", 2, 2),
  STAMP("(\"BEFORE\", \"AFTER\")", 0, 2),
  PADDING("(\"BEFORE\", \"SEPARATOR\")", 0, 2),
  PADDED_SEQ("(DIGITS)", 1, 1);

  private final String parameters;
  final int leastArguments;
  final int mostArguments;

  Builtin(String parameters, int leastArguments, int mostArguments) {
    this.parameters = parameters;
    this.leastArguments = leastArguments;
    this.mostArguments = mostArguments;
  }

  static @Nullable Builtin find(String name) {
    for (Builtin function : values()) {
      if (function.label().equals(name)) {
        return function;
      }
    }
    return null;
  }

  static List<String> labels() {
    return Arrays.stream(values()).map(Builtin::label).toList();
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  String usage() {
    return label() + parameters;
  }

  /**
   * Whether a pattern may begin with its name. Text that begins with the name of a later function
   * was bare text before there was that function, and must stay so.
   */
  boolean mayBeginPattern() {
    return compareTo(LEVEL) <= 0;
  }

  /** Such arguments may go without their quotes. */
  boolean takesOnlyText() {
    return parameters.startsWith("(\"");
  }

  /** Whether its value comes from the message's place, time, priority or sender. */
  boolean isSituated() {
    return switch (this) {
      case TIMESTAMP, SEQ, PADDED_SEQ, AGENT, MACHINE, PID, FACILITY, LEVEL, STAMP, PADDING -> true;
      default -> false;
    };
  }
}
