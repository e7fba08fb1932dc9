package io.loadctl.observer.series;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import io.loadctl.proto.v1.FeedOrders;
import io.loadctl.proto.v1.FeedRequest;
import io.loadctl.proto.v1.FeedsGrpc;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.FailoverChannel;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Function;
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

  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, DaemonThreads.factory("feeds"), new ThreadPoolExecutor.DiscardPolicy());
  private final FailoverChannel channel;
  private final FeedRequest identity;
  private final OpenFeeds feeds;

  private FeedLink(Dialer dialer, FeedRequest.Builder identity, Feeder.Source feeders) {
    this.channel = dialer.open();
    this.identity = identity.setIncarnation(UUID.randomUUID().toString()).build();
    this.feeds = new OpenFeeds(feeders);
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
      orders = sendUpdates();
    } catch (StatusRuntimeException e) {
      LOG.debug("no coordinator took the feeds: {}", Dialer.reason(e));
      feeds.callFailed(System.nanoTime());
      return feeds.isEmpty() && identity.getRunId().isEmpty() ? IDLE_MILLIS : ROUTINE_MILLIS;
    }
    boolean urgent =
        (feeds.isEmpty() && !identity.getRunId().isEmpty())
            || orders.getRunsList().stream()
                .anyMatch(run -> run.getClosing() || !run.hasElapsedNanos());
    feeds.follow(orders.getRunsList(), asked, System.nanoTime());
    return urgent ? URGENT_MILLIS : orders.getRunsCount() == 0 ? IDLE_MILLIS : ROUTINE_MILLIS;
  }

  private FeedOrders sendUpdates() {
    return channel.call(exchange(identity.toBuilder().addAllUpdates(feeds.takeUpdates()).build()));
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
    if (feeds.closeFeeders()) {
      try {
        sendUpdates();
      } catch (StatusRuntimeException e) {
        LOG.debug("no coordinator took the last of the feeds: {}", Dialer.reason(e));
      }
    }
  }
}
