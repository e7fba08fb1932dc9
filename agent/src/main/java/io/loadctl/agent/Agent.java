package io.loadctl.agent;

import io.grpc.ManagedChannel;
import io.loadctl.agent.holder.Environment;
import io.loadctl.agent.holder.SenderThreads;
import io.loadctl.proto.v1.Totals;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Sockets;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.FileSource;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running agent. All in a process share their threads, so a thousand fit. Thread-safe. */
public final class Agent implements AutoCloseable {
  private final CoordinatorSession session;
  private final Executor linkThread;

  /**
   * Who an agent is and what it may do.
   *
   * @param maxRate messages a second over all runs; 0 is no limit
   * @param files where a spec's files are at hand; with null they are fetched into the cache
   * @param maxRateSource the policy file and line that set {@code maxRate}, or nothing
   */
  public record Settings(
      Dialer dialer,
      String name,
      Map<String, String> labels,
      double weight,
      double maxRate,
      AllowList allowed,
      @Nullable FileSource files,
      Path cacheDirectory,
      long cacheBytes,
      String maxRateSource) {
    public static final long DEFAULT_CACHE_BYTES = 4L << 30;

    public Settings(
        Dialer dialer,
        String name,
        Map<String, String> labels,
        double weight,
        double maxRate,
        AllowList allowed,
        @Nullable FileSource files,
        Path cacheDirectory,
        long cacheBytes) {
      this(dialer, name, labels, weight, maxRate, allowed, files, cacheDirectory, cacheBytes, "");
    }

    /** An agent in its user's own process, which may reach whatever that user can. */
    public static Settings embedded(Dialer dialer, String name, @Nullable FileSource files) {
      Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
      return new Settings(
          dialer,
          name,
          Map.of(),
          1,
          0,
          AllowList.EVERYTHING,
          files,
          temporary,
          DEFAULT_CACHE_BYTES);
    }
  }

  private Agent(CoordinatorSession session, Executor linkThread) {
    this.session = session;
    this.linkThread = linkThread;
  }

  /** Returns at once. The agent dials until it is closed or refused. */
  public static Agent start(Settings settings) {
    return start(
        settings,
        Environment.PROCESS,
        address -> settings.dialer().open(address, SenderThreads.SHARED.link()));
  }

  /**
   * The same with other clocks, threads and connections than the process's.
   *
   * @param channels opens a channel to a coordinator, whose callbacks come on the link's thread
   */
  public static Agent start(
      Settings settings, Environment environment, Function<HostPort, ManagedChannel> channels) {
    CoordinatorSession session = new CoordinatorSession(settings, environment, channels);
    Executor linkThread = environment.threads().link();
    linkThread.execute(session::open);
    return new Agent(session, linkThread);
  }

  /** Loads the native transport now, so that a spare moment pays for it and not the first run. */
  public static void preload() {
    Sockets.preload();
  }

  public boolean isConnected() {
    return session.isConnected();
  }

  /** The sum over every run so far. */
  public Totals totals() {
    return ask(session.holders()::totals);
  }

  /** How many runs it takes part in now. */
  public int runs() {
    return ask(session.holders()::running);
  }

  /** Completes when the agent has ended; with an IOException, in words, if it was refused. */
  public CompletableFuture<?> ended() {
    return session.ended().copy();
  }

  /** Begins to end in good order: it hands its grants back and reports its last counters. */
  public void leave() {
    linkThread.execute(session.guarded(session::leave));
  }

  /** Stops sending and hangs up, without waiting for the coordinator. */
  @Override
  public void close() {
    CompletableFuture.runAsync(session::close, linkThread).join();
  }

  private <T> T ask(Supplier<T> question) {
    return CompletableFuture.supplyAsync(question, linkThread).join();
  }
}
