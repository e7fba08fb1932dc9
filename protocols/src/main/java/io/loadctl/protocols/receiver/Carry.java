package io.loadctl.protocols.receiver;

import java.util.Arrays;

/**
 * The start of a message whose end has not come yet. The largest message that loadctl sends fits
 * whole, with its header. Of a longer one it keeps only the tail, where most stamps stand.
 */
public final class Carry {
  private static final int MAX_BYTES = 1280 << 10;
  private static final int IDLE_BYTES = 1 << 14;
  private static final byte[] NOTHING = {};

  private byte[] bytes = NOTHING;
  private int size;

  public void append(byte[] more, int from, int to) {
    int length = Math.min(to - from, MAX_BYTES);
    if (size + length > MAX_BYTES) {
      int kept = Math.min(MAX_BYTES / 2, MAX_BYTES - length);
      System.arraycopy(bytes, size - kept, bytes, 0, kept);
      size = kept;
    }
    if (size + length > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.min(MAX_BYTES, Math.max(size + length, 2 * bytes.length)));
    }
    System.arraycopy(more, to - length, bytes, size, length);
    size += length;
  }

  /** Passes on the message that ends with {@code [from, to)}, unless it is empty. */
  public void complete(byte[] last, int from, int to, Messages out) {
    if (size == 0) {
      if (from < to) {
        out.accept(last, from, to);
      }
      return;
    }
    append(last, from, to);
    out.accept(bytes, 0, size);
    clear();
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** The memory that it holds. */
  public int capacity() {
    return bytes.length;
  }

  public void clear() {
    size = 0;
    if (bytes.length > IDLE_BYTES) {
      bytes = NOTHING;
    }
  }
}
