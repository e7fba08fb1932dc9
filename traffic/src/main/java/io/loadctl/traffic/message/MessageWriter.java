package io.loadctl.traffic.message;

import java.nio.ByteBuffer;

/** Writes one stream's messages, framed for one target. One thread at a time may call it. */
public interface MessageWriter {
  /** What {@link #write} returns for a message that has no priority. */
  int NO_PRIORITY = -1;

  /** The room that {@link #write} needs. It may scribble on all of it. */
  int maxBytes();

  /**
   * Appends a message at the buffer's position and moves that past it, allocating nothing.
   *
   * @param index the message's place in the stream's plan, which decides its content
   * @param dueNanos when it is due, since 1970: the time in its header, text and stamp
   * @param sender the holder's connection that carries it, for the stamp
   * @param sequence its place among that sender's messages, for the stamp
   * @return its PRI value, or {@link #NO_PRIORITY}
   */
  int write(long index, long dueNanos, int sender, long sequence, ByteBuffer out);

  /**
   * Says which messages {@link #write} will be asked for next, in this order. That is optional, and
   * makes it faster, since their texts are then written side by side.
   *
   * @return for how many of them it has prepared, from 1 up to {@code count}
   */
  default int prepare(long[] indexes, long[] dueNanos, int count) {
    return count;
  }

  /** How many bytes of the last message written were its protocol's envelope. */
  default int envelopeBytes() {
    return 0;
  }

  /** Appends a marker: a message in the same format, which observers count apart from the load. */
  void writeMarker(long nowNanos, int sender, long sequence, ByteBuffer out);
}
