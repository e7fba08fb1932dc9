package io.loadctl.observer;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Parts of a message that wait for the rest. Beyond a little for each, all of them in the process
 * share one bound.
 */
final class HeldBytes {
  /** What each may hold without asking. */
  static final int OWN_BYTES = 8 << 10;

  /** The longest message, with a header on each of its lines. */
  private static final int MAX_BYTES = 4 << 20;

  private static final AtomicLong SHARED_LEFT =
      new AtomicLong(Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8));
  private static final byte[] NOTHING = {};

  private byte[] bytes = NOTHING;
  private int size;

  byte[] bytes() {
    return bytes;
  }

  int size() {
    return size;
  }

  /** Makes room for so many more bytes, or returns false. */
  boolean reserve(int more) {
    long needed = (long) size + more;
    if (needed <= bytes.length) {
      return true;
    }
    if (needed > MAX_BYTES) {
      return false;
    }
    int capacity = Integer.highestOneBit((int) needed * 2 - 1);
    long taken = shared(capacity) - shared(bytes.length);
    if (SHARED_LEFT.addAndGet(-taken) < 0 && taken > 0) {
      SHARED_LEFT.addAndGet(taken);
      return false;
    }
    bytes = Arrays.copyOf(bytes, capacity);
    return true;
  }

  /** Adds bytes for which room was reserved. */
  void append(byte[] more, int from, int to) {
    System.arraycopy(more, from, bytes, size, to - from);
    size += to - from;
  }

  void append(byte one) {
    bytes[size++] = one;
  }

  /** Drops the first bytes. Once it is empty, what it took of the shared bound is given back. */
  void drop(int count) {
    System.arraycopy(bytes, count, bytes, 0, size - count);
    size -= count;
    if (size == 0 && bytes.length > OWN_BYTES) {
      SHARED_LEFT.addAndGet(shared(bytes.length));
      bytes = NOTHING;
    }
  }

  private static long shared(int capacity) {
    return Math.max(0, capacity - OWN_BYTES);
  }
}
