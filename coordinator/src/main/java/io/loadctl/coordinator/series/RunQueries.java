package io.loadctl.coordinator.series;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.QueryOrder;
import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.query.Queries;
import io.loadctl.traffic.series.Samples;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/**
 * What observers have told of one run's search load. Nothing is saved, since they tell a new leader
 * everything again. The caller guards it with a lock.
 */
public final class RunQueries {
  /** What one observer has told. A sink that takes over from another adds its own. */
  private static final class OfObserver {
    final Map<String, QueryTally> tallies = new HashMap<>();
    final Map<Series, Samples> series = new LinkedHashMap<>();
    SightingTotals totals = SightingTotals.getDefaultInstance();
  }

  private static final double NOTED_LAG_MS = 20;

  private final List<String> names;
  private final QueryOrder order;
  private final Map<ObserverHello, OfObserver> byObserver = new LinkedHashMap<>();

  public RunQueries(RunSpec spec) {
    names = Queries.names(spec);
    order = Queries.order(spec);
  }

  /** Adds the queries to the order for a place, if that is the store which takes them. */
  public ObserveOrder addTo(ObserveOrder forPlace) {
    return names.isEmpty() || !Queries.isSearchable(forPlace.getPlace())
        ? forPlace
        : forPlace.toBuilder().setQueries(order).build();
  }

  /** A series that is malformed, or one too many, is an illegal argument. */
  public void onSightings(ObserverHello from, Sightings sightings) {
    if (names.isEmpty() || !Queries.isSearchable(sightings.getPlace())) {
      return;
    }
    OfObserver told = byObserver.computeIfAbsent(from, first -> new OfObserver());
    told.totals = sightings.hasTotals() ? sightings.getTotals() : told.totals;
    for (QueryTally tally : sightings.getQueriesList()) {
      if (names.contains(tally.getName())) {
        told.tallies.put(tally.getName(), tally);
        tally.getSeriesList().forEach(changes -> FeedState.replace(told.series, changes));
      }
    }
  }

  /** Adds the rows and the series to a report that has its delivery. */
  public void describe(RunReport.Builder report, boolean last) {
    if (byObserver.values().stream().allMatch(told -> told.tallies.isEmpty())) {
      return;
    }
    SeriesRows.writeAll(report, byObserver.values().stream().map(told -> told.series).toList());
    for (String name : names) {
      List<QueryTally> tallies = new ArrayList<>();
      for (OfObserver told : byObserver.values()) {
        QueryTally tally = told.tallies.getOrDefault(name, QueryTally.getDefaultInstance());
        tallies.add(last ? ExcessCounts.judge(tally, told.totals, report) : tally);
      }
      QueryRow row = row(name, tallies, last);
      report.addQueries(row);
      double lag = row.getLagMs().getP99();
      if (row.hasLatencyMs() && lag > Math.max(NOTED_LAG_MS, row.getLatencyMs().getP99() / 4)) {
        report.addNotes(
            "up to %s ms of the p99 of %s is loadctl's own lag; give its process more CPU"
                .formatted(Phrases.count(Math.round(lag)), name));
      }
      long waited = tallies.stream().mapToLong(QueryTally::getWaited).sum();
      if (waited > 0) {
        report.addNotes(
            "%s of the %s queries waited because too many were open, which is part of their time"
                .formatted(Phrases.count(waited), name));
      }
    }
    if (last && byObserver.values().stream().anyMatch(told -> !told.totals.getClosed())) {
      report.addNotes("an observer of the store stopped reporting, so some queries are missing");
    }
  }

  private static QueryRow row(String name, List<QueryTally> tallies, boolean last) {
    QueryRow.Builder row = QueryRow.newBuilder().setName(name);
    Histogram latency = new Histogram(3);
    Histogram lag = new Histogram(2);
    long longest = 0;
    for (QueryTally tally : tallies) {
      row.setPlanned(row.getPlanned() + tally.getPlanned())
          .setAnswered(row.getAnswered() + tally.getAnswered())
          .setFailed(row.getFailed() + tally.getFailed())
          .setWrong(row.getWrong() + tally.getWrong());
      if (tally.getFailed() > 0 && !row.hasFirstFailure()) {
        row.setFirstFailure(tally.getFirstFailure());
      }
      if (tally.getWrong() > 0 && !row.hasFirstWrong()) {
        row.setFirstWrong(tally.getFirstWrong());
      }
      Latencies.add(latency, tally.getLatencyMicros());
      Latencies.add(lag, tally.getLagMicros());
      longest = Math.max(longest, tally.getLongestMicros());
    }
    if (last && row.getPlanned() > row.getAnswered() + row.getFailed()) {
      row.setFirstFailure(
              row.hasFirstFailure() ? row.getFirstFailure() : "its observer never told the answer")
          .setFailed(row.getPlanned() - row.getAnswered());
    }
    if (row.getAnswered() > row.getWrong()) {
      // An error or an empty answer is often quick, and must not make the store look fast.
      latency.recordValueWithCount(longest, row.getFailed() + row.getWrong());
      row.setLatencyMs(Latencies.millis(latency));
    }
    if (lag.getTotalCount() > 0) {
      row.setLagMs(Latencies.millis(lag));
    }
    return row.build();
  }
}
