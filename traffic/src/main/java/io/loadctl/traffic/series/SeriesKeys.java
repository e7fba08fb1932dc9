package io.loadctl.traffic.series;

import static java.util.stream.Collectors.joining;

import io.loadctl.proto.v1.Series;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** What tells a run's series apart, and how many it may have. */
public final class SeriesKeys {
  /** Every row of the timeline has a value for each, so a report grows with this. */
  public static final int MOST = 32;

  /** What a name looks like. Prometheus's names all fit. */
  public static final String NAME = "[A-Za-z_:][\\w:.-]*";

  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]");
  private static final int LONGEST = 200;
  private static final int LONGEST_UNIT = 20;

  private SeriesKeys() {}

  /** For example {@code queue_size{name="main"}}. A malformed series is an illegal argument. */
  public static String of(Series series) {
    Merge.of(series.getMerge());
    String key =
        series.getName()
            + (series.getLabelsCount() == 0
                ? ""
                : new TreeMap<>(series.getLabelsMap())
                    .entrySet().stream()
                        .map(label -> label.getKey() + "=" + quoted(label.getValue()))
                        .collect(joining(",", "{", "}")));
    if (key.length() > LONGEST || series.getUnit().length() > LONGEST_UNIT) {
      throw new IllegalArgumentException(
          "a series has at most %d characters of name and labels, and %d of unit"
              .formatted(LONGEST, LONGEST_UNIT));
    }
    if (!series.getName().matches(NAME)) {
      throw new IllegalArgumentException("\"" + series.getName() + "\" cannot name a series");
    }
    return key;
  }

  /** A key is printed, and heads a column of CSV, so control characters are spelled out. */
  private static String quoted(String value) {
    String escaped = value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return '"'
        + CONTROL
            .matcher(escaped)
            .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)))
        + '"';
  }
}
