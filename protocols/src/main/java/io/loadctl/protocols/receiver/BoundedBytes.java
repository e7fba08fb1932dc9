package io.loadctl.protocols.receiver;

import java.io.OutputStream;
import java.util.Arrays;

/** A growing array that has a limit, and takes its memory from a budget until it is closed. */
public final class BoundedBytes extends OutputStream {
  private static final byte[] EMPTY = {};
  private static final int FIRST_BYTES = 256;

  private final BufferBudget budget;
  private final BufferBudget.Reservation reservation;
  private final int limit;
  private byte[] array = EMPTY;
  private int size;

  /** With the limit of a request's body. */
  public BoundedBytes(BufferBudget budget) {
    this(budget, RequestRefusal.MAX_BODY_BYTES);
  }

  public BoundedBytes(BufferBudget budget, int limit) {
    this.budget = budget;
    this.reservation = budget.reservation();
    this.limit = limit;
  }

  /** For the other buffers of the same request. */
  public BufferBudget budget() {
    return budget;
  }

  /** Valid until the next write. */
  public byte[] array() {
    return array;
  }

  public int size() {
    return size;
  }

  /** Adds this many bytes for the caller to fill, and returns where they begin. */
  public int extend(int more) throws RequestRefusal {
    expect(more);
    size += more;
    return size - more;
  }

  /** Makes room for this many more bytes. */
  public void expect(int more) throws RequestRefusal {
    if (more < 0 || more > limit - size) {
      throw RequestRefusal.tooLarge();
    }
    if (size + more > array.length) {
      int doubled = (int) Math.min(limit, Math.max(FIRST_BYTES, 2L * array.length));
      int capacity = Math.max(size + more, doubled);
      reservation.resize(capacity);
      array = Arrays.copyOf(array, capacity);
    }
  }

  @Override
  public void write(int b) throws RequestRefusal {
    int at = extend(1);
    array[at] = (byte) b;
  }

  @Override
  public void write(byte[] bytes, int from, int length) throws RequestRefusal {
    int at = extend(length);
    System.arraycopy(bytes, from, array, at, length);
  }

  void truncate(int newSize) {
    size = newSize;
  }

  public void removeFirst(int count) {
    if (count == size) {
      close();
    } else if (count > 0) {
      size -= count;
      System.arraycopy(array, count, array, 0, size);
    }
  }

  /** Returns a copy of what it holds, and closes it. */
  public byte[] take() {
    byte[] copy = Arrays.copyOf(array, size);
    close();
    return copy;
  }

  /** Empties it and gives its memory back. It can be used again. */
  @Override
  public void close() {
    array = EMPTY;
    size = 0;
    reservation.release();
  }
}
