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
final class Lane {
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

  /** Hears of a lane, on the lane's thread. */
  interface Owner {
    void connected();

    void sentMarker();

    void failed(String error);

    void expired();

    void done();
  }

  private final Layout layout;
  private final Mandate mandate;
  private final Owner owner;
  private final Tally tally;
  private final Markers markers;
  private final Senders senders;
  private final Buckets buckets;
  private final Renderer renderer;
  private final long patienceNanos;
  private @Nullable Terms followed;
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

  Lane(Layout layout, Mandate mandate, Owner owner) {
    this.layout = layout;
    this.mandate = mandate;
    this.owner = owner;
    tally =
        new Tally(
            layout.stream(),
            layout.stamped() ? new Stamps(layout.firstSender(), layout.connections()) : null);
    markers = new Markers(owner::sentMarker);
    senders = new Senders(this, layout, tally, markers);
    buckets = new Buckets(layout, tally);
    renderer = new Renderer(layout, layout.pacer().batches());
    patienceNanos = Math.max(PATIENCE_NANOS, layout.depthNanos());
  }

  /** Any thread may call it. */
  Tally tally() {
    return tally;
  }

  /** Any thread may call it. */
  int markersSent() {
    return layout.sendsMarkers() ? markers.sent() : Integer.MAX_VALUE;
  }

  /** Any thread may call it. */
  void open() {
    onThread(
        () -> {
          layout.pacer().add(this);
          senders.open();
        });
  }

  /** The terms have changed. Any thread may call it. */
  void nudge() {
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
    return secondEnd == 0 ? 0 : Math.max(0, Monotonic.nanos() - mandate.originNanos());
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
    Terms terms;
    synchronized (mandate) {
      clock = Monotonic.nanos();
      origin = mandate.originNanos();
      terms = mandate.terms();
    }
    follow(terms);
    boolean running = terms.hasStart() && clock >= origin;
    if (state.compareTo(State.CLOSING) < 0 && mandate.lease().isOver(clock)) {
      if (running) {
        countSeconds(mandate.lease().endNanos() - origin);
        buckets.fill(mandate.lease().endNanos() - origin);
      }
      owner.expired();
      abandon("the lease ended before the target took the messages");
    }
    long next = clock + SECOND;
    if (state == State.SENDING) {
      if (running) {
        next = origin + send(terms, clock - origin, clock, clock + sliceNanos);
      } else if (terms.stopNanos() <= 0
          || (!terms.hasStart() && terms.stopNanos() != Terms.NEVER)) {
        finish(clock);
      } else if (terms.hasStart()) {
        next = origin;
      }
    }
    if (state == State.SENDING) {
      next = Math.min(next, sendMarker(terms, clock));
    } else {
      next = close(clock, running ? clock - origin : 0);
    }
    steppedAt = clock;
    wakeAt = state == State.CLOSING ? next : Math.min(next, mandate.lease().endNanos());
    if (limit == Limit.SLICE && state == State.SENDING) {
      layout.pacer().wake();
    }
  }

  // A mandate makes new terms for every order, so comparing them would cost more than following.
  @SuppressWarnings("ReferenceEquality")
  private void follow(Terms terms) {
    if (terms != followed && state == State.SENDING) {
      followed = terms;
      buckets.follow(terms);
      if (secondEnd == 0 && terms.hasStart()) {
        tally.beginAt(terms.firstSecond());
        secondEnd = (terms.firstSecond() + 1) * SECOND;
      }
    }
  }

  /** Returns when the next step is due, since the start. */
  private long send(Terms terms, long now, long clock, long deadline) {
    Profile profile = terms.profiles().get(layout.stream());
    if (now >= secondEnd
        && now - secondEnd < SECOND_GRACE_NANOS
        && limit == Limit.PLAN
        && profile.isPaced()) {
      buckets.fill(secondEnd - 1);
      buckets.release(secondEnd - 1);
      sendReady(terms, profile, secondEnd - 1, deadline);
      limit = Limit.PLAN;
    }
    countSeconds(now);
    buckets.fill(now);
    blame(profile, now, clock);
    buckets.release(now);
    sendReady(terms, profile, now, deadline);
    if (limit != Limit.TARGET) {
      unhinderedAt = clock;
    } else if (!profile.skipsOverflow() && profile.total() != Profile.ENDLESS && isStalled(clock)) {
      long given = buckets.empty();
      tally.plan(profile.isPaced() ? 0 : given, 0);
      tally.failed(given, "cannot send to " + layout.target() + ": " + stall(), now);
    }
    long end = Math.min(profile.durationNanos(), terms.stopNanos());
    boolean counted = !profile.isPaced() && buckets.hadAny();
    if ((now >= end || counted) && buckets.areDrained(now)) {
      finish(clock);
    }
    long next = limit == Limit.TARGET ? now + BLOCKED_POLL_NANOS : buckets.wakeAt(now);
    return Math.min(Math.min(next, secondEnd), now < end ? end : Terms.NEVER);
  }

