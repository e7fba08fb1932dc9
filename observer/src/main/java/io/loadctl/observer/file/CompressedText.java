package io.loadctl.observer.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The text in a compressed file that may still be growing. Such a file is a row of members, as gzip
 * calls them, and the last one is usually unfinished.
 */
abstract sealed class CompressedText permits GzipText, ZstdText {
  static final byte[] NOTHING = {};

  /** A decoder may step over the end of a member before that has been written. */
  private static final int MOST_AHEAD_BYTES = 8;

  /** Where a member starts, in the file and in the text. Decoding can begin only there. */
  private record Member(long filePosition, long textPosition) {}

  /** Of the next input. */
  long filePosition;

  private Member restart = new Member(0, 0);
  private Member latest = restart;
  private boolean decoding;
  private long fileLimit = Long.MAX_VALUE;
  private long textPosition;

  /** The text just before {@link #textPosition}, which the reader will ask for again. */
  private byte[] kept = NOTHING;

  /** Null for plain text, and for a compression that cannot be read. */
  static @Nullable CompressedText of(String compression) {
    return switch (compression) {
      case "gzip" -> new GzipText();
      case "zstd" -> new ZstdText();
      default -> null;
    };
  }

  /** Decodes some text from {@link #filePosition} on. Returns 0 if the file has no more yet. */
  abstract int decode(FileChannel channel, byte[] into, int at, int length) throws IOException;

  /** Frees the decoder. The next {@link #decode} is at the start of a member. */
  abstract void endDecoder();

  /** For a decoder that has just made the last {@code size} bytes of a member's text. */
  final void endMember(int size) {
    latest = new Member(filePosition, textPosition + size);
  }

  /** Fills a cleared buffer from {@link #filePosition}, which stays as it is. */
  final int readInput(FileChannel channel, ByteBuffer input) throws IOException {
    input.limit((int) Math.max(0, Math.min(input.capacity(), fileLimit - filePosition)));
    return Math.max(0, channel.read(input, filePosition));
  }

  /** Reads as much of the text from this position as there is room for. Positions only rise. */
  final int read(FileChannel channel, long position, byte[] into) throws IOException {
    if (channel.size() < filePosition - MOST_AHEAD_BYTES) {
      return 0;
    }
    restart = latest.textPosition() <= position ? latest : restart;
    if (!decoding || position < textPosition - kept.length) {
      release();
      decoding = true;
      filePosition = restart.filePosition();
      textPosition = restart.textPosition();
    }

    int size = (int) Math.max(0, textPosition - position);
    System.arraycopy(kept, kept.length - size, into, 0, size);
    kept = NOTHING;
    while (textPosition < position) {
      if (advance(channel, into, 0, (int) Math.min(into.length, position - textPosition)) == 0) {
        return 0;
      }
    }
    for (int more = 1; more > 0 && size < into.length; size += more) {
      more = advance(channel, into, size, into.length - size);
    }
    return size;
  }

  private int advance(FileChannel channel, byte[] into, int at, int length) throws IOException {
    int size = decode(channel, into, at, length);
    textPosition += size;
    return size;
  }

  /** Keeps the end of what was just read, so that reading it again decodes nothing twice. */
  final void keep(byte[] read, int from, int to) {
    kept = Arrays.copyOfRange(read, from, to);
  }

  /** How much text the file held when it had this size. */
  final long lengthAt(FileChannel channel, long fileSize, byte[] buffer) throws IOException {
    fileLimit = fileSize;
    try {
      read(channel, Long.MAX_VALUE, buffer);
      return textPosition;
    } finally {
      fileLimit = Long.MAX_VALUE;
    }
  }

  /** Frees its memory. A later read starts again at the last member that it needs. */
  final void release() {
    endDecoder();
    decoding = false;
    kept = NOTHING;
  }
}
