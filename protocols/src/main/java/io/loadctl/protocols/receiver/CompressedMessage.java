package io.loadctl.protocols.receiver;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/** One message that may be compressed: GELF with gzip or zlib, or rsyslog's z and then zlib. */
public final class CompressedMessage {
  private static final int MAX_BYTES = 8 << 20;

  private CompressedMessage() {}

  /** Whether it begins as rsyslog's does. */
  public static boolean isRsyslogs(byte[] bytes, int from, int to) {
    return from < to && bytes[from] == 'z' && ForeignFormats.isZlib(bytes, from + 1, to);
  }

  /** Passes the message on, decompressed if it is compressed. */
  public static void pass(byte[] bytes, int from, int to, Messages out) {
    int start = isRsyslogs(bytes, from, to) ? from + 1 : from;
    boolean gzip = to - from >= 2 && bytes[from] == 0x1f && bytes[from + 1] == (byte) 0x8b;
    if (!gzip && !ForeignFormats.isZlib(bytes, start, to)) {
      out.accept(bytes, from, to);
      return;
    }
    InputStream packed = new ByteArrayInputStream(bytes, start, to - start);
    byte[] text;
    try (InputStream in = gzip ? new GZIPInputStream(packed) : new InflaterInputStream(packed)) {
      text = in.readNBytes(MAX_BYTES);
    } catch (IOException | StackOverflowError notCompressed) {
      // The JDK calls itself once for each empty gzip member.
      text = new byte[0];
    }
    // Plain text may begin as zlib does, with "x^".
    if (text.length == 0) {
      out.accept(bytes, from, to);
    } else {
      out.accept(text, 0, text.length);
    }
  }
}
