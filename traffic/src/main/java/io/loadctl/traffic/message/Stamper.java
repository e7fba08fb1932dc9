package io.loadctl.traffic.message;

import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.stamp.SecondStampWriter;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Stamps a text as a receiver will see it, which in a JSON string is without its escapes. */
final class Stamper {
  private final StampWriter first;
  private final @Nullable SecondStampWriter second;
  private final byte[] decoded;

  private boolean marker;
  private int sender;
  private long sequence;

  /**
   * Makes one for a writer.
   *
   * @param escapedBytes room for the longest text that may hold JSON's escapes, or 0 if none does
   */
  Stamper(MessageSource source, boolean headerless, boolean plain, int escapedBytes) {
    Origin origin = source.origin();
    this.first = new StampWriter(origin.runId(), origin.holder(), headerless, !plain);
    this.second =
        source.hasSecondStamp()
            ? new SecondStampWriter(origin.runId(), origin.holder(), headerless, !plain)
            : null;
    this.decoded = new byte[escapedBytes];
  }

  /** Says whose the next stamp is. */
  void identify(boolean marker, int sender, long sequence) {
    this.marker = marker;
    this.sender = sender;
    this.sequence = sequence;
  }

  /**
   * Stamps the text in {@code [start, end)}.
   *
   * @param at where the text keeps room for the stamp, or {@link SecondStampWriter#BESIDE}
   */
  void stamp(byte[] out, int start, int at, int end, Moment moment, int priority) {
    if (second == null) {
      stampFirst(out, start, at, moment.dueNanos());
      return;
    }
    boolean beside = at == SecondStampWriter.BESIDE;
    if (decoded.length == 0) {
      second.cover(out, start, at, end);
    } else if (beside) {
      second.cover(decoded, 0, at, decode(out, start, end, 0));
    } else {
      int decodedAt = decode(out, start, at, 0);
      second.cover(
          decoded, 0, decodedAt, decode(out, at + Stamps.BYTES, end, decodedAt + Stamps.BYTES));
    }
    second.write(moment.stamp(), marker, moment.dueNanos(), sender, sequence, priority);
    int place = beside ? moment.fieldAt() : at;
    if (place >= 0) {
      System.arraycopy(moment.stamp(), 0, out, place, Stamps.BYTES);
    }
  }

  private void stampFirst(byte[] out, int start, int at, long nanos) {
    if (decoded.length == 0) {
      putFirst(out, start, at, nanos);
      return;
    }
    int length = decode(out, start, at, 0);
    putFirst(decoded, 0, length, nanos);
    System.arraycopy(decoded, length, out, at, Stamps.BYTES);
  }

  private void putFirst(byte[] out, int start, int at, long nanos) {
    if (marker) {
      first.writeMarker(out, start, at, nanos, sender, sequence);
    } else {
      first.write(out, start, at, nanos, sender, sequence);
    }
  }

  /** Knows only the escapes that we write. Returns where the decoded text ends. */
  private int decode(byte[] text, int start, int end, int decodedStart) {
    int out = decodedStart;
    int at = start;
    while (at < end) {
      int next = text[at++];
      if (next == '\\') {
        next = text[at++];
        if (next == 'u') {
          next = HexFormat.fromHexDigit(text[at + 2]) << 4 | HexFormat.fromHexDigit(text[at + 3]);
          at += 4;
        } else {
          next = next == 'n' ? '\n' : next == 'r' ? '\r' : next == 't' ? '\t' : next;
        }
      }
      decoded[out++] = (byte) next;
    }
    return out;
  }
}
