package io.loadctl.protocols.udp;

import io.netty.util.concurrent.FastThreadLocal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/**
 * Room for one message. It is one per thread, since a deflater is too large for each connection.
 */
final class GelfPayload {
  private static final byte[] GZIP_HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, (byte) 0xff};
  private static final int GZIP_TRAILER_BYTES = 8;
  private static final FastThreadLocal<GelfPayload> OF_THREAD =
      new FastThreadLocal<>() {
        @Override
        protected GelfPayload initialValue() {
          return new GelfPayload();
        }
      };

  private final Deflater bare = new Deflater(Deflater.BEST_SPEED, true);
  private final Deflater zlib = new Deflater(Deflater.BEST_SPEED);
  private final CRC32 checksum = new CRC32();
  private byte[] bytes = new byte[4096];
  private byte[] spare = new byte[4096];
  private int length;

  private GelfPayload() {}

  static GelfPayload ofThisThread() {
    return OF_THREAD.get();
  }

  byte[] bytes() {
    return bytes;
  }

  int length() {
    return length;
  }

  void load(ByteBuffer from, int start, int end) {
    length = end - start;
    if (bytes.length < length) {
      bytes = new byte[2 * length];
    }
    from.get(start, bytes, 0, length);
  }

  /** Replaces the message with its gzip (RFC 1952) or zlib (RFC 1950) form. */
  void compress(boolean gzip) {
    Deflater deflater = gzip ? bare : zlib;
    deflater.reset();
    deflater.setInput(bytes, 0, length);
    deflater.finish();
    int at = gzip ? GZIP_HEADER.length : 0;
    System.arraycopy(GZIP_HEADER, 0, spare, 0, at);
    while (!deflater.finished()) {
      if (at + GZIP_TRAILER_BYTES == spare.length) {
        spare = Arrays.copyOf(spare, 2 * spare.length);
      }
      at += deflater.deflate(spare, at, spare.length - at - GZIP_TRAILER_BYTES);
    }
    if (gzip) {
      checksum.reset();
      checksum.update(bytes, 0, length);
      long trailer = ((long) length << Integer.SIZE) | checksum.getValue();
      for (int i = 0; i < GZIP_TRAILER_BYTES; i++) {
        spare[at++] = (byte) (trailer >>> (Byte.SIZE * i));
      }
    }
    byte[] plain = bytes;
    bytes = spare;
    spare = plain;
    length = at;
  }
}
