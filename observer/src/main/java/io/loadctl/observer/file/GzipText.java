package io.loadctl.observer.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * The text in a gzip file (RFC 1952) that may still be growing. {@code GZIPInputStream} cannot go
 * on after it has met the end of the file inside a member, which is the usual case here.
 */
final class GzipText {
  private static final int INPUT_BYTES = 1 << 14;
  private static final int FIXED_HEADER_BYTES = 10;
  private static final int TRAILER_BYTES = 8;
  private static final int HAS_CRC = 2;
  private static final int HAS_EXTRA = 4;
  private static final int HAS_NAME = 8;
  private static final int HAS_COMMENT = 16;
  private static final byte[] NOTHING = {};

  /** Where a member starts, in the file and in the text. Inflating can begin only there. */
  private record Member(long filePosition, long textPosition) {}

  private Member restart = new Member(0, 0);
  private Member latest = restart;
  private @Nullable Inflater inflater;
  private byte[] input = NOTHING;
  private boolean inMember;
  private long filePosition;
  private long fileLimit = Long.MAX_VALUE;
  private long textPosition;

  /** The text just before {@link #textPosition}, which the reader will ask for again. */
  private byte[] kept = NOTHING;

  /** Reads as much of the text from this position as there is room for. Positions only rise. */
  int read(FileChannel channel, long position, byte[] into) throws IOException {
    if (channel.size() < filePosition - TRAILER_BYTES) {
      return 0;
    }
    restart = latest.textPosition() <= position ? latest : restart;
    if (inflater == null || position < textPosition - kept.length) {
      release();
      inflater = new Inflater(true);
      input = new byte[INPUT_BYTES];
      filePosition = restart.filePosition();
      textPosition = restart.textPosition();
    }
    Inflater active = inflater;
    int size = (int) Math.max(0, textPosition - position);
    System.arraycopy(kept, kept.length - size, into, 0, size);
    kept = NOTHING;
    while (textPosition < position) {
      int skip = (int) Math.min(into.length, position - textPosition);
      if (inflate(active, channel, into, 0, skip) == 0) {
        return 0;
      }
    }
    for (int more = 1; more > 0 && size < into.length; size += more) {
      more = inflate(active, channel, into, size, into.length - size);
    }
    return size;
  }

  /** Keeps the end of what was just read, so that reading it again inflates nothing twice. */
  void keep(byte[] read, int from, int to) {
    kept = Arrays.copyOfRange(read, from, to);
  }

  /** How much text the file held when it had this size. */
  long lengthAt(FileChannel channel, long fileSize, byte[] buffer) throws IOException {
    fileLimit = fileSize;
    try {
      read(channel, Long.MAX_VALUE, buffer);
      return textPosition;
    } finally {
      fileLimit = Long.MAX_VALUE;
    }
  }

  private int inflate(Inflater active, FileChannel channel, byte[] into, int at, int length)
      throws IOException {
    while (inMember || skipHeader(channel)) {
      int size;
      try {
        size = active.inflate(into, at, length);
      } catch (DataFormatException e) {
        throw damaged();
      }
      textPosition += size;
      if (active.finished()) {
        filePosition += TRAILER_BYTES - active.getRemaining();
        latest = new Member(filePosition, textPosition);
        active.reset();
        inMember = false;
      } else if (size == 0) {
        int read = readInput(channel);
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
    int size = readInput(channel);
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

  private int readInput(FileChannel channel) throws IOException {
    int length = (int) Math.max(0, Math.min(input.length, fileLimit - filePosition));
    return Math.max(0, channel.read(ByteBuffer.wrap(input, 0, length), filePosition));
  }

  private static IOException damaged() {
    return new IOException("its gzip data is damaged");
  }

  /** Frees its memory. A later read starts again at the last member that it needs. */
  void release() {
    if (inflater != null) {
      inflater.end();
    }
    inflater = null;
    input = NOTHING;
    kept = NOTHING;
    inMember = false;
  }
}
