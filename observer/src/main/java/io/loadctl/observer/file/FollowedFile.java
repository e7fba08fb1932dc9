package io.loadctl.observer.file;

import io.loadctl.observer.file.FileListing.Listed;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One file, under whatever name it has by now. It takes only whole lines and reads an unfinished
 * one again later, so it can be closed at any time and then holds no text.
 */
final class FollowedFile {
  enum Outcome {
    AT_END,
    HAS_MORE,
    /** It no longer holds the log, even if it has grown again since. */
    TRUNCATED
  }

  final FollowedLog log;
  Listed listed;

  /** How many listings in a row have lacked it. */
  int missed;

  /** It may have text that was not read. */
  boolean behind;

  /** Why it could not be read; empty if the last try worked. */
  String problem = "";

  /** It holds a copy of the log, which may end before what was read from the original. */
  final boolean copy;

  private final String compressionOfCopy;
  private @Nullable FileChannel channel;
  private @Nullable CompressedText packed;
  private long sizeAtLastRead = -1;
  private boolean unfinishedLine;

  /** Its size when following began, as long as the text before that has not been skipped. */
  private long sizeToSkip;

  /**
   * Makes one that is not open yet.
   *
   * @param headOfCopy the file's own head if it is a copy of the log, and null for the original
   */
  FollowedFile(Listed listed, FollowedLog log, @Nullable FileHead headOfCopy) {
    this.listed = listed;
    this.log = log;
    this.copy = headOfCopy != null;
    this.compressionOfCopy = headOfCopy == null ? "" : headOfCopy.compression;
  }

  /** Fails with {@link NoSuchFileException} if the path has come to name another file. */
  static FileChannel open(Listed listed, ReadablePaths readable) throws IOException {
    Path path = readable.check(listed.path());
    checkIsStill(listed, path);
    FileChannel channel = FileChannel.open(path);
    try {
      checkIsStill(listed, readable.check(path));
      return channel;
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static void checkIsStill(Listed listed, Path path) throws IOException {
    BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
    if (!now.isRegularFile() || !FileListing.key(listed.path(), now).equals(listed.key())) {
      throw new NoSuchFileException(path.toString());
    }
  }

  void open(ReadablePaths readable) throws IOException {
    if (channel == null) {
      channel = open(listed, readable);
    }
  }

  boolean isOpen() {
    return channel != null;
  }

  boolean hasUnfinishedLine() {
    return unfinishedLine;
  }

  /** What the file held when it was listed is not wanted. */
  void skipListedText() {
    sizeToSkip = listed.size();
  }

  /** Learns how the open file begins. Returns false if it began otherwise before. */
  boolean readHead() throws IOException {
    if (channel == null || copy || log.head.isFull()) {
      return true;
    }
    FileHead head = FileHead.read(channel);
    if (!log.head.isEmpty() && !head.continues(log.head)) {
      return false;
    }
    log.head = head;
    if (sizeToSkip > 0 && head.compression.isEmpty()) {
      byte[] tail = new byte[(int) Math.min(sizeToSkip, FileHead.BYTES)];
      FileHead.readPlain(channel, sizeToSkip - tail.length, tail);
      if (!head.isEmpty()) {
        log.position = sizeToSkip;
        log.tail = tail;
      }
      sizeToSkip = 0;
    }
    return true;
  }

  /** Reads up to one buffer from the open file; its unfinished last line too, if {@code last}. */
  Outcome read(byte[] buffer, boolean last) throws IOException {
    FileChannel open = channel;
    long fileSize = open == null ? 0 : open.size();
    if (open == null || (fileSize == sizeAtLastRead && !behind && !last)) {
      return Outcome.AT_END;
    }
    if (!readHead()) {
      return Outcome.TRUNCATED;
    }
    if (!log.head.isReadable()) {
      throw new IOException(
          "it is compressed with "
              + log.head.compression
              + "; write it plain, or with gzip or zstd");
    }
    if (packed == null) {
      packed = CompressedText.of(copy ? compressionOfCopy : log.head.compression);
      if (packed != null && sizeToSkip > 0) {
        log.position = packed.lengthAt(open, sizeToSkip, buffer);
      }
    }
    sizeAtLastRead = fileSize;
    if (log.head.isEmpty()) {
      unfinishedLine = fileSize > 0;
      if (!last) {
        return Outcome.AT_END;
      }
    }
    log.position = Math.max(log.position, log.head.position);
    return readLines(open, buffer, last);
  }

  private Outcome readLines(FileChannel open, byte[] buffer, boolean last) throws IOException {
    // One read takes the known bytes with the new ones, so no truncation can fall between the two.
    int known = log.tail.length;
    long from = log.position - known;
    int size =
        packed == null ? FileHead.readPlain(open, from, buffer) : packed.read(open, from, buffer);
    if (size < known) {
      return copy ? Outcome.AT_END : Outcome.TRUNCATED;
    }
    boolean same =
        (from == log.head.position && known == 0)
            ? log.head.isAtStartOf(buffer, size)
            : Arrays.equals(buffer, 0, known, log.tail, 0, known);
    if (!same) {
      return Outcome.TRUNCATED;
    }
    boolean full = size == buffer.length;
    int end = endOfMessages(buffer, known, size);
    if (full ? end == known : last) {
      end = size;
    }
    if (end > known) {
      log.tail = Arrays.copyOfRange(buffer, Math.max(0, end - FileHead.BYTES), end);
      log.accept(buffer, known, end);
    }
    if (packed != null) {
      packed.keep(buffer, end - log.tail.length, size);
    }
    unfinishedLine = end < size;
    return full ? Outcome.HAS_MORE : Outcome.AT_END;
  }

  /** An unfinished line may have a NUL in its text, so a line feed is the surer end. */
  private static int endOfMessages(byte[] buffer, int from, int to) {
    int afterNul = from;
    for (int end = to; end > from; end--) {
      if (buffer[end - 1] == '\n' || (end == to && buffer[end - 1] == 0)) {
        return end;
      }
      afterNul = afterNul == from && buffer[end - 1] == 0 ? end : afterNul;
    }
    return afterNul;
  }

  void close() {
    if (packed != null) {
      packed.release();
    }
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      // It was only read, so nothing is lost.
    }
    channel = null;
  }
}
