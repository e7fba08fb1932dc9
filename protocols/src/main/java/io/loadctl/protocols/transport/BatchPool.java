package io.loadctl.protocols.transport;

import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;

/**
 * One thread's spare batches, in sizes that double. A stalled connection then holds little more
 * than it was sending, which counts where there are thousands.
 */
public final class BatchPool {
  private static final int SMALLEST = 1024;
  private static final long MAX_SPARE_BYTES = 16 << 20;

  private final List<ArrayDeque<Batch>> spares =
      Stream.generate(() -> new ArrayDeque<Batch>(4)).limit(Integer.SIZE).toList();
  private final long maxSpareBytes;
  private long spareBytes;

  public BatchPool() {
    this(MAX_SPARE_BYTES);
  }

  /** Keeps about this much in spares, and 16 MiB at most. */
  public BatchPool(long maxSpareBytes) {
    this.maxSpareBytes = Math.min(maxSpareBytes, MAX_SPARE_BYTES);
  }

  /** The size of the batch that {@link #take} gives for this many bytes. */
  public static int capacity(int bytes) {
    return Integer.highestOneBit(Math.max(bytes, SMALLEST) - 1) << 1;
  }

  public Batch take(int bytes) {
    int capacity = capacity(bytes);
    ArrayDeque<Batch> sized = sized(capacity);
    for (Batch spare = sized.pollLast(); spare != null; spare = sized.pollLast()) {
      spareBytes -= capacity;
      if (!spare.isShared()) {
        return spare;
      }
      spare.release();
    }
    return new Batch(capacity, Math.min(capacity / Batch.MEAN_BYTES, 8192));
  }

  public void give(Batch batch) {
    int capacity = batch.bytes().capacity();
    if (spareBytes > maxSpareBytes) {
      batch.release();
    } else {
      spareBytes += capacity;
      sized(capacity).addLast(batch);
    }
  }

  /** Frees the spares. */
  public void clear() {
    for (ArrayDeque<Batch> sized : spares) {
      sized.forEach(Batch::release);
      sized.clear();
    }
    spareBytes = 0;
  }

  private ArrayDeque<Batch> sized(int capacity) {
    return spares.get(Integer.numberOfTrailingZeros(capacity));
  }
}
