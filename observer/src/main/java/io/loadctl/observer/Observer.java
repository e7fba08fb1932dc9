package io.loadctl.observer;

import io.grpc.Channel;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.Dialer;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A reader that has joined a coordinator, and stays joined. Any thread may call it. */
public final class Observer implements AutoCloseable {
  private static final Duration FAREWELL = Duration.ofSeconds(1);

  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, DaemonThreads.factory("observer"), new ThreadPoolExecutor.DiscardPolicy());
  private final ObserverSession session;

  private Observer(
      Dialer dialer, ObserverHello.Builder hello, PlaceReader reader, FleetClock clock) {
    String incarnation = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    hello.setProtocolVersion(Versions.VERSION).setIncarnation(incarnation);

    session = new ObserverSession(dialer, hello.build(), reader, clock, thread);
    thread.execute(DaemonThreads.guarded(session::open));
  }

  /** Serves every run that asks for the joined sinks, or for a place that no client observes. */
  public static Observer sink(Dialer dialer, String name, PlaceReader reader, FleetClock clock) {
    return sink(dialer, name, List.of(), reader, clock);
  }

  /** The same, and the list of sinks shows the URLs at which it listens. */
  public static Observer sink(
      Dialer dialer, String name, List<String> urls, PlaceReader reader, FleetClock clock) {
    ObserverHello.Builder hello =
        ObserverHello.newBuilder()
            .setName(name)
            .addAllPlaceKinds(reader.placeKinds())
            .addAllListen(urls)
            .setVersion(Versions.release());
    return new Observer(dialer, hello, reader, clock);
  }

  /** Serves one run, which need not have been started yet. */
  public static Observer client(Dialer dialer, String runId, PlaceReader reader, FleetClock clock) {
    return new Observer(dialer, ObserverHello.newBuilder().setRunId(runId), reader, clock);
  }

  /** Waits until a coordinator knows it, every one has been tried, or the time has passed. */
  public void awaitFirstTry(Duration patience) {
    session.tried.copy().completeOnTimeout(false, patience.toNanos(), TimeUnit.NANOSECONDS).join();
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
    thread.execute(DaemonThreads.guarded(session::leave));
    session.left.completeOnTimeout(false, FAREWELL.toNanos(), TimeUnit.NANOSECONDS).join();
    thread.execute(DaemonThreads.guarded(session::close));
    thread.shutdown();
  }
}
