package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.proto.v1.SeriesRecord;
import io.loadctl.proto.v1.TimelineRow;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The seconds of all of a run's holders, merged as they come and thinned to a bounded size. */
public final class Timeline {
  private static final int MAX_ROWS = 3600;

  private final Map<Column, BoundedSeries> columns = new EnumMap<>(Column.class);

  private enum Column {
    PLANNED,
    SENT,
    FAILED,
    SKIPPED,
    BYTES,
    LAG
  }

  public Timeline(List<SeriesRecord> records) {
    for (Column column : Column.values()) {
      SeriesRecord record =
          records.isEmpty() ? SeriesRecord.getDefaultInstance() : records.get(columns.size());
      columns.put(
          column,
          new BoundedSeries(record, MAX_ROWS, column == Column.LAG ? Math::max : Long::sum));
    }
  }

  public List<SeriesRecord> save() {
    return columns.values().stream().map(BoundedSeries::save).toList();
  }

  void add(HolderSecond second) {
    add(second.getSecond(), second.getCounters());
    column(Column.LAG).add(second.getSecond(), second.getMaxLagMicros());
  }

  void add(long second, Counters counters) {
    column(Column.PLANNED).add(second, counters.getPlanned());
    column(Column.SENT).add(second, counters.getSent());
    column(Column.FAILED).add(second, counters.getFailed());
    column(Column.SKIPPED).add(second, counters.getSkipped());
    column(Column.BYTES).add(second, counters.getBytes());
    column(Column.LAG).add(second, 0);
  }

  long step() {
    return column(Column.PLANNED).step();
  }

  int size() {
    return column(Column.PLANNED).size();
  }

  /**
   * Ends the timeline with the plan's last second, unless much happened later. What is due in the
   * last millisecond leaves just after it, and a row of its own would read as a collapse.
   */
  void trimTo(long lastSecond) {
    add(lastSecond, Counters.getDefaultInstance());
    int planRows = (int) (lastSecond / step()) + 1;
    int rows = size();
    while (rows > planRows && activity(rows - 1) == 0) {
      rows--;
    }
    long usual = Math.max(activity(planRows - 1), activity(Math.max(0, planRows - 2)));
    int kept = rows == planRows + 1 && activity(planRows) <= 1 + usual / 20 ? planRows : rows;
    columns.values().forEach(series -> series.foldTo(kept));
  }

  private long activity(int row) {
    return column(Column.SENT).get(row)
        + column(Column.FAILED).get(row)
        + column(Column.SKIPPED).get(row);
  }

  TimelineRow row(int row) {
    return TimelineRow.newBuilder()
        .setT(row * step())
        .setPlanned(column(Column.PLANNED).get(row))
        .setSent(column(Column.SENT).get(row))
        .setFailed(column(Column.FAILED).get(row))
        .setSkipped(column(Column.SKIPPED).get(row))
        .setBytes(column(Column.BYTES).get(row))
        .setLagMaxMs(column(Column.LAG).get(row) / 1e3)
        .build();
  }

  private BoundedSeries column(Column column) {
    return Objects.requireNonNull(columns.get(column));
  }
}
