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

/** The connections of one send loop, and what they have in common. Only its thread may call it. */
final class ConnectionPool {
  /** More at once would overflow a receiver's listen queue, which costs a second each time. */
  private static final int FIRST_DIALS = 16;

  final String target;
  final Transport transport;
  final EventLoop loop;
  final SendCounters sendCounters;
  final MarkerCounter markers;
  final boolean stamped;
  final Duration linger;
  final long messagesPerConnection;
  final long nanosPerConnection;

  /** Every connection that has not ended yet. */
  final Set<ConnectionSlot.Attempt> attempts = new HashSet<>();

  /** The batches that are not settled. */
  int inFlight;

  private final SendLoop sendLoop;
  private final BatchPool batches;
  private final List<ConnectionSlot> all = new ArrayList<>();
  private final int active;
  private int dialed;
  private int opened;
  private int turn;
  private long progressAt;
  private boolean abandoned;

  ConnectionPool(
      SendLoop sendLoop, SendLoopConfig config, SendCounters sendCounters, MarkerCounter markers) {
    this.sendLoop = sendLoop;
    this.sendCounters = sendCounters;
    this.markers = markers;
    target = config.target();
    transport = config.transport();
    loop = config.senderThread().loop();
    batches = config.senderThread().batches();
    stamped = config.stamped();
    linger = config.linger();
    WireSpec wire = config.wire();
    messagesPerConnection =
        wire.getReconnectEveryMessages() > 0 ? wire.getReconnectEveryMessages() : Long.MAX_VALUE;
    nanosPerConnection = (long) (wire.getReconnectEveryS() * 1e9);
    active = config.connections();
    for (int i = 0; i < active + config.idleConnections(); i++) {
      all.add(
          new ConnectionSlot(
              this, i < active ? config.firstSender() + i : -1, config.firstConnection() + i));
    }
  }

  void open() {
    for (int i = 0; i < FIRST_DIALS; i++) {
      connectNext();
    }
  }

  int count() {
    return active;
  }

  boolean isSingle() {
    return all.size() == 1;
  }

  /** The next in turn that has room. */
  @Nullable ConnectionSlot next() {
    for (int tried = 0; tried < active; tried++) {
      ConnectionSlot slot = all.get(turn);
      turn = turn + 1 == active ? 0 : turn + 1;
      if (slot.room() > 0) {
        return slot;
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
    all.forEach(ConnectionSlot::finish);
  }

  void abandon(String problem) {
    abandoned = true;
    dialed = all.size();
    all.forEach(slot -> slot.abandon(problem));
  }

  boolean isAbandoned() {
    return abandoned;
  }

  /** Ends the connections whose orderly close takes too long. */
  void abort() {
    List.copyOf(attempts).forEach(ConnectionSlot.Attempt::abort);
  }

  boolean areClosed() {
    return attempts.isEmpty() && inFlight == 0;
  }

  long elapsed() {
    return sendLoop.elapsed();
  }

  void opened(boolean first) {
    if (first && ++opened == all.size()) {
      sendLoop.connected();
    } else if (first) {
      loop.execute(this::connectNext);
    }
  }

  void unreachable(String problem, boolean everOpened) {
    String text = "cannot reach " + target + ": " + problem;
    if (everOpened) {
      sendCounters.fault(text, 1, elapsed());
    } else {
      sendLoop.fail(text);
    }
  }

  void fatal(String problem) {
    sendLoop.fail("cannot send to " + target + ": " + problem);
  }

  void recycle(Batch batch) {
    inFlight--;
    batches.give(batch);
  }

  void progressed() {
    progressAt = Monotonic.nanos();
    roomAgain();
  }

  void roomAgain() {
    sendLoop.resume();
  }

  void ended(ConnectionSlot.Attempt attempt) {
    attempts.remove(attempt);
    sendLoop.resume();
  }

  private void connectNext() {
    if (dialed < all.size()) {
      all.get(dialed++).connect();
    }
  }
}
