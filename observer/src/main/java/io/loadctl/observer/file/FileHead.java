package io.loadctl.observer.file;

import io.loadctl.protocols.receiver.ForeignFormats;
import io.loadctl.protocols.receiver.Lines;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;

/**
 * The first text of a file, by which a copy is recognised.
 *
 * <p>A writer without {@code O_APPEND} goes on at its old offset after a truncation, which leaves a
 * hole of NUL bytes before its next line. All such files begin alike, so the head is what follows
 * the hole.
 */
final class FileHead {
  static final int BYTES = 256;
  static final FileHead NONE = new FileHead("", 0, new byte[0]);

  private static final byte[] ZEROS = new byte[1 << 16];
  private static final int FIRST_READ_BYTES = 1 << 10;

  /** Empty for plain text. */
  final String compression;

  /** Where it starts in the text. */
  final long position;

  private final byte[] text;

  private FileHead(String compression, long position, byte[] text) {
    this.compression = compression;
    this.position = position;
    this.text = text;
  }

  /** It has no text until the file has a whole line, or enough of one. */
  static FileHead read(FileChannel channel) throws IOException {
    byte[] buffer = new byte[FIRST_READ_BYTES];
    int size = readPlain(channel, 0, buffer);
    String compression = ForeignFormats.compression(buffer, size);
    CompressedText packed = CompressedText.of(compression);
    if (!compression.isEmpty() && packed == null) {
      return new FileHead(compression, 0, NONE.text);
    }
    try {
      for (long position = 0; ; ) {
        size =
            packed == null
                ? readPlain(channel, position, buffer)
                : packed.read(channel, position, buffer);
        int zeros = Arrays.mismatch(buffer, 0, size, ZEROS, 0, size);
        if (size == 0 || zeros == 0) {
          boolean enough = size >= BYTES || Lines.end(buffer, 0, size, (byte) '\n') < size;
          return new FileHead(
              compression, position, Arrays.copyOf(buffer, enough ? Math.min(size, BYTES) : 0));
        }
        position += zeros < 0 ? size : zeros;
        buffer = buffer.length < ZEROS.length ? new byte[ZEROS.length] : buffer;
      }
    } finally {
      if (packed != null) {
        packed.release();
      }
    }
  }

  static int readPlain(FileChannel channel, long position, byte[] into) throws IOException {
    return Math.max(0, channel.read(ByteBuffer.wrap(into), position));
  }

  boolean isReadable() {
    return compression.isEmpty() || CompressedText.of(compression) != null;
  }

  boolean isEmpty() {
    return text.length == 0;
  }

  boolean isFull() {
    return text.length == BYTES;
  }

  /** Whether this is the other head, or the other with more text after it. */
  boolean continues(FileHead other) {
    return position == other.position && other.isAtStartOf(text, text.length);
  }

  boolean isAtStartOf(byte[] bytes, int size) {
    return size >= text.length && Arrays.equals(bytes, 0, text.length, text, 0, text.length);
  }
}
