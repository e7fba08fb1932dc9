package io.loadctl.agent.delivery.file;

import io.loadctl.agent.delivery.Carry;
import io.loadctl.agent.delivery.Intake;
import io.loadctl.agent.delivery.Lines;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;

/** One open file, under whatever name it has by now, and how far it has been read. */
final class OpenFile implements AutoCloseable {
  private static final int MEMORY_BYTES = 256;

  private final FileChannel channel;
  private Carry carry = new Carry();
  private long position;

  /** The bytes before the position. A file that no longer has them was truncated. */
  private byte[] lastRead = {};

  OpenFile(Path path) throws IOException {
    channel = FileChannel.open(path);
  }

  void skipToEnd() throws IOException {
    position = channel.size();
    lastRead = before(position, (int) Math.min(position, MEMORY_BYTES));
  }

  /**
   * Reads up to one buffer of lines, and returns how many bytes that was; or -1 if the file was
   * truncated, even if it has grown again since.
   */
  int read(byte[] buffer, Intake intake) throws IOException {
    // One read takes the known bytes with the new ones, so no truncation can fall between the two.
    int known = lastRead.length;
    int size = Math.max(0, channel.read(ByteBuffer.wrap(buffer), position - known));
    if (size < known || !Arrays.equals(buffer, 0, known, lastRead, 0, known)) {
      return -1;
    }
    if (size > known) {
      position += size - known;
      lastRead = Arrays.copyOfRange(buffer, Math.max(0, size - MEMORY_BYTES), size);
      intake.begin();
      int at = known;
      for (int end; (end = Lines.end(buffer, at, size, (byte) '\n')) < size; at = end + 1) {
        carry.complete(buffer, at, end, intake);
      }
      carry.append(buffer, at, size);
      intake.end(size - known);
    }
    return size - known;
  }

  /** Goes on where the other stopped, if this file is a copy of what that one was. */
  boolean resume(OpenFile truncated) throws IOException {
    if (!Arrays.equals(before(truncated.position, truncated.lastRead.length), truncated.lastRead)) {
      return false;
    }
    position = truncated.position;
    lastRead = truncated.lastRead;
    carry = truncated.carry;
    return true;
  }

  void rewind() {
    position = 0;
    lastRead = new byte[0];
    carry = new Carry();
  }

  /** Takes a last line that has no end. */
  void flush(Intake intake) {
    intake.begin();
    carry.flush(intake);
    intake.end(0);
  }

  private byte[] before(long end, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    int size = Math.max(0, channel.read(bytes, end - length));
    return Arrays.copyOf(bytes.array(), size);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
