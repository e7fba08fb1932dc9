package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;
import static io.loadctl.traffic.profile.HeadingWords.LENGTH;

import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.profile.RateTable.Values;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the heading of a table's values says. It may be a name, a name and a unit, or a query.
 *
 * @param per the time that each value is for; null is a second for a rate, and its row for a count
 * @param scale how many messages or bytes a value of 1 stands for
 * @param derived the values are averages or results of arithmetic, so even Kibana's are no counts
 */
record ValueHeading(
    String text,
    Values values,
    @Nullable Duration per,
    BigDecimal scale,
    boolean inBytes,
    boolean derived) {
  static final ValueHeading NONE =
      new ValueHeading("", Values.UNKNOWN, null, BigDecimal.ONE, false, false);

  /** A query's labels, filters and grouping say nothing about its unit. */
  private static final Pattern LABELS =
      Pattern.compile("\\{[^{}]*+}|\"[^\"]*+\"|`[^`]*+`|\\b(by|without) ?\\([^()]*+\\)");

  private static final Pattern ARITHMETIC =
      Pattern.compile("\\) ?[*/] ?(\\d++(?! ?[smhd])|\\w++ ?\\()|\\d ?\\* ?\\w++ ?\\(");
  private static final Pattern RATE_FUNCTION = Pattern.compile("\\b(i|bytes_)?rate\\(");
  private static final Pattern COUNT_FUNCTION =
      Pattern.compile("\\b((count|bytes)_over_time|increase) ?\\(");
  private static final Pattern TIMES = Pattern.compile("[ (\\[][x×] ?(10[0,]{0,11})\\b");
  private static final Pattern MILLIONS = Pattern.compile("(^|[ (\\[])M[/)\\]]");
  private static final Pattern WINDOW = Pattern.compile("\\[((?:\\d++(?:ms|[smhd]))++)[]:]");
  private static final Pattern SIZE =
      Pattern.compile(
          "(?<![a-z])(?:([kmgtp])(?:ilo|ega|iga|era|eta)?(i)?)?(bytes?|bits?|b)(ps)?(?![a-z])",
          Pattern.CASE_INSENSITIVE);

  /** The letters before "ps" in eps, rps or qps, and before "pm" and "ph". */
  private static final String THINGS = "k?[celmqrt]";

  static ValueHeading of(String heading) {
    String bare = LABELS.matcher(heading).replaceAll("");
    HeadingWords words = HeadingWords.of(bare);
    require(
        !words.has("cumulative|running (?:total|sum|count)")
            && !heading.matches("[\\w:]+_(total|count|sum)\\{.*"),
        "\""
            + heading
            + "\" is a running total; export its rate, or its increase in each interval");
    require(
        !words.has("(?:per|/) (?:month|quarter|year)"),
        "months differ in length; export it per week or less");
    Matcher size =
        SIZE.matcher(bare.replaceAll("(?<=[a-z])(?=Bytes|Bits|[KMGTP]i?B)|(?=Per)", " "));
    boolean inBytes = false;
    BigDecimal scale = multiplier(bare, words);
    Duration per = per(words);
    while (size.find()) {
      // A lone b may be the name of a series, and of "bytes (MB)" the prefix counts.
      boolean lone = size.group().length() == 1 && !bare.startsWith("/", size.end());
      if (!lone && (!inBytes || size.group(1) != null)) {
        inBytes = true;
        scale = bytes(size);
        per = size.group(4) == null ? per : Duration.ofSeconds(1);
      }
    }
    boolean computed = ARITHMETIC.matcher(bare).find() || words.has("%|percent|range");
    boolean derived =
        computed || words.has("avg|average|mean|median|max|maximum|minimum|percentile");
    Values values = computed ? Values.UNKNOWN : values(bare, per != null, derived, inBytes);
    Matcher window = WINDOW.matcher(bare);
    if (values == Values.COUNTS && per == null && window.find()) {
      per = Durations.parse(window.group(1));
    }
    return new ValueHeading(heading, values, computed ? null : per, scale, inBytes, derived);
  }

  /** A query's function counts more than the words in a name, as in increase(rate_limited[1m]). */
  private static Values values(String bare, boolean hasPer, boolean derived, boolean inBytes) {
    if (RATE_FUNCTION.matcher(bare).find()) {
      return Values.RATES;
    }
    if (COUNT_FUNCTION.matcher(bare).find()) {
      return Values.COUNTS;
    }
    HeadingWords words = HeadingWords.of(bare);
    boolean counts =
        !derived && words.has("counts?|cnt|hits|num|number of" + (inBytes ? "|sum" : ""));
    if (words.has("rate|throughput")) {
      return counts && !hasPer ? Values.UNKNOWN : Values.RATES;
    }
    return counts ? Values.COUNTS : hasPer ? Values.RATES : Values.UNKNOWN;
  }

  private static @Nullable Duration per(HeadingWords words) {
    Duration per = words.length("(?:per|/|(?=hourly|daily|weekly))\\s?" + LENGTH + "(?! /)");
    if (per != null) {
      return per;
    }
    if (words.has(THINGS + "ps|hz|persec|persecond")) {
      return Duration.ofSeconds(1);
    }
    if (words.has(THINGS + "pm|opm|permin|perminute")) {
      return Duration.ofMinutes(1);
    }
    return words.has(THINGS + "ph|perhour") ? Duration.ofHours(1) : null;
  }

  /** As in "(x100)", "thousands", "kEPS" and "M/s". */
  private static BigDecimal multiplier(String bare, HeadingWords words) {
    Matcher times = TIMES.matcher(bare);
    if (times.find()) {
      return new BigDecimal(times.group(1).replace(",", ""));
    }
    if (words.has("millions?") || MILLIONS.matcher(bare).find()) {
      return BigDecimal.valueOf(1_000_000);
    }
    return BigDecimal.valueOf(
        words.has("thousands?|k(?= /)|(?:rate|count|in) k|k ?[er]p[smh]") ? 1000 : 1);
  }

  /** The bytes in one MB, KiB or Mbit. */
  private static BigDecimal bytes(Matcher size) {
    String name = size.group(3);
    require(
        !name.equals("b") || size.group(4) != null,
        "\"" + size.group() + "\" could be bits or bytes; write it like MB or Mbit");
    int power =
        size.group(1) == null ? 0 : "kmgtp".indexOf(size.group(1).toLowerCase(Locale.ROOT)) + 1;
    BigDecimal units = BigDecimal.valueOf(size.group(2) == null ? 1000 : 1024).pow(power);
    boolean bits = name.equals("b") || name.toLowerCase(Locale.ROOT).startsWith("bit");
    return bits ? units.multiply(new BigDecimal("0.125")) : units;
  }
}
