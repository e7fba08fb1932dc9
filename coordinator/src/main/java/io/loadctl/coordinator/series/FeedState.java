package io.loadctl.coordinator.series;

import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.SeriesSamples;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.series.Samples;
import io.loadctl.traffic.series.SeriesKeys;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What one process has fed into one run. */
final class FeedState {
  /** How long one that is silent is waited for: enough to connect to another coordinator. */
  static final long PATIENCE_NANOS = Duration.ofSeconds(10).toNanos();

  private static final int MOST_EVENTS = 1000;
  private static final int MOST_EVENT_BYTES = 2000;

  final boolean isClient;
  final String name;
  final Map<Series, Samples> series = new LinkedHashMap<>();
  List<Event> events = List.of();
  List<String> watching = List.of();
  List<Watched> folders = List.of();
  List<String> notes = List.of();
  boolean closed;
  private long lastContactNanos;

  FeedState(ObserverHello from) {
    this.isClient = !from.getRunId().isEmpty();
    this.name = isClient ? "the client" : "sink " + from.getName();
  }

  /** An update that is malformed or past a limit is an illegal argument. */
  void take(FeedUpdate update, long nowNanos) {
    lastContactNanos = nowNanos;
    closed = update.getClosed();
    watching = update.getWatchingList();
    folders = update.getFoldersList();
    notes = update.getNotesList().stream().limit(SeriesKeys.MOST).toList();
    update.getSeriesList().forEach(reported -> replace(series, reported));
    require(update.getEventsCount() <= MOST_EVENTS, "at most " + MOST_EVENTS + " events");
    for (Event event : update.getEventsList()) {
      require(
          event.getSerializedSize() <= MOST_EVENT_BYTES
              && Double.isFinite(event.getT() + event.getUntil()),
          "events with a time, of at most " + MOST_EVENT_BYTES + " bytes");
    }
    if (update.getEventsCount() > 0) {
      events = update.getEventsList();
    }
  }

  /** Takes what a process has told of one of its series. */
  static void replace(Map<Series, Samples> series, SeriesSamples reported) {
    if (!series.containsKey(reported.getSeries())) {
      SeriesKeys.of(reported.getSeries());
      require(series.size() < SeriesKeys.MOST, "at most " + SeriesKeys.MOST + " series");
    }
    series.computeIfAbsent(reported.getSeries(), first -> new Samples()).replace(reported);
  }

  private static void require(boolean holds, String limit) {
    if (!holds) {
      throw new IllegalArgumentException("a run takes " + limit);
    }
  }

  /** Whether it has no last word that is worth waiting for. */
  boolean isDone(long nowNanos) {
    return closed || nowNanos - lastContactNanos > PATIENCE_NANOS;
  }
}
