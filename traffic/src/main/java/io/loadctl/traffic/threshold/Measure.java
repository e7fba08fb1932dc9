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
  /** Unknown in the ledger, and not seen. */
  UNACCOUNTED("unaccounted", Kind.COUNT, Source.OBSERVERS),
  /** Arrivals that a place was not to get. */
  UNWANTED("unwanted", Kind.COUNT, Source.OBSERVERS),
  DUPLICATES("duplicates", Kind.COUNT, Source.OBSERVERS),
  REORDERED("reordered", Kind.COUNT, Source.OBSERVERS),
  CORRUPT("corrupt", Kind.COUNT, Source.OBSERVERS),
  P50("p50", Kind.TIME, Source.OBSERVERS),
  P90("p90", Kind.TIME, Source.OBSERVERS),
  P99("p99", Kind.TIME, Source.OBSERVERS),
  P999("p999", Kind.TIME, Source.OBSERVERS),
  MAX("max", Kind.TIME, Source.OBSERVERS),
  FORBIDDEN("forbidden", Kind.COUNT, Source.OBSERVERS),
  UNMATCHED("unmatched", Kind.COUNT, Source.OBSERVERS),
  NOT_JUDGED("not_judged", Kind.COUNT, Source.OBSERVERS),
  SILENCE("silence", Kind.TIME, Source.ARRIVAL_TIMES),
  CATCH_UP("catch-up", Kind.TIME, Source.ARRIVAL_TIMES),
  BACKLOG("backlog", Kind.COUNT, Source.ARRIVAL_TIMES),
  /** The mean cores of what is watched, while load is sent. */
  CPU("cpu", Kind.NUMBER, Source.SERIES),
  CPU_PER_MILLION("cpu_s_per_million", Kind.NUMBER, Source.SERIES),
  DISK_PER_BYTE("disk_per_byte", Kind.NUMBER, Source.SERIES),
  /** The peak of the series of this name. */
  MEMORY("memory", Kind.BYTES, Source.SERIES),
  SERIES_MAX("series.NAME.max", Kind.NUMBER, Source.SERIES),
  QUERY_P50("query.NAME.p50", Kind.TIME, Source.QUERIES),
  QUERY_P90("query.NAME.p90", Kind.TIME, Source.QUERIES),
  QUERY_P99("query.NAME.p99", Kind.TIME, Source.QUERIES),
  QUERY_P999("query.NAME.p999", Kind.TIME, Source.QUERIES),
  QUERY_MAX("query.NAME.max", Kind.TIME, Source.QUERIES),
  QUERY_FAILED("query.NAME.failed", Kind.COUNT, Source.QUERIES),
  QUERY_WRONG("query.NAME.wrong", Kind.COUNT, Source.QUERIES);

  /** How its limit is written. A rate or a count may also be a percentage. */
  public enum Kind {
    RATE,
    COUNT,
    TIME,
    BYTES,
    NUMBER
  }

  private enum Source {
    SENDERS,
    OBSERVERS,
    ARRIVAL_TIMES,
    SERIES,
    QUERIES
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
    return source == Source.OBSERVERS || needsArrivalTimes();
  }

  /** Whether that observer must also know when each message arrived. */
  boolean needsArrivalTimes() {
    return source == Source.ARRIVAL_TIMES;
  }

  /** Whether it is about when or in which order messages arrive, which no later check can see. */
  public boolean isLiveOnly() {
    return needsArrivalTimes() || this == REORDERED || (isObserved() && kind == Kind.TIME);
  }

  /** Whether it is read from one of the run's series. */
  public boolean isSampled() {
    return source == Source.SERIES;
  }

  /** Whether it is a figure of one query of the search load. */
  public boolean isOfQuery() {
    return source == Source.QUERIES;
  }

  /** Whether it is known for a stream or a priority. */
  boolean takesScope() {
    return (kind == Kind.COUNT || kind == Kind.RATE)
        && !isOfQuery()
        && this != BACKLOG
        && this != NOT_JUDGED
        && this != UNACCOUNTED;
  }

  boolean isKnownByAgent() {
    return source == Source.SENDERS || this == LOSS || this == RECEIVED;
  }

  /** Also knows the report's spellings: {@code lost}, {@code latency.p99}, and {@code p99.9}. */
  static Measure named(String name) {
    String word =
        name.replaceFirst("^latency\\.", "")
            .replace("p99.9", "p999")
            .replaceFirst("^lost$", "loss")
            .replaceFirst("^catch_?up$", "catch-up")
            .replaceFirst("^not-judged$", "not_judged");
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
