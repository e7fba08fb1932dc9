package io.loadctl.agent.holder;

import io.loadctl.agent.link.Monotonic;
import io.loadctl.agent.pace.Bucket;
import io.loadctl.agent.transport.Batch;
import io.loadctl.traffic.profile.Profile;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sends one stream to one target from one thread, a step at a time; no step blocks. Only that
 * thread may call it, unless a method says otherwise.
 */
final class SendLoop {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  /** What was due in a second and goes out within this of its end still counts in that second. */
  private static final long SECOND_GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private static final long BLOCKED_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long CLOSE_NANOS = TimeUnit.SECONDS.toNanos(8);

  /** For how long a target may take nothing, where no overflow ends the wait. */
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** The most connections that one tick's messages are spread over. */
  private static final int SPREAD = 16;

  private enum State {
    SENDING,
    SETTLING,
    CLOSING,
    DONE
  }

  /** What ended the last step's sending. */
  private enum Limit {
    PLAN,
    TARGET,
    SLICE
  }

  /** Hears of a send loop, on the send loop's thread. */
  interface Owner {
    void connected();

    void sentMarker();

    void failed(String error);

    void expired();

    void done();
  }

  private final SendLoopConfig config;
  private final AssignmentTracker tracker;
  private final Owner owner;
  private final SendCounters sendCounters;
  private final MarkerCounter markers;
  private final ConnectionPool pool;
  private final GrantBuckets buckets;
  private final BatchRenderer renderer;
  private final long patienceNanos;
  private @Nullable AssignmentSnapshot followed;
  private State state = State.SENDING;
  private Limit limit = Limit.PLAN;
  private boolean stepping;

  /** The end of the second that is being counted, since the start; 0 before the start is known. */
  private long secondEnd;

  // On the monotonic clock.
  private long wakeAt;
  private long steppedAt;
  private long unhinderedAt;
  private long closingSince;

  SendLoop(SendLoopConfig config, AssignmentTracker tracker, Owner owner) {
    this.config = config;
    this.tracker = tracker;
    this.owner = owner;
    sendCounters =
        new SendCounters(
            config.stream(),
            config.stamped()
                ? new SentSequences(config.firstSender(), config.connections())
                : null);
    markers = new MarkerCounter(owner::sentMarker);
    pool = new ConnectionPool(this, config, sendCounters, markers);
    buckets = new GrantBuckets(config, sendCounters);
    renderer = new BatchRenderer(config, config.senderThread().batches());
    patienceNanos = Math.max(PATIENCE_NANOS, config.depthNanos());
  }

  /** Any thread may call it. */
  SendCounters counters() {
    return sendCounters;
  }

