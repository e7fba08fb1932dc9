package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.Transports;
import io.loadctl.runtime.link.Monotonic;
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
    SenderThreads threads,
    TransportOpener transports) {
  /** The real one, which all agents of a process share. */
  public static final Environment PROCESS =
      new Environment(
          Monotonic::nanos,
          () -> ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()),
          new Random(),
          SenderThreads.SHARED,
          Transports::open);

  /** As {@link Transports#open}. */
  @FunctionalInterface
  public interface TransportOpener {
    Transport open(TransportContext context) throws IOException;
  }
}
