package io.loadctl.agent.series;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedOrders;
import io.loadctl.proto.v1.FeedRequest;
import io.loadctl.proto.v1.FeedsGrpc;
import io.loadctl.proto.wire.Dialer;
import io.loadctl.proto.wire.FailoverChannel;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries a process's feeds to the leading coordinator, whichever that is. */
public final class FeedLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FeedLink.class);
  private static final long DEADLINE_MILLIS = 3_000;

  /** A start instant is named only 120 ms ahead. */
  private static final long URGENT_MILLIS = 50;

  private static final long ROUTINE_MILLIS = 250;
  private static final long IDLE_MILLIS = 1_000;

  /** A new leader may list a run only some time after it has begun to answer. */
  private static final long TAKEOVER_NANOS = Duration.ofMinutes(1).toNanos();

  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, DaemonThreads.factory("feeds"), new ThreadPoolExecutor.DiscardPolicy());
  private final FailoverChannel channel;
  private final FeedRequest identity;
  private final Feeder.Source feeders;
  private final Map<String, FedRun> runs = new HashMap<>();

  private static final class FedRun {
    final RunFeed feed;
    @Nullable Feeder feeder;
    long listedNanos;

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

  private FeedLink(Dialer dialer, FeedRequest.Builder identity, Feeder.Source feeders) {
    this.channel = dialer.open();
    this.identity = identity.setIncarnation(UUID.randomUUID().toString()).build();
    this.feeders = feeders;
  }

  /**
   * Feeds one run, which should be started right after this returns: its start then waits until the
   * feeder is open.
   *
   * @throws StatusRuntimeException if no coordinator answers, or (UNIMPLEMENTED) it is too old
   */
  public static FeedLink client(Dialer dialer, String runId, Feeder.Source feeders) {
    FeedLink link = new FeedLink(dialer, FeedRequest.newBuilder().setRunId(runId), feeders);
    try {
      link.channel.call(link.exchange(link.identity));
    } catch (StatusRuntimeException e) {
      link.close();
      throw e;
    }
    link.later(0);
    return link;
  }

  /** Is offered every run that has something to watch, until it is closed. */
  public static FeedLink sink(Dialer dialer, String name, Feeder.Source feeders) {
    FeedLink link = new FeedLink(dialer, FeedRequest.newBuilder().setName(name), feeders);
    link.later(0);
    return link;
  }

  private Function<Channel, FeedOrders> exchange(FeedRequest request) {
    return open ->
        FeedsGrpc.newBlockingStub(open)
            .withDeadlineAfter(DEADLINE_MILLIS, MILLISECONDS)
            .exchange(request);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task is guarded.
  private void later(long millis) {
    thread.schedule(
        DaemonThreads.guarded(() -> later(work()), thrown -> later(IDLE_MILLIS)),
        millis,
        MILLISECONDS);
  }

  /** Makes one call, and returns the milliseconds until the next. */
  private long work() {
    long asked = System.nanoTime();
    FeedOrders orders;
    try {
      orders = tell();
    } catch (StatusRuntimeException e) {
      LOG.debug("no coordinator took the feeds: {}", Dialer.reason(e));
      runs.values().forEach(run -> run.feed.tellEverythingAgain());
      return runs.isEmpty() && identity.getRunId().isEmpty() ? IDLE_MILLIS : ROUTINE_MILLIS;
    }
    long answered = System.nanoTime();
    boolean urgent = runs.isEmpty() && !identity.getRunId().isEmpty();
    for (FeedOrder order : orders.getRunsList()) {
      FedRun run = runs.computeIfAbsent(order.getRunId(), id -> open(order));
      run.listedNanos = answered;
      run.feed.follow(order, asked, answered);
      if (order.getClosing()) {
        run.close();
      }
      urgent |= order.getClosing() || !order.hasElapsedNanos();
    }
    for (FedRun run : Map.copyOf(runs).values()) {
      if (answered - run.listedNanos > TAKEOVER_NANOS) {
        run.close();
        runs.remove(run.feed.runId());
      }
    }
    return urgent ? URGENT_MILLIS : orders.getRunsCount() == 0 ? IDLE_MILLIS : ROUTINE_MILLIS;
  }

  private FeedOrders tell() {
    FeedRequest.Builder request = identity.toBuilder();
    runs.values().forEach(run -> request.addUpdates(run.feed.takeUpdate(run.feeder == null)));
    return channel.call(exchange(request.build()));
  }

  private FedRun open(FeedOrder order) {
    FedRun run = new FedRun(new RunFeed(order, System::nanoTime));
    run.guard(() -> run.feeder = feeders.open(run.feed));
    return run;
  }

  private static String describe(Throwable thrown) {
    return thrown.getMessage() == null ? thrown.toString() : thrown.getMessage();
  }

  /** Closes the feeders that are still open, and tells what they wrote last. */
  @Override
  public void close() {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    thread.execute(
        DaemonThreads.guarded(
            () -> {
              try {
                leave();
              } finally {
                done.complete(true);
              }
            }));
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    thread.shutdown();
    done.completeOnTimeout(false, DEADLINE_MILLIS, MILLISECONDS).join();
    channel.close();
  }

  private void leave() {
    if (runs.values().stream().anyMatch(run -> run.feeder != null)) {
      runs.values().forEach(FedRun::close);
      try {
        tell();
      } catch (StatusRuntimeException e) {
        LOG.debug("no coordinator took the last of the feeds: {}", Dialer.reason(e));
      }
    }
  }
}
