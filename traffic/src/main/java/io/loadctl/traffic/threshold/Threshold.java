package io.loadctl.traffic.threshold;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One rule. Its limit is a percentage if {@code percent}, and otherwise in messages, messages a
 * second or milliseconds. It is a decimal so that 1 lost of 10,000 is exactly {@code 0.01%}.
 */
public record Threshold(
    String rule,
    boolean everyAgent,
    Measure measure,
    Comparison comparison,
    BigDecimal limit,
    boolean percent) {
  private static final int LONGEST = 100;
  private static final Pattern FORM =
      Pattern.compile("(?i)(agent\\.)?([\\w.]+) *([<>=!]+) *(\\S.*)");
  private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

  public static Threshold parse(String text) {
    if (text.length() > LONGEST) {
      throw new BadInputException("a threshold has at most " + LONGEST + " characters");
    }
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new BadInputException(
          "\""
              + text
              + "\" is not a threshold; write it like 'loss<0.01%' or 'p99<250ms', in quotes"
              + " so that the shell leaves < and > alone");
    }
    return BadInputException.at("\"" + text + "\"", () -> of(form));
  }

  public boolean isMetBy(BigDecimal value) {
    return comparison.holds(value.compareTo(limit));
  }

  private static Threshold of(Matcher form) {
    Measure measure = Measure.named(form.group(2).toLowerCase(Locale.ROOT));
    boolean everyAgent = form.group(1) != null;
    if (everyAgent
        && measure.isObserved()
        && measure != Measure.LOSS
        && measure != Measure.RECEIVED) {
      throw new BadInputException(
          measure.word() + " is known only for the whole run; leave out \"agent.\"");
    }
    String written = form.group(4);
    boolean percent = written.endsWith("%");
    BigDecimal limit = percent ? percentage(measure, written) : amount(measure, written);
    return new Threshold(
        form.group().replace(" ", ""),
        everyAgent,
        measure,
        Comparison.of(form.group(3)),
        limit,
        percent);
  }

  private static BigDecimal percentage(Measure measure, String written) {
    if (measure.kind() == Measure.Kind.TIME || measure == Measure.PLANNED) {
      throw new BadInputException(measure.word() + " cannot be a percentage");
    }
    BigDecimal limit =
        Amounts.decimal(written.substring(0, written.length() - 1))
            .orElseThrow(
                () -> new BadInputException("\"" + written + "\" is not a percentage, like 0.5%"));
    if (limit.compareTo(HUNDRED) > 0 && measure != Measure.DUPLICATES) {
      throw new BadInputException(measure.word() + " is never above 100%");
    }
    return limit;
  }

  private static BigDecimal amount(Measure measure, String written) {
    return switch (measure.kind()) {
      case TIME -> BigDecimal.valueOf(Durations.parse(written).toNanos(), 6);
      case COUNT -> {
        if (written.matches("\\d*\\.\\d*[1-9]\\d*")) {
          throw new BadInputException("messages are whole; did you mean " + written + "%?");
        }
        yield BigDecimal.valueOf(Amounts.count(written));
      }
      case RATE ->
          Amounts.decimal(written.replaceFirst("/s$", ""))
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "\""
                              + written
                              + "\" is neither a percentage, like 99%, nor messages a second, like 50k"));
    };
  }
}
