package io.loadctl.traffic.threshold;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.Arrays;

/** What a threshold can be about. */
public enum Measure {
  RATE("rate", Kind.RATE, Source.SENDERS),
  PLANNED("planned", Kind.COUNT, Source.SENDERS),
  SENT("sent", Kind.COUNT, Source.SENDERS),
  FAILED("failed", Kind.COUNT, Source.SENDERS),
  SKIPPED("skipped", Kind.COUNT, Source.SENDERS),
  UNKNOWN("unknown", Kind.COUNT, Source.SENDERS),
  LAG_P50("lag.p50", Kind.TIME, Source.SENDERS),
  LAG_P90("lag.p90", Kind.TIME, Source.SENDERS),
  LAG_P99("lag.p99", Kind.TIME, Source.SENDERS),
  LAG_P999("lag.p999", Kind.TIME, Source.SENDERS),
  LAG_MAX("lag.max", Kind.TIME, Source.SENDERS),
  RECEIVED("received", Kind.COUNT, Source.OBSERVERS),
  LOSS("loss", Kind.COUNT, Source.OBSERVERS),
  DUPLICATES("duplicates", Kind.COUNT, Source.OBSERVERS),
  REORDERED("reordered", Kind.COUNT, Source.OBSERVERS),
  CORRUPT("corrupt", Kind.COUNT, Source.OBSERVERS),
  P50("p50", Kind.TIME, Source.OBSERVERS),
  P90("p90", Kind.TIME, Source.OBSERVERS),
  P99("p99", Kind.TIME, Source.OBSERVERS),
  P999("p999", Kind.TIME, Source.OBSERVERS),
  MAX("max", Kind.TIME, Source.OBSERVERS);

  /** How its limit is written. A rate or a count may also be a percentage. */
  public enum Kind {
    RATE,
    COUNT,
    TIME
  }

  private enum Source {
    SENDERS,
    OBSERVERS
  }

  private final String word;
  private final Kind kind;
  private final Source source;

  Measure(String word, Kind kind, Source source) {
    this.word = word;
    this.kind = kind;
    this.source = source;
  }

  public String word() {
    return word;
  }

  public Kind kind() {
    return kind;
  }

  /** Whether it takes an observer at the far end. */
  public boolean isObserved() {
    return source == Source.OBSERVERS;
  }

  /** Also knows the report's spellings: {@code lost}, {@code latency.p99}, and {@code p99.9}. */
  static Measure named(String name) {
    String word =
        name.replaceFirst("^latency\\.", "")
            .replace("p99.9", "p999")
            .replaceFirst("^lost$", "loss");
    return Arrays.stream(values())
        .filter(measure -> measure.word.equals(word))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    name.matches("p[\\d.]{1,9}")
                        ? "there is no "
                            + name
                            + "; the percentiles are p50, p90, p99, p999 and max"
                        : Suggestions.unknown(
                            "measure", name, Arrays.stream(values()).map(Measure::word).toList())));
  }
}
