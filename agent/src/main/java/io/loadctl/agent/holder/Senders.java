package io.loadctl.agent.holder;

import io.loadctl.agent.link.Monotonic;
import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.BatchPool;
import io.loadctl.agent.transport.Transport;
import io.loadctl.proto.v1.WireSpec;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The connections of one lane, and what they have in common. Only its thread may call it. */
final class Senders {
  /** More at once would overflow a receiver's listen queue, which costs a second each time. */
  private static final int FIRST_DIALS = 16;

  final String target;
  final Transport transport;
  final EventLoop loop;
  final Tally tally;
  final Markers markers;
  final boolean stamped;
  final Duration linger;
  final long messagesPerConnection;
  final long nanosPerConnection;

  /** Every connection that has not ended yet. */
  final Set<Sender.Attempt> attempts = new HashSet<>();

  /** The batches that are not settled. */
  int inFlight;

  private final Lane lane;
  private final BatchPool batches;
  private final List<Sender> all = new ArrayList<>();
  private final int active;
  private int dialed;
  private int opened;
  private int turn;
  private long progressAt;
  private boolean abandoned;

  Senders(Lane lane, Layout layout, Tally tally, Markers markers) {
    this.lane = lane;
    this.tally = tally;
    this.markers = markers;
    target = layout.target();
    transport = layout.transport();
    loop = layout.pacer().loop();
    batches = layout.pacer().batches();
    stamped = layout.stamped();
    linger = layout.linger();
    WireSpec wire = layout.wire();
    messagesPerConnection =
        wire.getReconnectEveryMessages() > 0 ? wire.getReconnectEveryMessages() : Long.MAX_VALUE;
    nanosPerConnection = (long) (wire.getReconnectEveryS() * 1e9);
    active = layout.connections();
    for (int i = 0; i < active + layout.idleConnections(); i++) {
      all.add(
          new Sender(
              this, i < active ? layout.firstSender() + i : -1, layout.firstConnection() + i));
    }
  }

  void open() {
    for (int i = 0; i < FIRST_DIALS; i++) {
      dialAnother();
    }
  }

  int count() {
    return active;
  }

  boolean isSingle() {
    return all.size() == 1;
  }

  /** The next in turn that has room. */
  @Nullable Sender next() {
    for (int tried = 0; tried < active; tried++) {
      Sender sender = all.get(turn);
      turn = turn + 1 == active ? 0 : turn + 1;
      if (sender.room() > 0) {
        return sender;
      }
    }
    return null;
  }

  /** When a batch was last settled, on the monotonic clock. */
  long progressAt() {
    return progressAt;
  }

  void finish() {
    dialed = all.size();
    all.forEach(Sender::finish);
  }

  void abandon(String problem) {
    abandoned = true;
    dialed = all.size();
    all.forEach(sender -> sender.abandon(problem));
  }

  boolean isAbandoned() {
    return abandoned;
  }

  /** Ends the connections whose orderly close takes too long. */
  void abort() {
    List.copyOf(attempts).forEach(Sender.Attempt::abort);
  }

  boolean areClosed() {
    return attempts.isEmpty() && inFlight == 0;
  }

  long elapsed() {
    return lane.elapsed();
  }

  void opened(boolean first) {
    if (first && ++opened == all.size()) {
      lane.connected();
    } else if (first) {
      loop.execute(this::dialAnother);
    }
  }

  void unreachable(String problem, boolean everOpened) {
    String text = "cannot reach " + target + ": " + problem;
    if (everOpened) {
      tally.fault(text, 1, elapsed());
    } else {
      lane.fail(text);
    }
  }

  void retire(Batch batch) {
    inFlight--;
    batches.give(batch);
  }

  void progressed() {
    progressAt = Monotonic.nanos();
    roomAgain();
  }

  void roomAgain() {
    lane.resume();
  }

  void ended(Sender.Attempt attempt) {
    attempts.remove(attempt);
    lane.resume();
  }

  private void dialAnother() {
    if (dialed < all.size()) {
      all.get(dialed++).dial();
    }
  }
}
