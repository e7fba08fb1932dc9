package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Bucket;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.delivery.LatencySample;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.profile.Profile;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Moves one send loop's part of the plan from its buckets to its connections, and counts what is
 * planned and skipped second by second. Times are named as in {@link SendLoop}, on whose thread it
 * runs.
 */
final class PlanSender {
  static final long BLOCKED_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  /** What was due in a second and goes out within this of its end still counts in that second. */
  private static final long SECOND_GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** The most connections that one tick's messages are spread over. */
  private static final int SPREAD = 16;

  /** A send loop whose next message is due within this fills its writes without gathering. */
  private static final long FAST_GAP_NANOS = SenderThread.TICK_NANOS / 8;

  /** What ended the last step's sending. */
  enum Limit {
    /** All that was due has gone out. */
    PLAN,
    /** No connection had room, or too many bytes were in flight. */
    TARGET,
    /** The step's time was up, and other send loops want the thread. */
    SLICE
  }

  private final int stream;
  private final String target;
  private final AssignmentTracker tracker;
  private final SendCounters counters;
  private final BatchRenderer renderer;
  private final ConnectionPool pool;
  private final StallDetector stalls;
  private final OwedMarkers markers;
  private final GrantBuckets buckets;
  private final SenderThread thread;
  private final long phaseBits;
  private AssignmentSnapshot snapshot;
  private Profile profile;
  private boolean following;
  private Limit limit = Limit.PLAN;

  /** The end of the second that is being counted; 0 before the start is known. */
  private long secondEndElapsed;

  private long sentAtMonotonic;
  private long wakeAtMonotonic;

  PlanSender(
      SendLoopConfig config,
      AssignmentTracker tracker,
      SendCounters counters,
      BatchRenderer renderer,
      ConnectionPool pool,
      StallDetector stalls,
      OwedMarkers markers) {
    this.markers = markers;
    stream = config.stream();
    target = config.target();
    this.tracker = tracker;
    this.counters = counters;
    this.renderer = renderer;
    this.pool = pool;
    this.stalls = stalls;
    buckets = new GrantBuckets(config, tracker.firstProfile(stream), counters);
    thread = config.senderThread();
    phaseBits = Dice.roll(config.holder(), config.firstSender());
    snapshot = tracker.snapshot();
    profile = snapshot.profiles().get(stream);
  }

  Limit limit() {
    return limit;
  }

  // The tracker makes a new snapshot for every order, so comparing them would cost more than
  // following.
  @SuppressWarnings("ReferenceEquality")
  void follow(AssignmentSnapshot newest) {
    if (newest != snapshot || !following) {
      following = true;
      snapshot = newest;
      profile = newest.profiles().get(stream);
      buckets.follow(newest);
      if (secondEndElapsed == 0 && newest.hasStart()) {
        counters.beginAt(newest.firstSecond());
        secondEndElapsed = (newest.firstSecond() + 1) * SECOND;
      }
    }
  }

  /** Sends what is due, until the deadline. Returns the elapsed time at which more will be. */
  long send(long elapsed, long monotonic, long deadlineMonotonic) {
    if (elapsed >= secondEndElapsed
        && elapsed - secondEndElapsed < SECOND_GRACE_NANOS
        && limit == Limit.PLAN
        && profile.isPaced()) {
      buckets.fill(secondEndElapsed - 1);
      buckets.release(secondEndElapsed - 1);
      sendReady(secondEndElapsed - 1, deadlineMonotonic);
    }
    planUntil(elapsed);
    countHeldBack(elapsed, monotonic);
    buckets.release(elapsed);
    boolean wasHeldBack = limit == Limit.TARGET;
    limit = sendReady(elapsed, deadlineMonotonic);
    sentAtMonotonic = monotonic;
    if (limit != Limit.TARGET || !wasHeldBack) {
      stalls.keptUp(monotonic);
    } else if (endsLate() && stalls.isStalled(monotonic)) {
      long waiting = buckets.takeAll();
      counters.plan(profile.isPaced() ? 0 : waiting, 0);
      counters.failed(waiting, "cannot send to " + target + ": " + stalls.problem(), elapsed);
    }
    long next = limit == Limit.TARGET ? elapsed + BLOCKED_POLL_NANOS : nextWrite(elapsed);
    long end = elapsed < endElapsed() ? endElapsed() : AssignmentSnapshot.NEVER;
    return Math.min(Math.min(next, secondEndElapsed), end);
  }

  /** Whether it has sent all that it ever will. */
  boolean isOver(long elapsed) {
    boolean mayEndEarly = !profile.isPaced() && !snapshot.spans().isEmpty();
    return (elapsed >= endElapsed() || mayEndEarly) && buckets.areDrained(elapsed);
  }

