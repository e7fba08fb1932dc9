package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.BatchPool;
import io.loadctl.protocols.transport.Sockets;
import io.loadctl.runtime.process.DaemonThreads;
import io.netty.channel.EventLoop;
import io.netty.util.internal.PlatformDependent;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The threads that all agents of a process share, and the bound on the memory that their batches
 * take. The threads are daemons, and start when needed.
 */
public final class SenderThreads {
  public static final SenderThreads SHARED =
      new SenderThreads(
          newLink(),
          newBackground(),
          () -> Sockets.newLoop("sender"),
          SenderThreads::batchMemoryBytes);

  private static final int MAX_SENDERS = 256;
  private static final int BACKGROUND = 8;
  private static final long MAX_BATCH_MEMORY_BYTES = 256 << 20;

  private final ScheduledExecutorService link;
  private final Executor background;
  private final Supplier<EventLoop> newSenderLoop;
  private final LongSupplier batchMemoryBytes;
  private final AtomicLong bytesInFlight = new AtomicLong();
  private final List<SenderThread> senderThreads = new ArrayList<>();
  private int turn;

  /**
   * @param link one thread
   * @param batchMemoryBytes what all unsettled batches may take together
   */
  public SenderThreads(
      ScheduledExecutorService link,
      Executor background,
      Supplier<EventLoop> newSenderLoop,
      LongSupplier batchMemoryBytes) {
    this.link = link;
    this.background = background;
    this.newSenderLoop = newSenderLoop;
    this.batchMemoryBytes = batchMemoryBytes;
  }

  /** The one thread for links and holders. Nothing on it may block. */
  public ScheduledExecutorService link() {
    return link;
  }

  Executor background() {
    return background;
  }

  /** How many sender threads a spec's setting means. */
  static int senders(int setting) {
    return Math.min(
        MAX_SENDERS, setting > 0 ? setting : Runtime.getRuntime().availableProcessors());
  }

  /** The next {@code count} in turn among the first {@code among} sender threads. */
  synchronized List<SenderThread> senderThreads(int count, int among, LongSupplier monotonicNanos) {
    List<SenderThread> chosen = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int number = Math.floorMod(turn++, among);
      while (senderThreads.size() <= number) {
        BatchPool spares = new BatchPool(batchMemoryBytes.getAsLong() / Math.max(4, among));
        senderThreads.add(new SenderThread(newSenderLoop.get(), spares, monotonicNanos));
      }
      chosen.add(senderThreads.get(number));
    }
    return chosen;
  }

  /** For one send loop on this thread. */
  BatchMemory batchMemory(SenderThread thread) {
    return new BatchMemory(thread.batches(), bytesInFlight, batchMemoryBytes.getAsLong());
  }

  /** The rest of the direct memory is for spare batches, and for what TLS and protocols copy. */
  private static long batchMemoryBytes() {
    return Math.min(MAX_BATCH_MEMORY_BYTES, PlatformDependent.maxDirectMemory() / 4);
  }

  private static ScheduledExecutorService newLink() {
    ScheduledThreadPoolExecutor link =
        new ScheduledThreadPoolExecutor(1, DaemonThreads.factory("link"));
    link.setRemoveOnCancelPolicy(true);
    return link;
  }

  private static Executor newBackground() {
    ThreadPoolExecutor background =
        new ThreadPoolExecutor(
            BACKGROUND,
            BACKGROUND,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            DaemonThreads.factory("prepare"));
    background.allowCoreThreadTimeOut(true);
    return background;
  }
}
