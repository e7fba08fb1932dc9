package io.loadctl.observer.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.protocols.receiver.Lines;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The part of a text that has been read and not yet counted: {@code bytes[at, size)}. */
final class TextWindow {
  /** It holds the longest message, also after escapes have doubled it. */
  static final int MAX_BYTES = 4 << 20;

  /** Small enough to stay in the CPU's cache from the read until the count. */
  private static final int READ_BYTES = 128 << 10;

  byte[] bytes = new byte[2 * READ_BYTES];
  int at;
  int size;

  private InputStream in = InputStream.nullInputStream();
  private @Nullable IOException failure;
  private boolean ended;
  private boolean returnEndsLines;
  private long bytesRead;

  void open(InputStream text) {
    in = text;
    at = 0;
    size = 0;
    failure = null;
    ended = false;
    bytesRead = 0;
  }

  /**
   * Moves what is held to the front, and adds as much again, so that a long record is searched only
   * a few times. Returns false, and moves nothing, if the text has ended or the window is full.
   */
  boolean readMore() throws IOException {
    if (failure != null) {
      throw failure;
    }
    if (ended || isFull()) {
      return false;
    }
    System.arraycopy(bytes, at, bytes, 0, size - at);
    size -= at;
    at = 0;
    int wanted = Math.min(MAX_BYTES, size + Math.max(size, READ_BYTES));
    bytes = wanted > bytes.length ? Arrays.copyOf(bytes, wanted) : bytes;
    int from = size;
    try {
      while (size < wanted && !ended) {
        int read = in.read(bytes, size, wanted - size);
        ended = read < 0;
        size += Math.max(0, read);
        bytesRead += Math.max(0, read);
      }
    } catch (IOException e) {
      failure = e; // The whole records before it still count.
    }
    if (bytesRead == size - from) {
      // As Excel for the Mac saves CSV.
      returnEndsLines = Lines.lineFeed(bytes, 0, size) == size;
    }
    for (int i = from; returnEndsLines && i < size; i++) {
      bytes[i] = bytes[i] == '\r' ? (byte) '\n' : bytes[i];
    }
    return true;
  }

  boolean isFull() {
    return size - at >= MAX_BYTES;
  }

  /** Up to so many of the bytes that are held, each as one character. */
  String start(int most) {
    return new String(bytes, at, Math.min(most, size - at), ISO_8859_1);
  }

  /** Where {@link #at} is in the whole text. */
  long position() {
    return bytesRead - (size - at);
  }
}
