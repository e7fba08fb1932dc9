package io.loadctl.protocols.relp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.transport.Batch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;

/** Writes a client's frames. One thread at a time may call it. */
final class RelpFrames {
  static final int OPEN_TRANSACTION = 1;

  private static final String OFFERS = "relp_version=0\nrelp_software=loadctl\ncommands=syslog";
  private static final byte[] SYSLOG = " syslog ".getBytes(US_ASCII);
  private static final int MAX_HEADER = 9 + 8 + 9 + 1;

  private final byte[] header = new byte[MAX_HEADER];

  ByteBuf open() {
    return Unpooled.copiedBuffer(
        OPEN_TRANSACTION + " open " + OFFERS.length() + " " + OFFERS + "\n", US_ASCII);
  }

  ByteBuf close(int transaction) {
    return Unpooled.copiedBuffer(transaction + " close 0\n", US_ASCII);
  }

  /** A frame for each message in {@code [from, until)}. */
  ByteBuf syslog(
      Batch batch, int from, int until, int firstTransaction, ByteBufAllocator allocator) {
    ByteBuf messages = batch.buffer();
    ByteBuf out =
        allocator.directBuffer(
            batch.start(until) - batch.start(from) + (until - from) * (MAX_HEADER + 1));
    for (int i = from; i < until; i++) {
      int length = batch.end(i) - batch.start(i);
      // The header is built backwards, as digits come.
      int at = MAX_HEADER;
      if (length > 0) {
        header[--at] = ' ';
      }
      at = prepend(length, at) - SYSLOG.length;
      System.arraycopy(SYSLOG, 0, header, at, SYSLOG.length);
      at = prepend(RelpWindow.after(firstTransaction, i - from), at);
      out.writeBytes(header, at, MAX_HEADER - at)
          .writeBytes(messages, batch.start(i), length)
          .writeByte('\n');
    }
    return out;
  }

  private int prepend(int number, int end) {
    int at = end;
    int rest = number;
    do {
      header[--at] = (byte) ('0' + rest % 10);
      rest /= 10;
    } while (rest > 0);
    return at;
  }
}