  /** Any thread may call it. */
  int markersSent() {
    return config.sendsMarkers() ? markers.sent() : Integer.MAX_VALUE;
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

  long wakeAt() {
    return wakeAt;
  }

  boolean isDone() {
    return state == State.DONE;
  }

  long elapsed() {
    return secondEnd == 0 ? 0 : Math.max(0, Monotonic.nanos() - tracker.originNanos());
  }

  void connected() {
    owner.connected();
  }

  void fail(String error) {
    owner.failed(error);
  }

  /** A connection has room again, or has ended. */
  void resume() {
    if (!stepping && (limit == Limit.TARGET || state != State.SENDING)) {
      wake();
    }
  }

  void step(long sliceNanos) {
    stepping = true;
    try {
      advance(sliceNanos);
    } catch (RuntimeException e) {
      crashed(e);
    } finally {
      stepping = false;
    }
  }

  private void advance(long sliceNanos) {
    long clock;
    long origin;
    AssignmentSnapshot snapshot;
    synchronized (tracker) {
      clock = Monotonic.nanos();
      origin = tracker.originNanos();
      snapshot = tracker.snapshot();
    }
    follow(snapshot);
    boolean running = snapshot.hasStart() && clock >= origin;
    if (state.compareTo(State.CLOSING) < 0 && tracker.lease().isOver(clock)) {
      if (running) {
        countSeconds(tracker.lease().endNanos() - origin);
        buckets.fill(tracker.lease().endNanos() - origin);
      }
      owner.expired();
      abandon("the lease ended before the target took the messages");
    }
    long next = clock + SECOND;
    if (state == State.SENDING) {
      if (running) {
        next = origin + send(snapshot, clock - origin, clock, clock + sliceNanos);
      } else if (snapshot.stopNanos() <= 0
          || (!snapshot.hasStart() && snapshot.stopNanos() != AssignmentSnapshot.NEVER)) {
        finish(clock);
      } else if (snapshot.hasStart()) {
        next = origin;
      }
    }
    if (state == State.SENDING) {
      next = Math.min(next, sendMarker(snapshot, clock));
    } else {
      next = close(clock, running ? clock - origin : 0);
    }
    steppedAt = clock;
    wakeAt = state == State.CLOSING ? next : Math.min(next, tracker.lease().endNanos());
    if (limit == Limit.SLICE && state == State.SENDING) {
      config.senderThread().wake();
    }
  }

  // The tracker makes a new snapshot for every order, so comparing them would cost more than
  // following.
  @SuppressWarnings("ReferenceEquality")
  private void follow(AssignmentSnapshot snapshot) {
    if (snapshot != followed && state == State.SENDING) {
      followed = snapshot;
      buckets.follow(snapshot);
      if (secondEnd == 0 && snapshot.hasStart()) {
        sendCounters.beginAt(snapshot.firstSecond());
        secondEnd = (snapshot.firstSecond() + 1) * SECOND;
      }
    }
  }

  /** Returns when the next step is due, since the start. */
  private long send(AssignmentSnapshot snapshot, long now, long clock, long deadline) {
    Profile profile = snapshot.profiles().get(config.stream());
    if (now >= secondEnd
        && now - secondEnd < SECOND_GRACE_NANOS
        && limit == Limit.PLAN
        && profile.isPaced()) {
      buckets.fill(secondEnd - 1);
      buckets.release(secondEnd - 1);
      sendReady(snapshot, profile, secondEnd - 1, deadline);
      limit = Limit.PLAN;
    }
    countSeconds(now);
    buckets.fill(now);
    bookDelay(profile, now, clock);
    buckets.release(now);
    sendReady(snapshot, profile, now, deadline);
    if (limit != Limit.TARGET) {
      unhinderedAt = clock;
    } else if (!profile.skipsOverflow() && profile.total() != Profile.ENDLESS && isStalled(clock)) {
      long given = buckets.empty();
      sendCounters.plan(profile.isPaced() ? 0 : given, 0);
      sendCounters.failed(given, "cannot send to " + config.target() + ": " + stall(), now);
    }
    long end = Math.min(profile.durationNanos(), snapshot.stopNanos());
    boolean counted = !profile.isPaced() && buckets.hadAny();
    if ((now >= end || counted) && buckets.areDrained(now)) {
      finish(clock);
    }
    long next = limit == Limit.TARGET ? now + BLOCKED_POLL_NANOS : buckets.wakeAt(now);
    return Math.min(Math.min(next, secondEnd), now < end ? end : AssignmentSnapshot.NEVER);
  }

  private void sendReady(AssignmentSnapshot snapshot, Profile profile, long now, long deadline) {
    limit = Limit.PLAN;
    long portion = 0;
    for (Bucket bucket = buckets.next(); bucket != null; bucket = buckets.next()) {
      long clock = Monotonic.nanos();
      // The lease too, as the process may have been paused since the step began.
      if (portion > 0 && (clock >= deadline || clock >= tracker.lease().endNanos())) {
        limit = Limit.SLICE;
        return;
      }
      ConnectionSlot slot = pool.next();
      if (slot == null) {
        limit = Limit.TARGET;
        return;
      }
      portion = Math.max(portion, (bucket.ready() - 1) / Math.min(pool.count(), SPREAD) + 1);
      int wanted = (int) Math.min(Math.min(portion, bucket.ready()), slot.room());
      long at = profile.isPaced() ? now : clock - tracker.originNanos();
      Batch batch = renderer.begin(slot, wanted, slot.sequence());
      renderer.render(batch, bucket, wanted, slot.id(), snapshot.startNanos(), at);
      if (!profile.isPaced()) {
        sendCounters.plan(batch.count(), 0);
      }
      slot.send(batch);
    }
  }

  /** Books the time since the last step, if it left the send loop behind its plan. */
  private void bookDelay(Profile profile, long now, long clock) {
    if (profile.isPaced() && buckets.backlogNanos(now) <= Bucket.SLACK_NANOS) {
      return;
    }
    long since = Math.max(steppedAt, clock - now);
    long overslept = Math.max(0, clock - Math.max(since, wakeAt));
    switch (limit) {
      case SLICE -> sendCounters.heldBack(0, clock - since);
      case TARGET -> sendCounters.heldBack(clock - since - overslept, overslept);
      case PLAN -> sendCounters.heldBack(0, overslept > Bucket.SLACK_NANOS ? overslept : 0);
    }
  }

  private void countSeconds(long now) {
    for (; now >= secondEnd && secondEnd > 0; secondEnd += SECOND) {
      buckets.fill(secondEnd - 1);
      sendCounters.nextSecond();
    }
  }

  /** Returns when to try again. */
  private long sendMarker(AssignmentSnapshot snapshot, long clock) {
    if (!config.sendsMarkers() || markers.sent() >= snapshot.markers()) {
      return AssignmentSnapshot.NEVER;
    }
    ConnectionSlot slot = markers.isDue(snapshot.markers(), clock) ? pool.next() : null;
    if (slot != null) {
      markers.sending();
      slot.send(renderer.marker(slot, markers.sent(), tracker.clock().nowNanos()));
    }
    return clock + BLOCKED_POLL_NANOS;
  }

  private void finish(long clock) {
    state = State.SETTLING;
    unhinderedAt = limit == Limit.TARGET ? unhinderedAt : clock;
    pool.finish();
  }

  private void abandon(String problem) {
    if (state.compareTo(State.CLOSING) < 0) {
      state = State.SETTLING;
      long dropped = buckets.empty();
      sendCounters.plan(
          0, tracker.snapshot().profiles().get(config.stream()).isPaced() ? dropped : 0);
      buckets.forget();
      if (!pool.isAbandoned()) {
        pool.abandon(problem);
      }
    }
  }

  /** Waits for what is in flight, then for the connections to end. Returns when to look again. */
  private long close(long clock, long now) {
    if (state == State.SETTLING && pool.inFlight > 0) {
      countSeconds(pool.isAbandoned() ? 0 : now);
      if (isStalled(clock)) {
        abandon(stall());
      }
    }
    if (state == State.SETTLING && pool.inFlight == 0) {
      state = State.CLOSING;
      closingSince = clock;
      sendCounters.complete();
    }
    boolean hurried =
        pool.isAbandoned() || tracker.snapshot().stopNanos() != AssignmentSnapshot.NEVER;
    long patience = hurried ? CLOSE_NANOS : Math.max(CLOSE_NANOS, config.linger().toNanos());
    if (state == State.CLOSING && clock - closingSince >= patience) {
      pool.abort();
    }
    if (state == State.CLOSING && pool.areClosed()) {
      state = State.DONE;
      sendCounters.closed(clock - closingSince);
      owner.done();
    }
    return clock + 10 * BLOCKED_POLL_NANOS;
  }

  private boolean isStalled(long clock) {
    return clock - Math.max(unhinderedAt, pool.progressAt()) > patienceNanos;
  }

  private String stall() {
    return "it took nothing for " + TimeUnit.NANOSECONDS.toSeconds(patienceNanos) + " s";
  }

  private void crashed(RuntimeException e) {
    LoggerFactory.getLogger(SendLoop.class).error("sending to {} failed", config.target(), e);
    owner.failed("cannot send to " + config.target() + ": " + e);
    abandon("the agent failed");
    sendCounters.balance("the agent failed", elapsed());
    sendCounters.complete();
    state = State.DONE;
    owner.done();
  }

  private void onThread(Runnable task) {
    config
        .senderThread()
        .loop()
        .execute(
            () -> {
              if (!isDone()) {
                try {
                  task.run();
                } catch (RuntimeException e) {
                  crashed(e);
                }
                wake();
              }
            });
  }

  private void wake() {
    wakeAt = Math.min(wakeAt, Monotonic.nanos());
    config.senderThread().wake();
  }
}
