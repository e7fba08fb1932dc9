package io.loadctl.protocols.transport;

import io.loadctl.traffic.format.Envelope;
import io.netty.channel.EventLoop;
import org.jspecify.annotations.Nullable;

/**
 * One holder's way to one target. It is made off the sender threads, where it may block to resolve
 * names and read certificates, and is then shared by them.
 */
public interface Transport extends AutoCloseable {
  /**
   * Begins to connect, on the loop's thread and without blocking. The listener may be called before
   * this returns.
   *
   * @param number the connection's place among the holder's connections to this target, plus the
   *     number of times that it was renewed; it picks among a name's addresses
   */
  Connection connect(EventLoop loop, int number, Connection.Listener listener);

  /** What makes messages into records, for a protocol that has fields of its own. */
  default Envelope.@Nullable Factory envelope() {
    return null;
  }

  /** Whether what a broken connection left unsettled goes out again on the next one, or fails. */
  default boolean resends() {
    return false;
  }

  /**
   * Whether that is tried on one connection even without {@link #resends}, because what is left
   * unsettled only waited for its turn, and the target has never seen it.
   */
  default boolean resendsOnce() {
    return false;
  }

  /** Called off the sender threads, once every connection is closed. */
  @Override
  default void close() {}
}
