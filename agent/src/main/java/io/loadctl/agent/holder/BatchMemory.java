package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.BatchPool;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Gives one send loop its batches, within the process's bound on bytes in flight. Only that loop's
 * thread may call it.
 *
 * <p>The last quarter of the bound is for loops that have nothing in flight. A stalled target can
 * then fill the rest, and other targets and runs still get a batch at a time.
 */
final class BatchMemory {
  private final BatchPool spares;
  private final AtomicLong processBytes;
  private final long limitBytes;
  private long ownBytes;
  private boolean closed;

  BatchMemory(BatchPool spares, AtomicLong processBytes, long limitBytes) {
    this.spares = spares;
    this.processBytes = processBytes;
    this.limitBytes = limitBytes;
  }

  /**
   * Returns null while there is no room. One batch larger than the bound may be in flight alone.
   */
  @Nullable Batch take(int bytes) {
    int capacity = BatchPool.capacity(bytes);
    long before = processBytes.getAndAdd(capacity);
    if (before > 0 && before + capacity > (ownBytes == 0 ? limitBytes : limitBytes / 4 * 3)) {
      processBytes.addAndGet(-capacity);
      return null;
    }
    ownBytes += capacity;
    return spares.take(bytes);
  }

  void give(Batch batch) {
    if (closed) {
      batch.release();
      return;
    }
    int capacity = batch.bytes().capacity();
    ownBytes -= capacity;
    processBytes.addAndGet(-capacity);
    spares.give(batch);
  }

  /** Frees the share of the bound that a loop which crashed did not give back. */
  void close() {
    closed = true;
    processBytes.addAndGet(-ownBytes);
    ownBytes = 0;
  }
}
