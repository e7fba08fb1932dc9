package io.loadctl.cli.learn;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes a sequence of the pattern language, with neighbouring texts as one string. */
final class PatternText {
  private static final int WEIGHT_TOTAL = 1000;

  private final List<String> elements = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();

  PatternText text(String more) {
    text.append(more);
    return this;
  }

  PatternText element(String element) {
    flush();
    elements.add(element);
    return this;
  }

  @Override
  public String toString() {
    flush();
    return elements.isEmpty()
        ? quote("")
        : elements.size() == 1 ? elements.get(0) : "(" + String.join(", ", elements) + ")";
  }

  /** One of the elements, drawn as often as their counts say. */
  static String pick(Map<String, Long> counts) {
    if (counts.size() == 1) {
      return counts.keySet().iterator().next();
    }
    long total = counts.values().stream().mapToLong(Long::longValue).sum();
    double scale = Math.min(1, (double) WEIGHT_TOTAL / total);
    return counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .map(
            option ->
                option.getKey() + ": " + number(Math.max(0.001, option.getValue() * scale), 3))
        .collect(Collectors.joining(", ", "pick([", "])"));
  }

  /** A number rounded to this many significant digits. */
  static String number(double value, int digits) {
    return BigDecimal.valueOf(value)
        .round(new MathContext(digits))
        .stripTrailingZeros()
        .toPlainString();
  }

  /**
   * A string that is safe in a scenario too: it has only printable ASCII, and no dollar sign before
   * a brace, which would read a variable.
   */
  static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      int escape = "\"\\\n\r\t".indexOf(next);
      if (escape >= 0) {
        quoted.append('\\').append("\"\\nrt".charAt(escape));
      } else if (next < ' ' || next > '~' || text.startsWith("${", at)) {
        quoted.append("\\u").append(HexFormat.of().toHexDigits(next));
      } else {
        quoted.append(next);
      }
    }
    return quoted.append('"').toString();
  }

  private void flush() {
    if (!text.isEmpty()) {
      elements.add(quote(text.toString()));
      text.setLength(0);
    }
  }
}
