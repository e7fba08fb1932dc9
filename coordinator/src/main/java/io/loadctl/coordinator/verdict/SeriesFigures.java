package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Series;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Threshold;
import java.math.BigDecimal;
import java.util.List;

/** Measures a rule on a series. Of several with the same name, the worst counts. */
final class SeriesFigures {
  private SeriesFigures() {}

  static MeasuredValue measure(Threshold rule, RunReport report) {
    List<Series> named =
        report.getSeriesList().stream().filter(s -> s.getName().equals(rule.series())).toList();
    return MeasuredValue.worst(
        rule,
        named.stream().map(series -> measure(rule, series, named.size() > 1)).toList(),
        "there is no sample of " + rule.series());
  }

  private static MeasuredValue measure(Threshold rule, Series series, boolean oneOfSeveral) {
    BigDecimal value =
        BigDecimal.valueOf(rule.measure() == Measure.CPU ? series.getMean() : series.getMax());
    String unit = series.getUnit().isEmpty() ? "" : " " + series.getUnit();
    return MeasuredValue.measured(value, unit + (oneOfSeveral ? " in " + series.getKey() : ""));
  }
}