  /** Before the start there is no load to go with, so they do not wait for any. */
  void sendFirstMarkers(long monotonic) {
    while (markers.isOwed()) {
      ConnectionSlot slot = pool.next();
      if (slot == null || !sendMarker(slot, tracker.clock().nowNanos(), 0, monotonic)) {
        return;
      }
      slot.flush();
    }
  }

  private boolean sendMarker(ConnectionSlot slot, long startNanos, long due, long monotonic) {
    UnsettledBatches sender = slot.batches();
    Batch batch = renderer.begin(sender, 1, LatencySample.ofMarker(markers.number()));
    if (batch == null) {
      return false;
    }
    renderer.renderMarker(batch, markers, sender.sender(), startNanos, due);
    markers.sending(batch.end(0));
    slot.send(batch, monotonic);
    return true;
  }

  void planUntil(long elapsed) {
    countSeconds(elapsed);
    buckets.fill(elapsed);
  }

  void countSeconds(long elapsed) {
    for (; elapsed >= secondEndElapsed && secondEndElapsed > 0; secondEndElapsed += SECOND) {
      buckets.fill(secondEndElapsed - 1);
      counters.nextSecond();
    }
  }

  /** Skips what waits, and plans nothing more. At the rate max that was never planned. */
  void abandon() {
    long dropped = buckets.close();
    counters.plan(0, profile.isPaced() ? dropped : 0);
  }

  List<Remainder> remainders() {
    return buckets.remainders();
  }

  /** A step that comes later than this was kept waiting for the CPU, not by the target. */
  void sleepsUntil(long monotonic) {
    wakeAtMonotonic = monotonic;
  }

  /**
   * When the next message is due, or a little later to gather more. Each send loop gathers on a
   * grid with a phase of its own, so that together they still send evenly.
   */
  private long nextWrite(long elapsed) {
    long due = buckets.wakeAt(elapsed);
    long gather = thread.gatherNanos();
    long gap = due - elapsed;
    boolean gathers = gap > FAST_GAP_NANOS && gap < gather && buckets.backlogNanos(elapsed) == 0;
    return gathers ? due + Math.floorMod(Dice.below(phaseBits, gather) - due, gather) : due;
  }

  private Limit sendReady(long elapsed, long deadlineMonotonic) {
    long portion = 0;
    for (Bucket bucket = buckets.next(); bucket != null; bucket = buckets.next()) {
      long monotonic = tracker.clock().monotonicNanos();
      // The lease too, as the process may have been paused since the step began.
      if (portion > 0 && monotonic >= Math.min(deadlineMonotonic, tracker.lease().endNanos())) {
        return Limit.SLICE;
      }
      ConnectionSlot slot = pool.next();
      if (slot == null) {
        return Limit.TARGET;
      }
      long dueBy = profile.isPaced() ? elapsed : tracker.elapsedAt(monotonic);
      if (markers.isOwed()) {
        // It is as late as the load behind it, and shares its request.
        long due = profile.isPaced() ? dueBy - bucket.backlogNanos(dueBy) : dueBy;
        sendMarker(slot, snapshot.startNanos(), due, monotonic);
        if (slot.room() == 0) {
          continue;
        }
      }
      portion = Math.max(portion, (bucket.ready() - 1) / Math.min(pool.active(), SPREAD) + 1);
      int wanted = (int) Math.min(Math.min(portion, bucket.ready()), slot.room());
      UnsettledBatches sender = slot.batches();
      Batch batch = renderer.begin(sender, wanted, sender.nextSequence());
      if (batch == null) {
        return Limit.TARGET;
      }
      renderer.render(batch, bucket, wanted, sender.sender(), snapshot.startNanos(), dueBy);
      markers.sendingLoad(batch.count());
      if (!profile.isPaced()) {
        counters.plan(batch.count(), 0);
      }
      slot.send(batch, monotonic);
    }
    return Limit.PLAN;
  }

  /** Counts the time since the last step, if it left the send loop behind its plan. */
  private void countHeldBack(long elapsed, long monotonic) {
    if (profile.isPaced() && buckets.backlogNanos(elapsed) <= Bucket.SLACK_NANOS) {
      return;
    }
    long since = Math.max(sentAtMonotonic, monotonic - elapsed);
    long overslept = Math.max(0, monotonic - Math.max(since, wakeAtMonotonic));
    switch (limit) {
      case SLICE -> counters.heldBack(0, monotonic - since);
      case TARGET -> {
        // Waking late costs nothing while the target still takes nothing.
        long wasted = pool.hasRoom() ? overslept : 0;
        counters.heldBack(monotonic - since - wasted, wasted);
      }
      case PLAN -> counters.heldBack(0, overslept > Bucket.SLACK_NANOS ? overslept : 0);
    }
  }

  /** A count skips nothing, so no overflow ends its wait for the target. */
  private boolean endsLate() {
    return !profile.skipsOverflow() && profile.total() != Profile.ENDLESS;
  }

  private long endElapsed() {
    return Math.min(profile.durationNanos(), snapshot.stopNanos());
  }
}
