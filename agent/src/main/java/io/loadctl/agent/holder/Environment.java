package io.loadctl.agent.holder;

import io.loadctl.agent.link.Monotonic;
import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.Transports;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Random;
import java.util.function.LongSupplier;

/**
 * What an agent takes from its process. A test gives its own, and runs the real agent without real
 * time, threads or sockets.
 *
 * @param monotonicNanos not negative, so that its values compare as plain numbers
 * @param wallNanos since 1970
 * @param random spreads reconnects; no message depends on it
 */
public record Environment(
    LongSupplier monotonicNanos,
    LongSupplier wallNanos,
    Random random,
    Threads threads,
    TransportOpener transports) {
  /** The real one, which all agents of a process share. */
  public static final Environment PROCESS =
      new Environment(
          Monotonic::nanos,
          () -> ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()),
          new Random(),
          Threads.SHARED,
          Transports::open);

  /** As {@link Transports#open}. */
  @FunctionalInterface
  public interface TransportOpener {
    Transport open(Route route) throws IOException;
  }
}