  private void sendReady(Terms terms, Profile profile, long now, long deadline) {
    limit = Limit.PLAN;
    long portion = 0;
    for (Bucket bucket = buckets.next(); bucket != null; bucket = buckets.next()) {
      long clock = Monotonic.nanos();
      // The lease too, as the process may have been paused since the step began.
      if (portion > 0 && (clock >= deadline || clock >= mandate.lease().endNanos())) {
        limit = Limit.SLICE;
        return;
      }
      Sender sender = senders.next();
      if (sender == null) {
        limit = Limit.TARGET;
        return;
      }
      portion = Math.max(portion, (bucket.ready() - 1) / Math.min(senders.count(), SPREAD) + 1);
      int wanted = (int) Math.min(Math.min(portion, bucket.ready()), sender.room());
      long at = profile.isPaced() ? now : clock - mandate.originNanos();
      Batch batch = renderer.begin(sender, wanted, sender.sequence());
      renderer.render(batch, bucket, wanted, sender.id(), terms.startNanos(), at);
      if (!profile.isPaced()) {
        tally.plan(batch.count(), 0);
      }
      sender.send(batch);
    }
  }

  /** Books the time since the last step, if it left the lane behind its plan. */
  private void blame(Profile profile, long now, long clock) {
    if (profile.isPaced() && buckets.backlogNanos(now) <= Bucket.SLACK_NANOS) {
      return;
    }
    long since = Math.max(steppedAt, clock - now);
    long overslept = Math.max(0, clock - Math.max(since, wakeAt));
    switch (limit) {
      case SLICE -> tally.held(0, clock - since);
      case TARGET -> tally.held(clock - since - overslept, overslept);
      case PLAN -> tally.held(0, overslept > Bucket.SLACK_NANOS ? overslept : 0);
    }
  }

  private void countSeconds(long now) {
    for (; now >= secondEnd && secondEnd > 0; secondEnd += SECOND) {
      buckets.fill(secondEnd - 1);
      tally.nextSecond();
    }
  }

  /** Returns when to try again. */
  private long sendMarker(Terms terms, long clock) {
    if (!layout.sendsMarkers() || markers.sent() >= terms.markers()) {
      return Terms.NEVER;
    }
    Sender sender = markers.isDue(terms.markers(), clock) ? senders.next() : null;
    if (sender != null) {
      markers.sending();
      sender.send(renderer.marker(sender, markers.sent(), mandate.clock().nowNanos()));
    }
    return clock + BLOCKED_POLL_NANOS;
  }

  private void finish(long clock) {
    state = State.SETTLING;
    unhinderedAt = limit == Limit.TARGET ? unhinderedAt : clock;
    senders.finish();
  }

  private void abandon(String problem) {
    if (state.compareTo(State.CLOSING) < 0) {
      state = State.SETTLING;
      long dropped = buckets.empty();
      tally.plan(0, mandate.terms().profiles().get(layout.stream()).isPaced() ? dropped : 0);
      buckets.forget();
      if (!senders.isAbandoned()) {
        senders.abandon(problem);
      }
    }
  }

  /** Waits for what is in flight, then for the connections to end. Returns when to look again. */
  private long close(long clock, long now) {
    if (state == State.SETTLING && senders.inFlight > 0) {
      countSeconds(senders.isAbandoned() ? 0 : now);
      if (isStalled(clock)) {
        abandon(stall());
      }
    }
    if (state == State.SETTLING && senders.inFlight == 0) {
      state = State.CLOSING;
      closingSince = clock;
      tally.complete();
    }
    boolean hurried = senders.isAbandoned() || mandate.terms().stopNanos() != Terms.NEVER;
    long patience = hurried ? CLOSE_NANOS : Math.max(CLOSE_NANOS, layout.linger().toNanos());
    if (state == State.CLOSING && clock - closingSince >= patience) {
      senders.abort();
    }
    if (state == State.CLOSING && senders.areClosed()) {
      state = State.DONE;
      tally.closed(clock - closingSince);
      owner.done();
    }
    return clock + 10 * BLOCKED_POLL_NANOS;
  }

  private boolean isStalled(long clock) {
    return clock - Math.max(unhinderedAt, senders.progressAt()) > patienceNanos;
  }

  private String stall() {
    return "it took nothing for " + TimeUnit.NANOSECONDS.toSeconds(patienceNanos) + " s";
  }

  private void crashed(RuntimeException e) {
    LoggerFactory.getLogger(Lane.class).error("sending to {} failed", layout.target(), e);
    owner.failed("cannot send to " + layout.target() + ": " + e);
    abandon("the agent failed");
    tally.balance("the agent failed", elapsed());
    tally.complete();
    state = State.DONE;
    owner.done();
  }

  private void onThread(Runnable task) {
    layout
        .pacer()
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
    layout.pacer().wake();
  }
}
