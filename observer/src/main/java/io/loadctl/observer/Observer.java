package io.loadctl.observer;

import io.grpc.Channel;
import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.series.OpenFeeds;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.Dialer;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A reader and feeders that have joined a coordinator, and stay joined. Any thread may call it. */
public final class Observer implements AutoCloseable {
  private static final Duration FAREWELL = Duration.ofSeconds(1);
  private static final Duration LAST_SAMPLES = Duration.ofSeconds(3);

  private final ScheduledThreadPoolExecutor thread = newThread("observer");
  private final ScheduledThreadPoolExecutor feederThread = newThread("feeds");
  private final OpenFeeds feeds;
  private final ObserverSession session;

  private Observer(
      Dialer dialer,
      ObserverHello.Builder hello,
      PlaceReader reader,
      List<Feeder.Source> feeders,
      FleetClock clock) {
    String incarnation = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    hello
        .setProtocolVersion(Versions.VERSION)
        .setIncarnation(incarnation)
        .setFeeds(!feeders.isEmpty());

    feeds = new OpenFeeds(feeders, feederThread, clock::nowNanos);
    session = new ObserverSession(dialer, hello.build(), reader, feeds, clock, thread);
    thread.execute(DaemonThreads.guarded(session::open));
  }

  private static ScheduledThreadPoolExecutor newThread(String name) {
    return new ScheduledThreadPoolExecutor(
        1, DaemonThreads.factory(name), new ThreadPoolExecutor.DiscardPolicy());
  }

  /**
   * Serves every run that asks for the joined sinks, for a place that no client observes, or for
   * something to watch. The list of sinks shows the URLs at which it listens.
   */
  public static Observer sink(
      Dialer dialer,
      String name,
      List<String> urls,
      PlaceReader reader,
      List<Feeder.Source> feeders,
      FleetClock clock) {
    ObserverHello.Builder hello =
        ObserverHello.newBuilder()
            .setName(name)
            .addAllPlaceKinds(reader.placeKinds())
            .addAllListen(urls)
            .setVersion(Versions.release());
    return new Observer(dialer, hello, reader, feeders, clock);
  }

  /** Serves one run, which need not have been started yet. */
  public static Observer client(
      Dialer dialer,
      String runId,
      PlaceReader reader,
      List<Feeder.Source> feeders,
      FleetClock clock) {
    return new Observer(dialer, ObserverHello.newBuilder().setRunId(runId), reader, feeders, clock);
  }

  /** Waits until a coordinator knows it, every one has been tried, or the time has passed. */
  public void awaitFirstTry(Duration patience) {
    await(session.tried, patience);
  }

  /** Waits until a coordinator knows it, and returns false if the time passes first. */
  public boolean awaitAdmission(Duration patience) {
    return await(session.admitted, patience);
  }

  private static boolean await(CompletableFuture<Boolean> result, Duration patience) {
    return result.copy().completeOnTimeout(false, patience.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  /** Tells if a coordinator turns it away before any has admitted it. It has then given up. */
  public void onRefusal(Consumer<IOException> listener) {
    thread.execute(DaemonThreads.guarded(() -> session.onRefusal(listener)));
  }

  /** For other calls to the coordinator; null while there is none. */
  public @Nullable Channel channel() {
    return session.channel();
  }

  /** Tells what it has not told yet, and that it is leaving. */
  @Override
  public void close() {
    await(feeds.closeFeeders().thenApply(closed -> true), LAST_SAMPLES);
    thread.execute(DaemonThreads.guarded(session::leave));
    await(session.left, FAREWELL);
    thread.execute(DaemonThreads.guarded(session::close));
    thread.shutdown();
    feederThread.shutdown();
  }
}
