package io.loadctl.coordinator.series;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.traffic.series.Merge;
import io.loadctl.traffic.series.Samples;
import io.loadctl.traffic.series.SeriesKeys;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Puts the feeds' series into a report: their figures, and their values in the timeline's rows. */
final class SeriesRows {
  private SeriesRows() {}

  static void writeAll(RunReport.Builder report, List<Map<Series, Samples>> ofProcesses) {
    // A sink that was restarted, or two that watch the same thing, give one series.
    Map<String, Series> byKey = new HashMap<>();
    Map<Series, Samples> merged = new LinkedHashMap<>();
    for (Map<Series, Samples> told : ofProcesses) {
      told.forEach(
          (what, samples) -> {
            Series series =
                byKey.computeIfAbsent(
                    SeriesKeys.of(what), key -> what.toBuilder().setKey(key).build());
            merged.computeIfAbsent(series, first -> new Samples()).addAll(samples);
          });
    }
    merged.entrySet().stream()
        .limit(SeriesKeys.MOST)
        .forEach(each -> write(report, each.getKey(), each.getValue()));
    if (merged.size() > SeriesKeys.MOST) {
      report.addNotes(
          "only the first " + SeriesKeys.MOST + " of " + merged.size() + " series are kept");
    }
  }

  private static void write(RunReport.Builder report, Series series, Samples samples) {
    OptionalDouble max = samples.value(Merge.MAX, 0, Long.MAX_VALUE);
    if (max.isEmpty()) {
      return;
    }
    report.addSeries(
        series.toBuilder()
            .setMax(max.getAsDouble())
            .setMean(samples.value(Merge.MEAN, 0, Long.MAX_VALUE).orElseThrow())
            .setSampledS(samples.sampledSeconds()));
    Merge merge = Merge.of(series.getMerge());
    int step = Math.max(1, report.getTimelineStepS());
    for (TimelineRow.Builder row : report.getTimelineBuilderList()) {
      samples
          .value(merge, row.getT(), row.getT() + step)
          .ifPresent(value -> row.putSeries(series.getKey(), value));
    }
  }
}
