package io.loadctl.traffic.threshold;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.query.Query;
import io.loadctl.traffic.series.SeriesKeys;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One rule. Its limit is a percentage if {@code percent}, and otherwise in messages, messages a
 * second, milliseconds or its series' unit. It is a decimal so that 1 lost of 10,000 is exactly
 * {@code 0.01%}.
 *
 * @param except the messages that a default rule leaves to rules of their own
 * @param series the name of the series or the query that it measures, or empty
 */
public record Threshold(
    String rule,
    boolean everyAgent,
    Measure measure,
    Comparison comparison,
    BigDecimal limit,
    boolean percent,
    MessageFilter scope,
    List<MessageFilter> except,
    String series) {
  private static final int LONGEST = 200;
  private static final Pattern FORM =
      Pattern.compile("(?i)(agent\\.)?([\\w.:-]+) *(?:\\{([^}]*)})? *([<>=!]+) *(\\S.*)");
  private static final Pattern SERIES =
      Pattern.compile("(?i:series)\\.(" + SeriesKeys.NAME + ")\\.(?i:max)");
  private static final Pattern QUERY =
      Pattern.compile("(?i)query\\.(" + Query.NAME + ")\\.(p50|p90|p99|p99\\.?9|max|failed|wrong)");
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

  /** Whether it is about only some of the run's messages. */
  public boolean isScoped() {
    return !scope.isAll() || !except.isEmpty();
  }

  /** What the rule asks of one place, with no place in its scopes. Empty if it asks nothing. */
  public Optional<Threshold> at(String place) {
    List<MessageFilter> here =
        except.stream()
            .filter(each -> each.hasPlace(place))
            .map(MessageFilter::withoutPlace)
            .toList();
    if (!scope.hasPlace(place) || here.contains(MessageFilter.ALL)) {
      return Optional.empty();
    }
    return Optional.of(
        new Threshold(
            rule,
            everyAgent,
            measure,
            comparison,
            limit,
            percent,
            scope.withoutPlace(),
            here,
            series));
  }

  Threshold excepting(List<MessageFilter> scopes) {
    return new Threshold(
        rule, everyAgent, measure, comparison, limit, percent, scope, scopes, series);
  }

  private static Threshold of(Matcher form) {
    Matcher series = SERIES.matcher(form.group(2));
    String name = form.group(2).toLowerCase(Locale.ROOT);
    if (name.startsWith("series.") && !series.matches()) {
      throw new BadInputException("a rule on a series is written like 'series.queue_size.max<10k'");
    }
    Matcher query = QUERY.matcher(form.group(2));
    if (name.startsWith("query.") && !query.matches()) {
      throw new BadInputException(
          "a rule on a query is written like 'query.needle.p99<1s', with p50, p90, p99, p999, max, failed or wrong");
    }
    Measure measure =
        query.matches()
            ? Measure.named("query.NAME." + query.group(2).toLowerCase(Locale.ROOT))
            : series.matches() ? Measure.SERIES_MAX : Measure.named(name);
    String subject = query.matches() ? query.group(1) : measure.isSampled() ? measure.word() : "";
    boolean everyAgent = form.group(1) != null;
    MessageFilter scope =
        form.group(3) == null ? MessageFilter.ALL : MessageFilter.parse(form.group(3));
    if (scope.place() != null && !measure.isObserved()) {
      throw new BadInputException(name + " is not measured at a place; leave out place=");
    }
    if (!scope.withoutPlace().isAll() && (everyAgent || !measure.takesScope())) {
      throw new BadInputException(
          (everyAgent ? "agent." : "")
              + name
              + " is not known by stream or priority; leave out "
              + scope.withoutPlace());
    }
    if (everyAgent && !measure.isKnownByAgent()) {
      throw new BadInputException(
          measure.word() + " is known only for the whole run; leave out \"agent.\"");
    }
    String written = form.group(5);
    boolean percent = written.endsWith("%");
    BigDecimal limit = percent ? percentage(measure, written) : amount(measure, written);
    return new Threshold(
        form.group().replace(" ", ""),
        everyAgent,
        measure,
        Comparison.of(form.group(4)),
        limit,
        percent,
        scope,
        List.of(),
        series.matches() ? series.group(1) : subject);
  }

  private static BigDecimal percentage(Measure measure, String written) {
    if (measure.kind() == Measure.Kind.TIME || measure.isSampled() || measure == Measure.PLANNED) {
      throw new BadInputException(measure.word() + " cannot be a percentage");
    }
    String number = written.substring(0, written.length() - 1);
    BigDecimal limit =
        Amounts.decimal(number, "\"" + written + "\" is not a percentage, like 0.5%");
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
          throw new BadInputException(
              (measure.isOfQuery() ? "queries" : "messages")
                  + " are whole; did you mean "
                  + written
                  + "%?");
        }
        yield BigDecimal.valueOf(Amounts.count(written));
      }
      case BYTES -> BigDecimal.valueOf(Amounts.bytes(written));
      case NUMBER -> number(measure, written);
      case RATE ->
          Amounts.decimal(
              written.replaceFirst("/s$", ""),
              "\""
                  + written
                  + "\" is neither a percentage, like 99%, nor messages a second, like 50k");
    };
  }

  private static BigDecimal number(Measure measure, String written) {
    // Kubernetes writes half a core as 500m, and here m is a million.
    if (measure != Measure.SERIES_MAX && !written.matches("[\\d.]+")) {
      String what = measure == Measure.CPU ? "a number of cores" : "a number without a unit";
      throw new BadInputException(measure.word() + " is " + what + ", like 0.5 or 2");
    }
    String number = written.replaceFirst("[bB]$", "");
    return Amounts.decimal(number, "\"" + written + "\" is not a number, like 0.5 or 10k");
  }
}
