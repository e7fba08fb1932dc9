package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.proto.v1.SeriesRecord;
import io.loadctl.proto.v1.TimelineRow;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.LongBinaryOperator;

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
    LAG;

    String seriesName() {
      return name().toLowerCase(Locale.ROOT);
    }

    LongBinaryOperator merge() {
      return this == LAG ? Math::max : Long::sum;
    }

    long valueIn(HolderSecond second) {
      return switch (this) {
        case PLANNED -> second.getCounters().getPlanned();
        case SENT -> second.getCounters().getSent();
        case FAILED -> second.getCounters().getFailed();
        case SKIPPED -> second.getCounters().getSkipped();
        case BYTES -> second.getCounters().getBytes();
        case LAG -> second.getMaxLagMicros();
      };
    }
  }

  public Timeline(List<SeriesRecord> records) {
    Map<String, SeriesRecord> byName = new HashMap<>();
    records.forEach(record -> byName.put(record.getName(), record));
    // A column that the record lacks begins as coarse as the others are by now.
    long step = records.isEmpty() ? 1 : records.get(0).getStepS();
    SeriesRecord absent = SeriesRecord.newBuilder().setStepS(step).build();
    for (Column column : Column.values()) {
      SeriesRecord record = byName.getOrDefault(column.seriesName(), absent);
      columns.put(column, new BoundedSeries(record, MAX_ROWS, column.merge()));
    }
  }

  public List<SeriesRecord> save() {
    return columns.entrySet().stream()
        .map(each -> each.getValue().save().toBuilder().setName(each.getKey().seriesName()).build())
        .toList();
  }

  void add(HolderSecond second) {
    columns.forEach((column, series) -> series.add(second.getSecond(), column.valueIn(second)));
  }

  void add(long second, Counters counters) {
    add(HolderSecond.newBuilder().setSecond(second).setCounters(counters).build());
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

  /** The end of the last row in which something was sent. */
  long sentUntilNanos() {
    int rows = size();
    while (rows > 0 && column(Column.SENT).get(rows - 1) == 0) {
      rows--;
    }
    return TimeUnit.SECONDS.toNanos(rows * step());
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
