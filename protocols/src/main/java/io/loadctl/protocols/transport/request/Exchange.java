package io.loadctl.protocols.transport.request;

import java.util.function.Consumer;

/**
 * One socket that carries requests and their answers. It tells a {@link
 * io.loadctl.agent.transport.Connection.Listener} when it opens, can send again and ends. It has no
 * timers and retries nothing: when it ends, its unanswered requests are simply never answered.
 */
public interface Exchange {
  /** Whether it can take a request now. If it never will again, it ends once all is answered. */
  boolean canSend();

  /**
   * Encodes and writes one request. An answer other than {@link Answer#BUSY} is given at most once,
   * during this call or later.
   */
  void send(Records records, Consumer<Answer> answer);

  /** False where a request is accepted once it is written, and so has no time to an answer. */
  default boolean acknowledges() {
    return true;
  }

  /** What it has written since the last call, without what TLS adds. */
  long takeWrittenBytes();

  /** Ends in good order. All requests are answered by then. */
  void close();

  void abort();
}
