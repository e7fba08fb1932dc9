package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.RunReport;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Keeps a report's events in the order of their beginning, whoever adds them. */
public final class Events {
  /** The kinds of event that repeat what the delivery's outages say. */
  public static final String OUTAGE = "outage";

  public static final String CATCH_UP = "catch-up";

  private Events() {}

  public static void insert(RunReport.Builder report, List<Event> more) {
    if (!more.isEmpty()) {
      List<Event> all =
          Stream.concat(report.getEventsList().stream(), more.stream())
              .sorted(Comparator.comparingDouble(Event::getT))
              .toList();
      report.clearEvents().addAllEvents(all);
    }
  }
}
