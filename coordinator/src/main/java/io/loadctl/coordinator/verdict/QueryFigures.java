package io.loadctl.coordinator.verdict;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.threshold.QueryTimes;
import io.loadctl.traffic.threshold.Threshold;
import java.math.BigDecimal;

/** Measures a rule on one query of the search load. */
final class QueryFigures {
  private QueryFigures() {}

  static MeasuredValue measure(Threshold rule, RunReport report) {
    QueryRow row = QueryTimes.row(report, rule.series()).orElse(QueryRow.getDefaultInstance());
    long ended = row.getAnswered() + row.getFailed();
    if (ended == 0) {
      return MeasuredValue.none("no such query was made");
    }
    return switch (rule.measure()) {
      case QUERY_FAILED -> MeasuredValue.count(rule, row.getFailed(), ended);
      case QUERY_WRONG -> MeasuredValue.count(rule, row.getWrong(), ended);
      default ->
          QueryTimes.millis(row, rule.measure())
              .map(millis -> MeasuredValue.measured(BigDecimal.valueOf(millis), " ms"))
              .orElse(
                  MeasuredValue.none(
                      "%s of %s failed or were wrong"
                          .formatted(
                              Phrases.count(row.getFailed() + row.getWrong()),
                              Phrases.count(ended))));
    };
  }
}
