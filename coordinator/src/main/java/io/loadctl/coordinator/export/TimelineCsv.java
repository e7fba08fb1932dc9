package io.loadctl.coordinator.export;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A run's timeline as CSV. The basic columns are always there, in their places; the others and the
 * series follow where the run has them.
 */
final class TimelineCsv {
  private static final String SERIES = "series.";

  private TimelineCsv() {}

  static String of(RunReport report) {
    List<Map<String, String>> rows =
        report.getTimelineList().stream().map(TimelineCsv::cells).toList();
    List<String> columns = new ArrayList<>(FlatFields.names(TimelineRow.getDescriptor()));
    columns
        .subList(columns.indexOf("latency_max_ms") + 1, columns.size())
        .removeIf(column -> rows.stream().noneMatch(row -> row.containsKey(column)));
    report.getSeriesList().forEach(series -> columns.add(SERIES + series.getKey()));
    return Csv.of(columns, rows);
  }

  private static Map<String, String> cells(TimelineRow row) {
    Map<String, String> cells = FlatFields.flat(row);
    row.getSeriesMap().forEach((key, value) -> cells.put(SERIES + key, FlatFields.plain(value)));
    return cells;
  }
}
