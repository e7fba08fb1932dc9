package io.loadctl.traffic.threshold;

import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.RunReport;
import java.util.Optional;

/** What a query's row says about its times. */
public final class QueryTimes {
  private QueryTimes() {}

  /**
   * One percentile, if enough answers were right to reach it. A query that failed or was wrong has
   * no time, so with 2 of 100 there is a p90 and no p99.
   */
  public static Optional<Double> millis(QueryRow row, Measure measure) {
    Percentiles times = row.getLatencyMs();
    return switch (measure) {
      case QUERY_P50 -> reached(row, 500, times.getP50());
      case QUERY_P90 -> reached(row, 100, times.getP90());
      case QUERY_P99 -> reached(row, 10, times.getP99());
      case QUERY_P999 -> reached(row, 1, times.getP999());
      case QUERY_MAX -> reached(row, 0, times.getMax());
      default -> throw new IllegalArgumentException(measure + " is no time of a query");
    };
  }

  private static Optional<Double> reached(QueryRow row, int slowerOfThousand, double millis) {
    long ended = row.getAnswered() + row.getFailed();
    long bad = row.getFailed() + row.getWrong();
    return row.hasLatencyMs() && bad * 1000 <= ended * slowerOfThousand
        ? Optional.of(millis)
        : Optional.empty();
  }

  public static Optional<QueryRow> row(RunReport report, String name) {
    return report.getQueriesList().stream().filter(row -> row.getName().equals(name)).findFirst();
  }
}
