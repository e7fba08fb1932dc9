package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.threshold.Threshold;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** Measures a rule on a series. Of several with the same name, the worst counts. */
final class SeriesFigures {
  private SeriesFigures() {}

  static MeasuredValue measure(Threshold rule, RunReport report) {
    return switch (rule.measure()) {
      case CPU -> ofWatched(rule, report, Watched::hasCores, Watched::getCores, " cores");
      case CPU_PER_MILLION ->
          ofWatched(rule, report, Watched::hasCpuSPerMillion, Watched::getCpuSPerMillion, " s");
      case DISK_PER_BYTE ->
          ofWatched(rule, report, Watched::hasDiskPerByte, Watched::getDiskPerByte, "");
      default -> ofSeries(rule, report);
    };
  }

  private static MeasuredValue ofWatched(
      Threshold rule,
      RunReport report,
      Predicate<Watched> known,
      ToDoubleFunction<Watched> value,
      String unit) {
    List<Watched> rows = report.getWatchedList().stream().filter(known).toList();
    return MeasuredValue.worst(
        rule,
        rows.stream()
            .map(
                one ->
                    MeasuredValue.measured(BigDecimal.valueOf(value.applyAsDouble(one)), unit)
                        .followedBy(rows.size() > 1 ? " in " + one.getWhat() : "")
                        .followedBy(
                            one.hasDiskSettled() && !one.getDiskSettled() ? ", not settled" : ""))
            .toList(),
        "there is no sample of " + rule.series());
  }

  private static MeasuredValue ofSeries(Threshold rule, RunReport report) {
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
