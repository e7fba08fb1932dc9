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

  private static final String LOST = "lost.";

  private TimelineCsv() {}

  static String of(RunReport report) {
    List<String> losing =
        report.getTimelineList().stream()
            .flatMap(row -> row.getLostByStreamMap().keySet().stream())
            .distinct()
            .sorted()
            .toList();
    List<Map<String, String>> rows =
        report.getTimelineList().stream().map(row -> cells(row, losing)).toList();
    List<String> columns = new ArrayList<>(FlatFields.names(TimelineRow.getDescriptor()));
    columns
        .subList(columns.indexOf("latency_max_ms") + 1, columns.size())
        .removeIf(column -> rows.stream().noneMatch(row -> row.containsKey(column)));
    report.getSeriesList().forEach(series -> columns.add(SERIES + series.getKey()));
    losing.forEach(stream -> columns.add(LOST + stream));
    return Csv.of(columns, rows);
  }

  private static Map<String, String> cells(TimelineRow row, List<String> losingStreams) {
    Map<String, String> cells = FlatFields.flat(row);
    row.getSeriesMap().forEach((key, value) -> cells.put(SERIES + key, FlatFields.plain(value)));
    losingStreams.forEach(
        stream -> cells.put(LOST + stream, "" + row.getLostByStreamOrDefault(stream, 0)));
    return cells;
  }
}
