package io.loadctl.protocols.kafka;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.runtime.process.DaemonThreads;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * One producer, with its sockets to all brokers. The producer itself connects again and repeats
 * requests, so a broker's restart does not end this connection. Everything that may block happens
 * on the feeding thread.
 */
final class KafkaConnection implements Connection {
  /**
   * What may be unanswered, unless batches are large. With more, the client's objects for each
   * record would outlive a young collection.
   */
  private static final int WINDOW_BYTES = 1 << 20;

  private static final int KAFKA_BATCHES_IN_WINDOW = 16;
  private static final long USUAL_LINGER_MILLIS = 5;
  private static final int WINDOW_BATCHES = 2048;
  private static final int SPARE_BATCHES = 64;
  private static final long IDLE_NANOS = 100_000_000;

  private final Brokers brokers;
  private final ProducerConfig config;
  private final int windowBytes;
  private final boolean lingersLong;
  private final LoopTasks tasks;
  private final Listener listener;
  private final Thread feeder;
  private final Queue<ProducedBatch> toFeed = new ConcurrentLinkedQueue<>();
  private final AtomicInteger flushesWanted = new AtomicInteger();
  private volatile boolean stopped;

  /** Guarded by this. Only then may the feeding thread be interrupted. */
  private boolean flushing;

  // The sender's thread owns the rest.
  private final Set<ProducedBatch> unsettled = new LinkedHashSet<>();
  private final ArrayDeque<ProducedBatch> spares = new ArrayDeque<>();
  private @Nullable TopicProducer producer;
  private int unsettledBytes;

  KafkaConnection(Brokers brokers, ProducerConfig config, EventLoop loop, Listener listener) {
    this.brokers = brokers;
    this.config = config;
    windowBytes =
        Math.max(
            WINDOW_BYTES,
            KAFKA_BATCHES_IN_WINDOW * config.getInt(ProducerConfig.BATCH_SIZE_CONFIG));
    lingersLong = config.getLong(ProducerConfig.LINGER_MS_CONFIG) > USUAL_LINGER_MILLIS;
    this.tasks = LoopTasks.of(loop, listener);
    this.listener = listener;
    feeder =
        DaemonThreads.newThread(
            "kafka",
            DaemonThreads.guarded(
                this::produce,
                thrown -> tasks.soon(() -> ended("the agent failed: " + thrown, true))));
  }

  Connection open() {
    feeder.start();
    return this;
  }

  @Override
  public int room() {
    boolean full = unsettledBytes >= windowBytes || unsettled.size() >= WINDOW_BATCHES;
    return producer == null || stopped || full ? 0 : Integer.MAX_VALUE;
  }

  @Override
  public void send(Batch batch) {
    ProducedBatch next =
        spares.isEmpty()
            ? new ProducedBatch(feeder, this::lastRecordAnswered)
            : spares.removeLast();
    next.begin(batch);
    unsettled.add(next);
    unsettledBytes += next.size();
    toFeed.add(next);
    if (lingersLong && room() == 0) {
      // Otherwise our own wait would look like a target that holds the sender back.
      flushesWanted.incrementAndGet();
    }
    LockSupport.unpark(feeder);
  }

  @Override
  public void flush() {
    flushesWanted.incrementAndGet();
    LockSupport.unpark(feeder);
  }

  @Override
  public void close() {
    abort();
  }

  @Override
  public synchronized void abort() {
    stopped = true;
    if (flushing) {
      feeder.interrupt();
    }
    LockSupport.unpark(feeder);
  }

  /** All that the feeding thread does. */
  private void produce() {
    String problem = null;
    String forbidden = null;
    try (TopicProducer opening = new TopicProducer(brokers, config)) {
      opening.connect(() -> stopped);
      tasks.soon(() -> opened(opening));
      ProducerRecords records = new ProducerRecords(brokers.target().topic());
      while (!stopped && forbidden == null) {
        feedNext(records, opening);
        forbidden = opening.sockets().forbidden();
      }
    } catch (IOException e) {
      problem = e.getMessage();
    } catch (KafkaException e) {
      problem = KafkaProblems.of(e);
    }
    boolean fatal = forbidden != null;
    String why = fatal ? forbidden : problem;
    tasks.soon(() -> ended(why, fatal));
  }

  private void feedNext(ProducerRecords records, TopicProducer to) {
    // Read first, so that the flush covers every batch that was sent before it was asked for.
    int flushes = flushesWanted.get();
    ProducedBatch batch = toFeed.poll();
    if (batch == null) {
      if (flushes > 0) {
        flushesWanted.addAndGet(-flushes);
        flushProducer(to);
      } else {
        LockSupport.parkNanos(IDLE_NANOS);
      }
      return;
    }
    for (int i = 0, count = batch.count(); i < count && !stopped; ) {
      if (batch.feed(i, records, to)) {
        i++;
      } else if (to.sockets().forbidden() != null) {
        return;
      }
    }
  }

  private void flushProducer(TopicProducer to) {
    synchronized (this) {
      if (stopped) {
        return;
      }
      flushing = true;
    }
    try {
      to.flush();
    } finally {
      synchronized (this) {
        flushing = false;
        Thread.interrupted();
      }
    }
  }

  private void opened(TopicProducer connected) {
    if (!stopped) {
      producer = connected;
      listener.opened();
    }
  }

  /** On the client's thread, within the answer to the request that had the batch's last record. */
  private void lastRecordAnswered(ProducedBatch batch) {
    long since = Objects.requireNonNull(producer).requests().answeredSince();
    tasks.soon(() -> answered(batch, since));
  }

  private void answered(ProducedBatch batch, long requestedAt) {
    if (unsettled.remove(batch)) {
      batch.batch().written(System.nanoTime() - requestedAt);
      settle(batch);
      if (spares.size() < SPARE_BATCHES) {
        spares.addLast(batch);
      }
    }
  }

  private void settle(ProducedBatch batch) {
    TopicProducer from = Objects.requireNonNull(producer);
    unsettledBytes -= batch.size();
    from.requests().countOn(batch.batch());
    String last = from.sockets().problem();
    batch.settle(
        stopped ? "no broker acknowledged the record" + (last == null ? "" : "; " + last) : null);
  }

  /** The producer is closed, so no answer will come any more. */
  private void ended(@Nullable String problem, boolean fatal) {
    boolean asked = stopped;
    stopped = true;
    List<ProducedBatch> left = List.copyOf(unsettled);
    unsettled.clear();
    left.forEach(this::settle);
    if (fatal && problem != null) {
      listener.fatal(problem);
    }
    listener.closed(asked ? null : problem);
  }
}
