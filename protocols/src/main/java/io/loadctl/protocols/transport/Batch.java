package io.loadctl.protocols.transport;

import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.message.MessageList;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Framed messages, end to end in one direct buffer. A connection settles them in order, and gives
 * the batch up with the last one. Only its sender's thread may touch it; another thread may read
 * {@link #buffer()} while it holds a reference.
 *
 * <p>A connection may have several batches open, and settle them in any order. It gets another for
 * as long as its {@link Connection#room} is above 0.
 */
public final class Batch {
  /** A pooled batch has a place for one message in every so many of its bytes. */
  public static final int MEAN_BYTES = 64;

  private static final Outcomes NOBODY =
      new Outcomes() {
        @Override
        public void sent(Batch batch, int from, int until) {}

        @Override
        public void failed(Batch batch, int from, int until, String problem) {}
      };

  private final ByteBuf buffer;
  private final ByteBuffer bytes;
  private final int[] ends;
  private final long[] dueNanos;
  private final short[] priorities;

  /** Up to each message's end, the bytes that are envelopes. Null until it has held one. */
  private int @Nullable [] envelopeBytes;

  private boolean hasEnvelopes;
  private int malformedKinds;
  private int requestKinds;
  private Outcomes outcomes = NOBODY;
  private long firstSequence;
  private long sentAt;
  private int count;
  private int next;

  /** Hears what became of the messages in {@code [from, until)}. */
  public interface Outcomes {
    void sent(Batch batch, int from, int until);

    void failed(Batch batch, int from, int until, String problem);

    /** See {@link Batch#unknown}. */
    default void unknown(Batch batch, int from, int until, String problem) {
      failed(batch, from, until, problem);
    }

    /** See {@link Batch#partlyRefused}. */
    default void partlyRefused(Batch batch, int from, int until, int refused, String problem) {
      unknown(batch, from, until, problem);
    }

    /** See {@link Batch#written}. */
    default void written(Batch batch, long agoNanos) {}

    /** See {@link Batch#requested}. */
    default void requested(long wireBytes, boolean retry) {}

    /** See {@link Batch#acknowledged}. */
    default void acknowledged(long afterNanos) {}

    /** See {@link Batch#targetIsBusy}. */
    default void targetIsBusy() {}
  }

  public Batch(int maxBytes, int maxMessages) {
    buffer = Unpooled.directBuffer(maxBytes, maxBytes);
    bytes = buffer.nioBuffer(0, maxBytes);
    ends = new int[maxMessages];
    dueNanos = new long[maxMessages];
    priorities = new short[maxMessages];
  }

  /** Empties it. Then each message is appended to {@link #bytes()} and {@link #add added}. */
  public void begin(Outcomes owner, long sequence) {
    outcomes = owner;
    firstSequence = sequence;
    count = 0;
    next = 0;
    hasEnvelopes = false;
    malformedKinds = 0;
    requestKinds = 0;
    bytes.clear();
  }

  /** The memory, positioned after the last message. Connections read it by absolute index. */
  public ByteBuffer bytes() {
    return bytes;
  }

  /** How many more messages it has places for, if their bytes fit. */
  public int freePlaces() {
    return ends.length - count;
  }

  public boolean fits(int messageBytes) {
    return count < ends.length && bytes.remaining() >= messageBytes;
  }

  public void add(long due, int priority) {
    ends[count] = bytes.position();
    dueNanos[count] = due;
    priorities[count++] = (short) priority;
  }

  /** Adds the list's first messages, which a writer has just appended to {@link #bytes()}. */
  public void addAll(MessageList messages, int added, boolean inEnvelopes) {
    System.arraycopy(messages.ends, 0, ends, count, added);
    System.arraycopy(messages.dueNanos, 0, dueNanos, count, added);
    System.arraycopy(messages.priorities, 0, priorities, count, added);
    if (inEnvelopes) {
      if (envelopeBytes == null) {
        envelopeBytes = new int[ends.length];
      }
      hasEnvelopes = true;
      for (int i = 0, sum = envelopesBefore(count); i < added; i++) {
        sum += messages.envelopeBytes[i];
        envelopeBytes[count + i] = sum;
      }
    }
    malformedKinds |= messages.malformedKinds;
    count += added;
  }

  /**
   * The same memory for Netty, with the unsettled messages readable. Retain it, or a slice of it,
   * before writing it to a channel: the batch is not used again until that is released.
   */
  public ByteBuf buffer() {
    return buffer.setIndex(start(next), start(count));
  }

  public int count() {
    return count;
  }

  /** The first message that is not settled. */
  public int next() {
    return next;
  }

  public int unsettled() {
    return count - next;
  }

  /** Where a message begins; for {@link #count()}, where the last one ends. */
  public int start(int message) {
    return message == 0 ? 0 : ends[message - 1];
  }

  public int end(int message) {
    return ends[message];
  }

  /** The size of the messages in {@code [from, until)}, with framing and without envelopes. */
  public int messageBytes(int from, int until) {
    return start(until) - start(from) - (envelopesBefore(until) - envelopesBefore(from));
  }

  private int envelopesBefore(int message) {
    return !hasEnvelopes || envelopeBytes == null || message == 0 ? 0 : envelopeBytes[message - 1];
  }

  public long dueNanos(int message) {
    return dueNanos[message];
  }

  /** The PRI value, or a negative number for none. */
  public int priority(int message) {
    return priorities[message];
  }

  /** The first message after {@code from} that has another priority, or {@code until}. */
  public int endOfPriority(int from, int until) {
    int same = Arrays.mismatch(priorities, from, until - 1, priorities, from + 1, until);
    return same < 0 ? until : from + same + 1;
  }

  /** The kinds of its malformed messages, a bit for each. */
  public int malformedKinds() {
    return malformedKinds;
  }

  /** How many of the messages in {@code [from, until)} are malformed. */
  public int malformed(int from, int until) {
    int found = 0;
    for (int message = from; malformedKinds != 0 && message < until; message++) {
      found += Malformation.ofCode(priorities[message]) == null ? 0 : 1;
    }
    return found;
  }

  /** The same as {@link #malformedKinds} for the whole request that it was in, if any. */
  public int requestKinds() {
    return requestKinds;
  }

  public void setRequestKinds(int kinds) {
    requestKinds = kinds;
  }

  /** The place of message 0 among its sender's messages. */
  public long firstSequence() {
    return firstSequence;
  }

  /** A marker is a batch of its own, under a sequence that no load has. */
  public boolean isMarker() {
    return firstSequence < 0;
  }

  /** When it went out to the target. Its owner keeps this, on a clock of its own. */
  public long sentAt() {
    return sentAt;
  }

  public void setSentAt(long nanos) {
    sentAt = nanos;
  }

  /** The transport took the next messages whole, or the target acknowledged them. */
  public void sent(int messages) {
    if (advance(messages)) {
      outcomes.sent(this, next - messages, next);
    }
  }

  /** Gives the next messages up. Equal problems are counted together, so name no message. */
  public void failed(int messages, String problem) {
    if (advance(messages)) {
      outcomes.failed(this, next - messages, next, problem);
    }
  }

  /**
   * The target may or may not have stored the next messages, as after a timeout. They are not sent
   * again, and are neither expected nor missed at the far end.
   */
  public void unknown(int messages, String problem) {
    if (advance(messages)) {
      outcomes.unknown(this, next - messages, next, problem);
    }
  }

  /**
   * The target refused some messages of a request and took the others, and did not say which. For a
   * request of several batches, call it on each and split the refusals in any way, even as none or
   * all: the ledger joins what is adjacent.
   */
  public void partlyRefused(int messages, int refused, String problem) {
    if (refused < 0 || refused > messages) {
      throw new IllegalArgumentException(refused + " refused of " + messages);
    }
    if (advance(messages)) {
      outcomes.partlyRefused(this, next - messages, next, refused, problem);
    }
  }

  /**
   * The batch went out to the target this long ago. Only a connection that keeps batches waiting
   * calls it, and before it settles them.
   */
  public void written(long agoNanos) {
    outcomes.written(this, agoNanos);
  }

  /**
   * Counts one request. A request that holds several batches is counted on any one of them, while
   * that is unsettled.
   *
   * @param wireBytes its size as written, after compression and before TLS
   * @param retry whether it repeats an earlier request; it then counts as a request and as a retry
   */
  public void requested(long wireBytes, boolean retry) {
    outcomes.requested(wireBytes, retry);
  }

  /** The target answered a request this long after it was written. Call it before settling. */
  public void acknowledged(long afterNanos) {
    outcomes.acknowledged(afterNanos);
  }

  /** The target has sent a keep-alive, so the wait for it begins again. */
  public void targetIsBusy() {
    outcomes.targetIsBusy();
  }

  /** Frees the memory, once no channel refers to it. */
  public void release() {
    buffer.release();
  }

  boolean isShared() {
    return buffer.refCnt() > 1;
  }

  private boolean advance(int messages) {
    if (messages < 0 || messages > unsettled()) {
      throw new IllegalArgumentException(messages + " settled of " + unsettled());
    }
    next += messages;
    return messages > 0;
  }
}
