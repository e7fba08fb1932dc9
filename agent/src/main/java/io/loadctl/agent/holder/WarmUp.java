package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.agent.pace.Part;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.BatchPool;
import io.loadctl.runtime.link.Monotonic;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.share.Share;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Runs the first second of a plan through a bucket, a renderer and counters, with no connection.
 * The first real messages then find the classes loaded and the hot path compiled. It is over in a
 * few milliseconds for a slow plan, and the faster Java has compiled, the sooner it ends for a fast
 * one.
 */
final class WarmUp implements Batch.Outcomes {
  /** Enough to load the classes, also for a plan that begins with a pause. */
  private static final long LEAST_MESSAGES = 1_000;

  private static final long MOST_MESSAGES = 4_000_000;
  private static final int BATCH_MESSAGES = 1024;
  private static final long LIMIT_NANOS = TimeUnit.MILLISECONDS.toNanos(800);
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
  private static final AtomicBoolean HELD = new AtomicBoolean();

  private final SendCounters sendCounters = new SendCounters(0, null);
  private long now;

  private WarmUp() {}

  /** Before the configured send loop is made. Only the first call in a process does anything. */
  static void runOnce(SendLoopConfig config, Profile profile) {
    if (!HELD.getAndSet(true)) {
      new WarmUp().run(config, profile);
    }
  }

  private void run(SendLoopConfig config, Profile profile) {
    BatchPool batches = new BatchPool();
    BatchMemory memory = new BatchMemory(batches, new AtomicLong(), Long.MAX_VALUE);
    BatchRenderer renderer = new BatchRenderer(config, memory);
    Bucket bucket = new Bucket(new Part(Share.ALL, Share.ALL), profile, 0, 0);
    long startNanos = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
    long deadline = Monotonic.nanos() + LIMIT_NANOS;
    long sequence = 0;
    long messages = Math.max(LEAST_MESSAGES, Math.min(MOST_MESSAGES, profile.dueBefore(SECOND)));
    while (sequence < messages && now != Profile.ENDLESS && Monotonic.nanos() < deadline) {
      sendCounters.plan(bucket.fill(now), bucket.overflow(now));
      bucket.release(now);
      if (bucket.ready() > 0) {
        int wanted = (int) Math.min(BATCH_MESSAGES, bucket.ready());
        Batch batch = Objects.requireNonNull(renderer.begin(this, wanted, sequence));
        renderer.render(batch, bucket, wanted, config.firstSender(), startNanos, now);
        sequence += batch.count();
        // Code that is compiled before a timestamp has ever changed is thrown away when one does.
        startNanos += SECOND / 100;
        batch.sent(batch.count());
        memory.give(batch);
      }
      now = bucket.ready() > 0 ? now : Math.max(bucket.wakeAt(now), now + SenderThread.TICK_NANOS);
    }
    batches.clear();
  }

  @Override
  public void sent(Batch batch, int from, int until) {
    sendCounters.sent(batch, from, until, now);
  }

  @Override
  public void failed(Batch batch, int from, int until, String problem) {
    sendCounters.failed(until - from, problem, now);
  }
}
