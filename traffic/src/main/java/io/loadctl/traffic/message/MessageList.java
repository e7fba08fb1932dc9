package io.loadctl.traffic.message;

/**
 * The messages that a writer is to write at once, and what it says of each. The arrays are open, as
 * the loops over them are the hot path. It belongs to one thread.
 */
public final class MessageList {
  /** Each message's place in the stream's plan, which decides its content. */
  public final long[] indexes;

  /** When each is due, counted from {@link #startNanos}: the time in its header, text and stamp. */
  public final long[] dueNanos;

  /** Set by the writer: where each ends in the buffer. */
  public final int[] ends;

  /** Set by the writer: what {@link MessageWriter#write} would return for each. */
  public final short[] priorities;

  /** Set by a writer that has an envelope: how many of each one's bytes are that envelope. */
  public final int[] envelopeBytes;

  /** The run's start, since 1970. */
  public long startNanos;

  /** The holder's connection that carries them, for the stamps. */
  public int sender;

  /** The first one's place among that sender's messages, for the stamps. */
  public long firstSequence;

  /** Set by a writer that has malformed messages: the kinds that it wrote, a bit for each. */
  public int malformedKinds;

  public MessageList(int capacity) {
    indexes = new long[capacity];
    dueNanos = new long[capacity];
    ends = new int[capacity];
    priorities = new short[capacity];
    envelopeBytes = new int[capacity];
  }

  public int capacity() {
    return indexes.length;
  }
}
