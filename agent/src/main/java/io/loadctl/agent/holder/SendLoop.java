package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.runtime.process.DaemonThreads;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Sends one stream to one target from one thread, a step at a time; no step blocks. Only that
 * thread may call it, unless a method says otherwise.
 *
 * <p>A time is named for its clock: {@code monotonic} is the process's, and {@code elapsed} counts
 * from the run's start. Leases and waits use the first, the plan and the counters the second.
 */
final class SendLoop {
  private static final long NEVER = AssignmentSnapshot.NEVER;
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
  private static final long CLOSING_POLL_NANOS = SECOND / 10;
  private static final long CLOSE_NANOS = 8 * SECOND;

  private enum State {
    SENDING,
    /** Nothing new goes out, and batches are in flight. */
    SETTLING,
    CLOSING,
    DONE
  }

  /** Hears of a send loop, on the send loop's thread. */
  interface Listener {
    void connected();

    void sentMarker();

    /** The holder cannot go on; with {@code failsRun}, the run must not either. */
    void failed(String error, boolean failsRun);

    void expired();

    void done();
  }

  private final SendLoopConfig config;
  private final AssignmentTracker tracker;
  private final Listener listener;
  private final SendCounters counters;
  private final OwedMarkers markers;
  private final LoopTasks tasks;
  private final BatchMemory memory;
  private final Settlements settlements;
  private final ConnectionPool pool;
  private final StallDetector stalls;
  private final PlanSender plan;
  private State state = State.SENDING;
  private boolean abandoned;
  private boolean stepping;
  private long wakeAtMonotonic;
  private long settlingSinceMonotonic;
  private long closingSinceMonotonic;

  SendLoop(
      SendLoopConfig config,
      AssignmentTracker tracker,
      Environment environment,
      Listener listener) {
    this.config = config;
    this.tracker = tracker;
    this.listener = listener;
    counters =
        new SendCounters(
            config.stream(),
            config.stamped()
                ? new SentSequences(config.spec(), config.firstSender(), config.connections())
                : null);
    markers = new OwedMarkers(config, tracker.snapshot(), listener::sentMarker);
    tasks = new LoopTasks(config.senderThread().loop(), this::crash);
    memory = environment.threads().batchMemory(config.senderThread());
    settlements = new Settlements(config, tracker, counters, markers, memory);
    pool = new ConnectionPool(config, tasks, settlements, environment.random(), new PoolEvents());
    stalls = new StallDetector(config.targetWaitNanos(), settlements, pool);
    plan =
        new PlanSender(
            config, tracker, counters, new BatchRenderer(config, memory), pool, stalls, markers);
  }

  /** Any thread may call it. */
  SendCounters counters() {
    return counters;
  }

  /** Any thread may call it. */
  int markersSent() {
    return markers.sent();
  }

  /** Any thread may call it. */
  void open() {
    onThread(
        () -> {
          config.senderThread().add(this);
          pool.open();
        });
  }

  /** The assignment has changed. Any thread may call it. */
  void assignmentChanged() {
    onThread(() -> {});
  }

  /** Stops at once: the bucket empties into skipped. Any thread may call it. */
  void halt() {
    onThread(() -> abandon("the run ended before the target took the messages"));
  }

  long wakeAtMonotonic() {
    return wakeAtMonotonic;
  }

  boolean isDone() {
    return state == State.DONE;
  }

  void step(long sliceNanos) {
    stepping = true;
    try {
      advance(sliceNanos);
    } catch (Throwable thrown) {
      crash(thrown);
    } finally {
      stepping = false;
    }
  }

  private void advance(long sliceNanos) {
    long monotonic;
    long startMonotonic;
    AssignmentSnapshot snapshot;
    synchronized (tracker) {
      monotonic = tracker.clock().monotonicNanos();
      startMonotonic = tracker.startMonotonic();
      snapshot = tracker.snapshot();
    }
    if (state == State.SENDING) {
      plan.follow(snapshot);
      markers.follow(snapshot);
    }
    boolean started = snapshot.hasStart() && monotonic >= startMonotonic;
    long elapsed = started ? monotonic - startMonotonic : 0;
    if (isCounting() && tracker.lease().isOver(monotonic)) {
      if (started) {
        plan.planUntil(tracker.lease().endNanos() - startMonotonic);
      }
      listener.expired();
      abandon("the lease ended before the target took the messages");
    }
    long nextMonotonic = monotonic + SECOND;
    if (state == State.SENDING && started) {
      nextMonotonic = startMonotonic + plan.send(elapsed, monotonic, monotonic + sliceNanos);
      finishIf(plan.isOver(elapsed));
    } else if (state == State.SENDING) {
      nextMonotonic = snapshot.hasStart() ? startMonotonic : nextMonotonic;
      finishIf(snapshot.hasStart() ? snapshot.stopNanos() <= 0 : snapshot.hasStop());
    }
    stalls.checkConnections(monotonic, snapshot.hasStop());
    if (state == State.SENDING) {
      nextMonotonic = Math.min(nextMonotonic, sendFirstMarkers(snapshot, monotonic));
    } else {
      close(elapsed, monotonic, snapshot);
      nextMonotonic = monotonic + CLOSING_POLL_NANOS;
    }
    wakeAtMonotonic =
        isCounting() ? Math.min(nextMonotonic, tracker.lease().endNanos()) : nextMonotonic;
    plan.sleepsUntil(wakeAtMonotonic);
    if (state == State.SENDING && plan.limit() == PlanSender.Limit.SLICE) {
      config.senderThread().wake();
    }
  }

