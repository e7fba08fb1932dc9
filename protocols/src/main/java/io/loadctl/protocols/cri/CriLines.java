package io.loadctl.protocols.cri;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;

/** Turns messages into the lines of a CRI log, in a buffer that one thread reuses. */
final class CriLines {
  /** Go's RFC3339Nano, which drops the zeros at a fraction's end. */
  private static final DateTimeFormatter TIME = DateTimeFormatter.ISO_OFFSET_DATE_TIME;

  private byte[] text = new byte[1 << 16];
  private byte[] prefix = new byte[0];
  private int length;

  /** Where each message ends. */
  private int[] ends = new int[64];

  private int added;

  /** Empties the buffer. The lines that follow are written at this time. */
  void begin(ZonedDateTime now) {
    prefix = (TIME.format(now) + " stdout ").getBytes(US_ASCII);
    length = 0;
    added = 0;
  }

  /** Each line of the message becomes an F line, after a P line for each full 16 KiB before it. */
  void add(ByteBuffer messages, int start, int end) {
    int from = start;
    do {
      int lineEnd = from;
      while (lineEnd < end && messages.get(lineEnd) != '\n') {
        lineEnd++;
      }
      int to = lineEnd > from && messages.get(lineEnd - 1) == '\r' ? lineEnd - 1 : lineEnd;
      for (; to - from > CriOptions.PART_BYTES; from += CriOptions.PART_BYTES) {
        append('P', messages, from, CriOptions.PART_BYTES);
      }
      append('F', messages, from, to - from);
      from = lineEnd + 1;
    } while (from < end);
    if (added == ends.length) {
      ends = Arrays.copyOf(ends, 2 * added);
    }
    ends[added++] = length;
  }

  int length() {
    return length;
  }

  /** Takes back the last message. */
  void removeLast() {
    length = lengthOf(--added);
  }

  /** How many bytes the first messages have. */
  int lengthOf(int messages) {
    return messages == 0 ? 0 : ends[messages - 1];
  }

  /** How many whole messages the first bytes hold. */
  int messagesIn(int bytes) {
    int found = Arrays.binarySearch(ends, 0, added, bytes);
    return found >= 0 ? found + 1 : -found - 1;
  }

  ByteBuffer bytes() {
    return ByteBuffer.wrap(text, 0, length);
  }

  private void append(char tag, ByteBuffer messages, int from, int count) {
    int end = length + prefix.length + count + 3;
    if (end > text.length) {
      text = Arrays.copyOf(text, end + end / 2);
    }
    System.arraycopy(prefix, 0, text, length, prefix.length);
    text[length + prefix.length] = (byte) tag;
    text[length + prefix.length + 1] = ' ';
    messages.get(from, text, end - count - 1, count);
    text[end - 1] = '\n';
    length = end;
  }
}
