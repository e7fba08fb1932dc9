package io.loadctl.observer.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * The text in a gzip file (RFC 1952) that may still be growing. {@code GZIPInputStream} cannot go
 * on after it has met the end of the file inside a member, which is the usual case here.
 */
final class GzipText extends CompressedText {
  private static final int INPUT_BYTES = 1 << 14;
  private static final int FIXED_HEADER_BYTES = 10;
  private static final int TRAILER_BYTES = 8;
  private static final int HAS_CRC = 2;
  private static final int HAS_EXTRA = 4;
  private static final int HAS_NAME = 8;
  private static final int HAS_COMMENT = 16;

  private @Nullable Inflater inflater;
  private byte[] input = NOTHING;
  private boolean inMember;

  @Override
  int decode(FileChannel channel, byte[] into, int at, int length) throws IOException {
    if (inflater == null) {
      inflater = new Inflater(true);
      input = new byte[INPUT_BYTES];
    }
    Inflater active = inflater;
    while (inMember || skipHeader(channel)) {
      int size;
      try {
        size = active.inflate(into, at, length);
      } catch (DataFormatException e) {
        throw damaged();
      }
      if (active.finished()) {
        filePosition += TRAILER_BYTES - active.getRemaining();
        endMember(size);
        active.reset();
        inMember = false;
      } else if (size == 0) {
        int read = readInput(channel, ByteBuffer.wrap(input));
        if (read == 0) {
          return 0;
        }
        active.setInput(input, 0, read);
        filePosition += read;
      }
      if (size > 0) {
        return size;
      }
    }
    return 0;
  }

  /** Returns false if the next member's header has not been written whole yet. */
  private boolean skipHeader(FileChannel channel) throws IOException {
    int size = readInput(channel, ByteBuffer.wrap(input));
    if (size < FIXED_HEADER_BYTES + 2) {
      return false;
    }
    if (input[0] != 0x1f || input[1] != (byte) 0x8b) {
      throw damaged();
    }
    int flags = input[3];
    int at = FIXED_HEADER_BYTES;
    if ((flags & HAS_EXTRA) != 0) {
      at += 2 + ((input[at] & 0xff) | (input[at + 1] & 0xff) << 8);
    }
    for (int texts = Integer.bitCount(flags & (HAS_NAME | HAS_COMMENT)); texts > 0; texts--) {
      while (at < size && input[at] != 0) {
        at++;
      }
      at++;
    }
    at += (flags & HAS_CRC) != 0 ? 2 : 0;
    if (at > size && size == input.length) {
      throw damaged();
    }
    inMember = at <= size;
    filePosition += inMember ? at : 0;
    return inMember;
  }

  private static IOException damaged() {
    return new IOException("its gzip data is damaged");
  }

  @Override
  void endDecoder() {
    if (inflater != null) {
      inflater.end();
    }
    inflater = null;
    input = NOTHING;
    inMember = false;
  }
}
