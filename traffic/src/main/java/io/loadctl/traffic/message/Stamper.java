package io.loadctl.traffic.message;

import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.HexFormat;

/** Stamps a text as a receiver will see it, which in a JSON string is without its escapes. */
final class Stamper {
  private final StampWriter writer;
  private final byte[] decoded;

  private boolean marker;
  private int sender;
  private long sequence;

  /**
   * Makes one for a writer.
   *
   * @param escapedBytes room for the longest text that may hold JSON's escapes, or 0 if none does
   */
  Stamper(Origin origin, boolean headerless, boolean plain, int escapedBytes) {
    this.writer = new StampWriter(origin.runId(), origin.holder(), headerless, !plain);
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
   * @param at where the text keeps room for the stamp, or {@link StampWriter#BESIDE}
   */
  void stamp(byte[] out, int start, int at, int end, Moment moment, int priority) {
    boolean beside = at == StampWriter.BESIDE;
    if (decoded.length == 0) {
      writer.cover(out, start, at, end);
    } else if (beside) {
      writer.cover(decoded, 0, at, decode(out, start, end, 0));
    } else {
      int decodedAt = decode(out, start, at, 0);
      writer.cover(
          decoded, 0, decodedAt, decode(out, at + Stamps.BYTES, end, decodedAt + Stamps.BYTES));
    }
    if (!beside) {
      writer.write(out, at, marker, moment.dueNanos(), sender, sequence, priority);
      return;
    }
    writer.write(moment.stamp(), 0, marker, moment.dueNanos(), sender, sequence, priority);
    if (moment.fieldAt() >= 0) {
      System.arraycopy(moment.stamp(), 0, out, moment.fieldAt(), Stamps.BYTES);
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
