package io.loadctl.protocols.receiver;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The memory that unfinished messages and requests may hold together. Any thread may call it. */
public final class BufferBudget {
  /** What all the sinks of this process share: a quarter of the heap, and at most 512 MiB. */
  public static final BufferBudget PROCESS =
      new BufferBudget(Math.min(Runtime.getRuntime().maxMemory() / 4, 512 << 20));

  private static final int SMALL_BYTES = 64 << 10;

  private final long limit;
  private final AtomicLong used;

  /** What was reserved through this view of the budget; null for the whole budget. */
  private final @Nullable AtomicLong usedByRequest;

  public BufferBudget(long limit) {
    this(limit, new AtomicLong(), null);
  }

  private BufferBudget(long limit, AtomicLong used, @Nullable AtomicLong usedByRequest) {
    this.limit = limit;
    this.used = used;
    this.usedByRequest = usedByRequest;
  }

  /**
   * The same memory, for the buffers of one request at a time. A request that would not fit even if
   * it were alone is refused as too large, since its sender would otherwise retry for ever.
   */
  public BufferBudget forOneRequest() {
    return new BufferBudget(limit, used, new AtomicLong());
  }

  public long usedBytes() {
    return used.get();
  }

  public Reservation reservation() {
    return new Reservation();
  }

  /** One buffer's part of the budget. One thread owns it. */
  public final class Reservation {
    private long bytes;

    private Reservation() {}

    /**
     * Large buffers may fill only three quarters of the budget, so that senders of endless lines
     * cannot shut out those of ordinary ones.
     */
    public void resize(long wanted) throws RequestRefusal {
      long more = wanted - bytes;
      if (more == 0) {
        return;
      }
      long room = wanted <= SMALL_BYTES ? limit : limit / 4 * 3;
      if (more > 0 && usedByRequest != null && usedByRequest.get() + more > room) {
        throw RequestRefusal.neverFits(limit);
      }
      if (used.addAndGet(more) > room && more > 0) {
        used.addAndGet(-more);
        throw RequestRefusal.busy(limit);
      }
      hold(wanted);
    }

    public void release() {
      used.addAndGet(-bytes);
      hold(0);
    }

    private void hold(long newBytes) {
      if (usedByRequest != null) {
        usedByRequest.addAndGet(newBytes - bytes);
      }
      bytes = newBytes;
    }
  }
}
