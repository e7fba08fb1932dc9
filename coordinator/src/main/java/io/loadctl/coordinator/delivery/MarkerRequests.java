package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Holder;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Asks the holders for markers, in turn. Requests are numbered through the run, from 1. */
final class MarkerRequests {
  /** A relay may lose the first one, on a connection that it had not yet found dead. */
  private static final long RETRY_NANOS = Duration.ofSeconds(1).toNanos();

  private static final long MIN_SAMPLE_NANOS = Duration.ofMillis(100).toNanos();
  private static final long MAX_SAMPLE_NANOS = Duration.ofMinutes(1).toNanos();
  private static final long MAX_LIVE_SAMPLE_NANOS = Duration.ofSeconds(5).toNanos();

  /**
   * Samples thin out as a run goes on, since a store may give those that were found before again.
   */
  private static final int THINNING = 300;

  private final Map<Integer, Integer> wanted = new HashMap<>();
  private long nextRetryNanos = Long.MIN_VALUE;
  private long nextSampleNanos = Long.MIN_VALUE;
  private int turn;

  /** Before the start, while some place has seen none. */
  void retry(List<Holder> holders, long nowNanos) {
    if (nowNanos >= nextRetryNanos && ask(holders)) {
      nextRetryNanos = nowNanos + RETRY_NANOS;
    }
  }

  /** During a run whose latency a search measures. Live figures need a steady flow of them. */
  void sample(List<Holder> holders, long nowNanos, long startNanos, boolean live) {
    if (nowNanos >= Math.max(startNanos, nextSampleNanos) && ask(holders)) {
      long pause = Math.max(MIN_SAMPLE_NANOS, (nowNanos - startNanos) / THINNING);
      nextSampleNanos = nowNanos + Math.min(pause, live ? MAX_LIVE_SAMPLE_NANOS : MAX_SAMPLE_NANOS);
    }
  }

  private boolean ask(List<Holder> holders) {
    List<Holder> able = holders.stream().filter(each -> !each.ended() && !each.lost()).toList();
    if (able.isEmpty()) {
      return false;
    }
    Holder holder = able.get(Math.floorMod(turn++, able.size()));
    wanted.put(holder.number(), turn);
    return true;
  }

  int wanted(int holder) {
    return wanted.getOrDefault(holder, 0);
  }
}
