package io.loadctl.protocols.tcp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.receiver.Carry;
import io.loadctl.protocols.receiver.CompressedMessage;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.StreamFraming;
import java.util.Arrays;

/** Splits a stream that is octet-counted, or delimited by line feeds or NULs. */
final class FrameDecoder implements Decoder {
  private final Carry carry = new Carry();
  private final DelimitedFrames delimited = new DelimitedFrames(carry);
  private StreamFraming framing = StreamFraming.UNDECIDED;
  private byte[] opening = {};

  // Where a counted stream stands: within a count, within its message, or within a plain line.
  private int count;
  private int digits;
  private int remaining;
  private boolean inLine;

  @Override
  public void decode(byte[] bytes, int size, Messages out) {
    if (opening.length > 0) {
      byte[] all = Arrays.copyOf(opening, opening.length + size);
      System.arraycopy(bytes, 0, all, opening.length, size);
      opening = new byte[0];
      decode(all, all.length, out);
      return;
    }
    if (framing == StreamFraming.UNDECIDED) {
      framing = StreamFraming.detect(bytes, size);
    }
    int at = framing == StreamFraming.DELIMITED ? delimited.decode(bytes, size, out) : 0;
    if (at < size && framing != StreamFraming.COUNTED) {
      if (StreamFraming.ifCompressed(bytes, at, size) != StreamFraming.COUNTED) {
        opening = Arrays.copyOfRange(bytes, at, size);
        return;
      }
      framing = StreamFraming.COUNTED;
    }
    while (at < size) {
      if (inLine) {
        at = line(bytes, at, size, out);
      } else {
        at = remaining > 0 ? counted(bytes, at, size, out) : count(bytes, at, size);
      }
    }
  }

  /** A plain line among counted messages, or the line feed or NUL that follows one of them. */
  private int line(byte[] bytes, int from, int size, Messages out) {
    int end = bytes[from] == 0 && carry.isEmpty() ? from : Lines.lineFeed(bytes, from, size);
    if (end == size) {
      carry.append(bytes, from, size);
      return size;
    }
    carry.complete(bytes, from, end, out);
    inLine = false;
    return end + 1;
  }

  private int count(byte[] bytes, int from, int size) {
    int at = from;
    for (;
        at < size && digits < StreamFraming.MAX_COUNT_DIGITS && StreamFraming.isDigit(bytes[at]);
        at++) {
      count = count * 10 + bytes[at] - '0';
      digits++;
    }
    if (at == size) {
      return size;
    }
    if (digits > 0 && bytes[at] == ' ') {
      remaining = count;
      at++;
    } else {
      // Senders may mix in plain lines, or end a counted message with a line feed.
      inLine = true;
      if (digits > 0) {
        byte[] number = Integer.toString(count).getBytes(US_ASCII);
        carry.append(number, 0, number.length);
      }
    }
    count = 0;
    digits = 0;
    return at;
  }

  private int counted(byte[] bytes, int from, int size, Messages out) {
    if (remaining > size - from) {
      remaining -= size - from;
      carry.append(bytes, from, size);
      return size;
    }
    int end = from + remaining;
    remaining = 0;
    if (carry.isEmpty()) {
      CompressedMessage.pass(bytes, from, end, out);
    } else {
      carry.complete(
          bytes,
          from,
          end,
          (whole, start, until) -> CompressedMessage.pass(whole, start, until, out));
    }
    return end;
  }

  @Override
  public int heldBytes() {
    return carry.capacity() + opening.length;
  }

  @Override
  public void finish(Messages out) {
    carry.complete(opening, 0, opening.length, out);
  }
}
