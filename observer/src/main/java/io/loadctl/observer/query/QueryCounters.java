package io.loadctl.observer.query;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.Series;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.query.Query;
import io.loadctl.traffic.series.Merge;
import io.loadctl.traffic.series.Samples;
import java.util.Optional;
import org.HdrHistogram.Histogram;

/** What became of one query's requests. Times are since the run's start. Any thread may call it. */
final class QueryCounters {
  private final QueryTally.Builder tally = QueryTally.newBuilder();
  private final Histogram latencyMicros = new Histogram(3);
  private final Histogram lagMicros = new Histogram(2);
  private final Samples times = new Samples();
  private final Samples problems = new Samples();
  private boolean changed = true;

  QueryCounters(String name) {
    tally.setName(name);
  }

  /** One more is due. {@code waited} says that it found too many others open. */
  synchronized void plan(boolean waited) {
    tally.setPlanned(tally.getPlanned() + 1).setWaited(tally.getWaited() + (waited ? 1 : 0));
    changed = true;
  }

  synchronized void sent(long dueNanos, long nowNanos) {
    lagMicros.recordValue(micros(dueNanos, nowNanos));
  }

  synchronized void answered(long dueNanos, long nowNanos, Optional<String> wrong) {
    tally.setAnswered(tally.getAnswered() + 1);
    if (wrong.isEmpty()) {
      latencyMicros.recordValue(micros(dueNanos, nowNanos));
      times.add(NANOSECONDS.toSeconds(dueNanos), (double) micros(dueNanos, nowNanos) / 1e6);
    } else {
      tally.setFirstWrong(tally.getWrong() == 0 ? wrong.get() : tally.getFirstWrong());
      tally.setWrong(tally.getWrong() + 1);
    }
    ended(dueNanos, nowNanos, wrong.isPresent());
  }

  synchronized void failed(long dueNanos, long nowNanos, String why) {
    tally.setFirstFailure(tally.getFailed() == 0 ? why : tally.getFirstFailure());
    tally.setFailed(tally.getFailed() + 1);
    ended(dueNanos, nowNanos, true);
  }

  private void ended(long dueNanos, long nowNanos, boolean problem) {
    tally.setLongestMicros(Math.max(tally.getLongestMicros(), micros(dueNanos, nowNanos)));
    problems.add(NANOSECONDS.toSeconds(dueNanos), problem ? 1 : 0);
    changed = true;
  }

  private static long micros(long dueNanos, long nowNanos) {
    return Math.max(0, nowNanos - dueNanos) / 1_000;
  }

  /** The tally if it has changed. With {@code everything}, always and with its whole series. */
  synchronized Optional<QueryTally.Builder> takeChanges(boolean everything) {
    if (!changed && !everything) {
      return Optional.empty();
    }
    changed = false;
    Series.Builder series = Series.newBuilder().putLabels("query", tally.getName());
    Series timeSeries =
        series.clone().setName(Query.TIMES).setUnit("seconds").setMerge(Merge.MAX.word()).build();
    Series problemSeries = series.setName(Query.PROBLEMS).setMerge(Merge.SUM.word()).build();
    QueryTally.Builder changes =
        tally
            .clone()
            .setLatencyMicros(Latencies.encode(latencyMicros))
            .setLagMicros(Latencies.encode(lagMicros))
            .addSeries(times.takeChanges(everything).setSeries(timeSeries));
    if (tally.getFailed() + tally.getWrong() > 0) {
      changes.addSeries(problems.takeChanges(everything).setSeries(problemSeries));
    }
    return Optional.of(changes);
  }
}
