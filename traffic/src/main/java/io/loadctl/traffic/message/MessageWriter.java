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
   * @return its PRI value, {@link #NO_PRIORITY}, or the code of its kind if it is malformed
   */
  int write(long index, long dueNanos, int sender, long sequence, ByteBuffer out);

  /** The most messages that {@link #writeAll} takes in one call. */
  int mostAtOnce();

  /**
   * Appends the list's first {@code count} messages, for as long as the buffer has {@link
   * #maxBytes} left. They get the bytes that {@link #write} gives them, in much less time.
   *
   * @return how many it has appended
   */
  int writeAll(MessageList messages, int count, ByteBuffer out);

  /**
   * Appends a marker: the message with this index, with at most 2 KiB of padding, and with a stamp
   * that observers count apart from the load. Returns as {@link #write} does.
   */
  int writeMarker(long index, long dueNanos, int sender, long number, ByteBuffer out);
}
