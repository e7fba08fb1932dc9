package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Threshold;
import java.math.BigDecimal;
import java.util.List;

/** Measures a rule on a series. Of several with the same name, the worst counts. */
final class SeriesFigures {
  private SeriesFigures() {}

  static MeasuredValue measure(Threshold rule, RunReport report) {
    if (rule.measure() == Measure.CPU) {
      return MeasuredValue.worst(
          rule,
          report.getWatchedList().stream()
              .filter(Watched::hasCores)
              .map(
                  one ->
                      MeasuredValue.measured(
                          BigDecimal.valueOf(one.getCores()),
                          " cores" + (report.getWatchedCount() > 1 ? " in " + one.getWhat() : "")))
              .toList(),
          "there is no sample of cpu");
    }
    List<Series> named =
        report.getSeriesList().stream().filter(s -> s.getName().equals(rule.series())).toList();
    return MeasuredValue.worst(
        rule,
        named.stream().map(series -> measure(series, named.size() > 1)).toList(),
        "there is no sample of " + rule.series());
  }

  private static MeasuredValue measure(Series series, boolean oneOfSeveral) {
    BigDecimal value = BigDecimal.valueOf(series.getMax());
    String unit = series.getUnit().isEmpty() ? "" : " " + series.getUnit();
    return MeasuredValue.measured(value, unit + (oneOfSeveral ? " in " + series.getKey() : ""));
  }
}
