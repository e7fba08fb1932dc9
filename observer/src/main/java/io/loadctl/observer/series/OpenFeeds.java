package io.loadctl.observer.series;

import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.runtime.process.DaemonThreads;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The feed and the feeder of each run that the leader lists. It belongs to one thread. */
final class OpenFeeds {
  /** A new leader may list a run only some time after it has begun to answer. */
  private static final long TAKEOVER_NANOS = Duration.ofMinutes(1).toNanos();

  private final Feeder.Source feeders;
  private final Map<String, FedRun> runs = new HashMap<>();

  private static final class FedRun {
    final RunFeed feed;
    @Nullable Feeder feeder;

    /** Since when a leader has been answering without listing the run. */
    long unlistedSinceNanos;

    FedRun(RunFeed feed) {
      this.feed = feed;
    }

    void guard(Runnable task) {
      DaemonThreads.guarded(task, thrown -> feed.fail(describe(thrown))).run();
    }

    void close() {
      Feeder open = feeder;
      feeder = null;
      if (open != null) {
        guard(open::close);
      }
    }
  }

  OpenFeeds(Feeder.Source feeders) {
    this.feeders = feeders;
  }

  boolean isEmpty() {
    return runs.isEmpty();
  }

  /** Takes the answer to a call that was made and answered at these instants. */
  void follow(List<FeedOrder> orders, long askedNanos, long answeredNanos) {
    for (FeedOrder order : orders) {
      FedRun run = runs.computeIfAbsent(order.getRunId(), id -> open(order));
      run.unlistedSinceNanos = answeredNanos;
      run.feed.follow(order, askedNanos, answeredNanos);
      if (order.getClosing()) {
        run.close();
      }
    }
    for (FedRun run : List.copyOf(runs.values())) {
      if (answeredNanos - run.unlistedSinceNanos > TAKEOVER_NANOS) {
        run.close();
        runs.remove(run.feed.runId());
      }
    }
  }

  /** The last updates may not have arrived, and the next answer may be a new leader's first. */
  void callFailed(long nowNanos) {
    for (FedRun run : runs.values()) {
      run.feed.reportEverythingAgain();
      run.unlistedSinceNanos = nowNanos;
    }
  }

  List<FeedUpdate> takeUpdates() {
    return runs.values().stream().map(run -> run.feed.takeUpdate(run.feeder == null)).toList();
  }

  /** Returns true if any feeder was still open. */
  boolean closeFeeders() {
    boolean anyOpen = runs.values().stream().anyMatch(run -> run.feeder != null);
    runs.values().forEach(FedRun::close);
    return anyOpen;
  }

  private FedRun open(FeedOrder order) {
    FedRun run = new FedRun(new RunFeed(order, System::nanoTime));
    run.guard(() -> run.feeder = feeders.open(run.feed));
    return run;
  }

  private static String describe(Throwable thrown) {
    return thrown.getMessage() == null ? thrown.toString() : thrown.getMessage();
  }
}
