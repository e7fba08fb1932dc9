package io.loadctl.traffic.message;

import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.malformed.MalformedMix;
import io.loadctl.traffic.malformed.MalformedShare;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Writes a stream that has {@code --malformed}: each stretch of good messages with the usual
 * writer, and each bad one with the writer of its kind. Other streams never get one of these.
 */
final class MalformingWriter implements MessageWriter {
  private final MalformedMix mix;
  private final long salt;
  private final MessageWriter good;
  private final MalformedShare[] shares;
  private final MessageWriter[] bad;
  private final int maxBytes;
  private final MessageList part;

  /** There is one {@code bad} writer for each of the mix's shares. */
  MalformingWriter(MalformedMix mix, long salt, MessageWriter good, List<MessageWriter> bad) {
    this.mix = mix;
    this.salt = salt;
    this.good = good;
    this.shares = mix.shares().toArray(MalformedShare[]::new);
    this.bad = bad.toArray(MessageWriter[]::new);
    this.maxBytes =
        bad.stream().mapToInt(MessageWriter::maxBytes).reduce(good.maxBytes(), Math::max);
    this.part = new MessageList(good.mostAtOnce());
  }

  @Override
  public int maxBytes() {
    return maxBytes;
  }

  @Override
  public int mostAtOnce() {
    return good.mostAtOnce();
  }

  @Override
  public int write(long index, long dueNanos, int sender, long sequence, ByteBuffer out) {
    int share = mix.shareAt(salt, index);
    return writerOf(share).write(index, dueNanos + shiftNanos(share), sender, sequence, out);
  }

  @Override
  public int writeAll(MessageList messages, int count, ByteBuffer out) {
    messages.malformedKinds = 0;
    int done = 0;
    while (done < count) {
      int share = mix.shareAt(salt, messages.indexes[done]);
      int wanted = share == MalformedMix.GOOD ? goodFrom(messages, done, count) : 1;
      int written = writePart(share, messages, done, wanted, out);
      Malformation kind = written == 0 ? null : Malformation.ofCode(part.priorities[0]);
      messages.malformedKinds |= kind == null ? 0 : kind.bit();
      done += written;
      if (written < wanted) {
        break;
      }
    }
    return done;
  }

  @Override
  public int writeMarker(long index, long dueNanos, int sender, long number, ByteBuffer out) {
    return good.writeMarker(index, dueNanos, sender, number, out);
  }

  /** How many good messages follow each other from this good one on. */
  private int goodFrom(MessageList messages, int first, int count) {
    int until = first + 1;
    while (until < count && mix.shareAt(salt, messages.indexes[until]) == MalformedMix.GOOD) {
      until++;
    }
    return until - first;
  }

  private int writePart(int share, MessageList messages, int from, int count, ByteBuffer out) {
    System.arraycopy(messages.indexes, from, part.indexes, 0, count);
    System.arraycopy(messages.dueNanos, from, part.dueNanos, 0, count);
    part.startNanos = messages.startNanos + shiftNanos(share);
    part.sender = messages.sender;
    part.firstSequence = messages.firstSequence + from;
    int written = writerOf(share).writeAll(part, count, out);
    System.arraycopy(part.ends, 0, messages.ends, from, written);
    System.arraycopy(part.priorities, 0, messages.priorities, from, written);
    System.arraycopy(part.envelopeBytes, 0, messages.envelopeBytes, from, written);
    return written;
  }

  private MessageWriter writerOf(int share) {
    return share == MalformedMix.GOOD ? good : bad[share];
  }

  private long shiftNanos(int share) {
    return share == MalformedMix.GOOD ? 0 : shares[share].shift().toNanos();
  }
}
