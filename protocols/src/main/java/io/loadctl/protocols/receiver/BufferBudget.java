package io.loadctl.protocols.receiver;

import java.util.concurrent.atomic.AtomicLong;

/** The memory that unfinished messages and requests may hold together. Any thread may call it. */
public final class BufferBudget {
  /** What all the sinks of this process share: a quarter of the heap, and at most 512 MiB. */
  public static final BufferBudget PROCESS =
      new BufferBudget(Math.min(Runtime.getRuntime().maxMemory() / 4, 512 << 20));

  private static final int SMALL_BYTES = 64 << 10;

  private final long limit;
  private final AtomicLong used = new AtomicLong();

  public BufferBudget(long limit) {
    this.limit = limit;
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
      if (used.addAndGet(more) > room && more > 0) {
        used.addAndGet(-more);
        throw RequestRefusal.busy(limit);
      }
      bytes = wanted;
    }

    public void release() {
      used.addAndGet(-bytes);
      bytes = 0;
    }
  }
}
