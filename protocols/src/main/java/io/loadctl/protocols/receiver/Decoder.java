package io.loadctl.protocols.receiver;

import java.net.ProtocolException;

/** Finds the messages in one connection's bytes, however they are split into reads. */
public interface Decoder {
  /** The most that one read gives. */
  int READ_BYTES = 1 << 17;

  /** Takes {@code [0, size)}. After an exception the connection is of no more use. */
  void decode(byte[] bytes, int size, Messages out) throws ProtocolException;

  /** The connection has ended. */
  void finish(Messages out);

  /** The answers that are due since the last call. */
  default byte[] takeAnswers() {
    return new byte[0];
  }

  /** Whether the client has ended the session. */
  default boolean isClosed() {
    return false;
  }

  /** The memory that it holds between reads, and has not taken from a budget itself. */
  default int heldBytes() {
    return 0;
  }
}