  private boolean isCounting() {
    return state == State.SENDING || state == State.SETTLING;
  }

  /** Returns when to try again, on the monotonic clock. */
  private long sendFirstMarkers(AssignmentSnapshot snapshot, long monotonic) {
    if (snapshot.hasStart() || !markers.isOwed()) {
      return NEVER;
    }
    plan.sendFirstMarkers(monotonic);
    return monotonic + PlanSender.BLOCKED_POLL_NANOS;
  }

  private void finishIf(boolean over) {
    if (over) {
      state = State.SETTLING;
      settlingSinceMonotonic = settlements.monotonic();
      pool.finish();
    }
  }

  private void abandon(String problem) {
    if (isCounting() && !abandoned) {
      state = State.SETTLING;
      abandoned = true;
      plan.abandon();
      pool.abandon(problem);
    }
  }

  /** Waits for what is in flight, then for the connections to end. */
  private void close(long elapsed, long monotonic, AssignmentSnapshot snapshot) {
    if (state == State.SETTLING && settlements.inFlight() > 0 && !abandoned) {
      plan.countSeconds(elapsed);
    } else if (state == State.SETTLING && settlements.inFlight() == 0) {
      state = State.CLOSING;
      closingSinceMonotonic = monotonic;
      // A run that ends late because its last answers did was held back by the target.
      if (!abandoned && monotonic - settlingSinceMonotonic > SECOND) {
        counters.heldBack(monotonic - settlingSinceMonotonic, 0);
      }
      counters.complete(plan.remainders());
    }
    if (state != State.CLOSING) {
      return;
    }
    boolean hurried = abandoned || snapshot.hasStop();
    long patience = hurried ? CLOSE_NANOS : Math.max(CLOSE_NANOS, config.linger().toNanos());
    if (monotonic - closingSinceMonotonic >= patience) {
      pool.abort();
    }
    if (pool.isClosed()) {
      counters.closed(monotonic - closingSinceMonotonic);
      done();
    }
  }

  /**
   * Fails the run, whatever was thrown, and leaves the thread and its memory fit for the next one.
   * Nobody knows how far the batches in flight got, so they are unknown.
   */
  void crash(Throwable thrown) {
    if (isDone()) {
      return;
    }
    DaemonThreads.guarded(
            () -> {
              LoggerFactory.getLogger(SendLoop.class)
                  .error("sending to {} failed", config.target(), thrown);
              listener.failed(settlements.cannotSend("the agent failed: " + thrown), true);
            })
        .run();
    DaemonThreads.guarded(pool::discard).run();
    DaemonThreads.guarded(
            () -> {
              plan.abandon();
              long open = counters.ledger().unsettled();
              if (open > 0) {
                counters.unknown(
                    open, "the agent failed", tracker.elapsedAt(settlements.monotonic()));
              }
            })
        .run();
    counters.complete(List.of());
    done();
    wake();
  }

  private void done() {
    state = State.DONE;
    memory.close();
    listener.done();
  }

  private void onThread(Runnable task) {
    tasks.soon(
        () -> {
          if (!isDone()) {
            task.run();
            wake();
          }
        });
  }

  private void wake() {
    wakeAtMonotonic = Math.min(wakeAtMonotonic, tracker.clock().monotonicNanos());
    plan.sleepsUntil(wakeAtMonotonic);
    config.senderThread().wake();
  }

  private final class PoolEvents implements ConnectionPool.Listener {
    @Override
    public void allConnected() {
      listener.connected();
    }

    @Override
    public void changed() {
      if (!stepping && (state != State.SENDING || plan.limit() == PlanSender.Limit.TARGET)) {
        wake();
      }
    }

    /** An agent that joins a run while the target is down keeps trying, as the others do. */
    @Override
    public void unreachable(String text) {
      if (tracker.snapshot().hasStart()) {
        settlements.fault(text);
      } else {
        listener.failed(text, false);
      }
    }

    @Override
    public void fatal(String text) {
      listener.failed(text, true);
    }
  }
}
