package io.loadctl.cli.terminal;

import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.LiveDelivery;
import io.loadctl.proto.v1.RunReport;
import java.util.List;

/** The live figures of a run's places. */
public final class LiveTable {
  private LiveTable() {}

  /** A row for each place, after a blank line; empty if the run has no live figures. */
  public static String of(RunReport run) {
    Table table =
        new Table(
            "PLACE",
            "OBSERVER",
            "EXPECTED",
            "RECEIVED",
            "OVERDUE",
            "LATE",
            "UNCONFIRMED",
            "DUPLICATES",
            "RECENT P99");
    for (Delivery place : places(run)) {
      LiveDelivery live = place.getLive();
      table.row(
          PlaceRows.name(place),
          live.getObserved() ? "reading" : "not reading",
          Figures.count(live.getExpected()),
          Figures.count(live.getReceived()),
          Figures.count(live.getOverdue()),
          Figures.count(live.getLate()),
          Figures.count(live.getUnconfirmed()),
          Figures.count(live.getDuplicates()),
          live.hasRecentLatencyMs() ? Figures.millis(live.getRecentLatencyMs().getP99()) : "-");
    }
    return places(run).isEmpty() ? "" : "\n" + table;
  }

  /** For the progress line: what is wrong at each place, and the worst recent latency. */
  static String inOneLine(RunReport run) {
    StringBuilder line = new StringBuilder();
    for (Delivery place : places(run)) {
      LiveDelivery live = place.getLive();
      String wrong =
          (live.getObserved() ? "" : "  not observed")
              + unlessZero("overdue", live.getOverdue())
              + unlessZero("late", live.getLate())
              + unlessZero("unconfirmed", live.getUnconfirmed())
              + unlessZero("duplicates", live.getDuplicates())
              + unlessZero("unwanted", place.getUnwanted());
      line.append(
          wrong.isEmpty() || !PlaceRows.areShown(run)
              ? wrong
              : "  " + Figures.printable(PlaceRows.name(place)) + ": " + wrong.strip());
    }
    places(run).stream()
        .map(Delivery::getLive)
        .filter(LiveDelivery::hasRecentLatencyMs)
        .mapToDouble(live -> live.getRecentLatencyMs().getP99())
        .max()
        .ifPresent(p99 -> line.insert(0, "  p99 " + Figures.millis(p99)));
    return line.toString();
  }

  private static String unlessZero(String name, long count) {
    return count == 0 ? "" : "  " + name + " " + Figures.count(count);
  }

  private static List<Delivery> places(RunReport run) {
    return PlaceRows.of(run).stream().filter(Delivery::hasLive).toList();
  }
}
