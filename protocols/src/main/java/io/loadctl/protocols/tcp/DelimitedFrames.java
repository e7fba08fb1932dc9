package io.loadctl.protocols.tcp;

import io.loadctl.protocols.receiver.Carry;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.StreamFraming;
import io.loadctl.traffic.stamp.StampScanner;

/**
 * Splits a stream whose messages end with a line feed, or with a NUL. Either may be text where the
 * other is the delimiter, and the stream does not say which it uses.
 *
 * <p>The best evidence is a stamp: a byte that ends a message whose checksum holds is the
 * delimiter. Until there is such evidence, a NUL is taken as the delimiter, unless the sender's
 * writes end with line feeds. No choice is final, so one stray byte cannot spoil the rest.
 */
final class DelimitedFrames {
  private static final byte LINE_FEED = '\n';
  private static final byte NUL = 0;

  /** If this much follows a NUL without another, and has line feeds, that NUL was text. */
  private static final int MAX_UNPROVEN_BYTES = 1 << 16;

  private final Carry carry;
  private final StampScanner stamp = new StampScanner();
  private byte delimiter = LINE_FEED;
  private boolean proven;
  private byte lastByte;
  private long carriedBytes;

  DelimitedFrames(Carry carry) {
    this.carry = carry;
  }

  /** Returns where it stopped: at the end, or at what may be a compressed message with a count. */
  int decode(byte[] bytes, int size, Messages out) {
    int message = 0;
    // Two messages of each read are checked for proof, since the first may have begun earlier.
    int checks = 2;
    for (int piece = 0; piece < size; ) {
      if (StreamFraming.isDigit(bytes[piece])
          && piece == message
          && carry.isEmpty()
          && StreamFraming.ifCompressed(bytes, piece, size) != StreamFraming.DELIMITED) {
        return piece;
      }
      int end = Lines.end(bytes, piece, size, LINE_FEED);
      if (end == size) {
        break;
      }
      if (bytes[end] == delimiter) {
        if (!proven && checks-- > 0) {
          proven = isProof(bytes, message, end);
        }
        carry.complete(bytes, message, end, out);
      } else if (delimiter == LINE_FEED && nulEnds(bytes, message, piece, end, size)) {
        delimiter = NUL;
        carry.complete(bytes, message, end, out);
      } else if (delimiter == NUL && lineFeedEnds(bytes, message, piece, end, size)) {
        delimiter = LINE_FEED;
        carry.complete(bytes, message, end, (text, from, to) -> lines(text, from, to, out));
      } else {
        piece = end + 1;
        continue;
      }
      carriedBytes = 0;
      piece = end + 1;
      message = piece;
    }
    carry.append(bytes, message, size);
    carriedBytes += size - message;
    lastByte = size == 0 ? lastByte : bytes[size - 1];
    return size;
  }

  /** The piece is the part of the message that follows the last line feed or NUL. */
  private boolean nulEnds(byte[] bytes, int message, int piece, int end, int size) {
    if (proven) {
      return isIntact(bytes, piece, end);
    }
    if (end == message && carry.isEmpty()) {
      return false;
    }
    // Only the first NUL of a line is weighed against the whole line, which keeps this linear.
    if (piece > message) {
      proven = isIntact(bytes, piece, end);
      return proven;
    }
    int lineEnd = Lines.lineFeed(bytes, end, size);
    if (isIntact(bytes, message, end)) {
      proven = true;
      return true;
    }
    if (lineEnd < size && isIntact(bytes, message, lineEnd)) {
      return false;
    }
    proven = endsObject(bytes, end);
    return proven || bytes[size - 1] != LINE_FEED;
  }

  private boolean lineFeedEnds(byte[] bytes, int message, int piece, int end, int size) {
    boolean nulFollows = end + 1 < size && bytes[end + 1] == NUL;
    if (!nulFollows && isIntact(bytes, piece, end)) {
      proven = true;
      return true;
    }
    return !proven && (end == size - 1 || carriedBytes + end - message > MAX_UNPROVEN_BYTES);
  }

  private boolean isProof(byte[] bytes, int from, int end) {
    return isIntact(bytes, from, end) || (delimiter == NUL && endsObject(bytes, end));
  }

  /** GELF over TCP is JSON objects with a NUL after each. */
  private boolean endsObject(byte[] bytes, int end) {
    return (end == 0 ? lastByte : bytes[end - 1]) == '}';
  }

  private boolean isIntact(byte[] bytes, int from, int to) {
    return stamp.scan(bytes, from, to) && stamp.intact(bytes, from);
  }

  /** What was gathered as one message turned out to be lines. */
  private static void lines(byte[] bytes, int from, int to, Messages out) {
    for (int at = from; at < to; ) {
      int end = Lines.lineFeed(bytes, at, to);
      if (end > at) {
        out.accept(bytes, at, end);
      }
      at = end + 1;
    }
  }
}
