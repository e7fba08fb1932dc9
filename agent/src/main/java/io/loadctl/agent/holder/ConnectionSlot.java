package io.loadctl.agent.holder;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.Problems;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One connection of a holder, through all its reconnects. A batch never continues on the next
 * connection in the middle of a message. Only its send loop's thread may call it.
 */
final class ConnectionSlot implements Batch.Outcomes {
  /** The first sequence of a batch that holds a marker. */
  static final long MARKER = -1;

  private static final long DIAL_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long MAX_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /**
   * How long a renewal waits for the old connection's end, so that the new one does not overtake.
   */
  private static final long HANDOVER_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final ConnectionPool group;
  private final int id;
  private final Deque<Batch> unsettled = new ArrayDeque<>(2);
  private final Deque<Batch> toResend = new ArrayDeque<>(0);
  private int number;
  private long sequence;
  private long allowance;
  private int failures;
  private boolean everOpened;
  private boolean finishing;
  private @Nullable Attempt current;
  private @Nullable Future<?> timer;

  /**
   * @param id its number in the holder, for stamps; negative for an idle connection
   * @param number its number among the connections to its target
   */
  ConnectionSlot(ConnectionPool group, int id, int number) {
    this.group = group;
    this.id = id;
    this.number = number;
  }

  int id() {
    return id;
  }

  long sequence() {
    return sequence;
  }

  void connect() {
    Attempt attempt = new Attempt();
    current = attempt;
    group.attempts.add(attempt);
    setTimer(attempt::timeOut, DIAL_NANOS);
    attempt.connection = group.transport.connect(group.loop, number, attempt);
  }

  /** How many messages it takes now. */
  int room() {
    Connection connection = connection();
    return connection == null || !toResend.isEmpty()
        ? 0
        : (int) Math.min(allowance, connection.room());
  }

  /** Sends a batch that there is {@link #room} for. */
  void send(Batch batch) {
    if (batch.firstSequence() != MARKER) {
      sequence += batch.count();
      allowance -= batch.count();
    }
    unsettled.addLast(batch);
    group.inFlight++;
    Connection connection = connection();
    if (connection != null) {
      connection.send(batch);
    }
  }

  /** Closes as soon as all is settled. */
  void finish() {
    finishing = true;
    proceed();
  }

  /** Fails what is unsettled, and closes. */
  void abandon(String problem) {
    finishing = true;
    Attempt attempt = current;
    if (attempt != null && !unsettled.isEmpty()) {
      attempt.problem = problem;
      attempt.abort();
    } else {
      failUnsettled(problem);
      proceed();
    }
  }

  @Override
  public void sent(Batch batch, int from, int until) {
    failures = 0;
    if (batch.firstSequence() == MARKER) {
      group.markers.settled(true);
    } else {
      group.sendCounters.sent(batch, from, until, group.elapsed());
    }
    settled(batch);
  }

  @Override
  public void failed(Batch batch, int from, int until, String problem) {
    long first = batch.firstSequence();
    String text = "cannot send to " + group.target + ": " + problem;
    if (first == MARKER) {
      group.sendCounters.fault(text, 1, group.elapsed());
      group.markers.settled(false);
    } else {
      group.sendCounters.failed(until - from, text, group.elapsed());
      group.sendCounters.stampsFailed(id, first + from, first + until, group.elapsed());
    }
    settled(batch);
  }

  private void settled(Batch batch) {
    if (batch.unsettled() == 0 && unsettled.remove(batch)) {
      group.recycle(batch);
    }
    if (group.stamped) {
      group.sendCounters.stampsSettled(id, firstUnsettled());
    }
    group.progressed();
    if (finishing || allowance == 0 || !toResend.isEmpty()) {
      // Not from inside the connection's own call.
      group.loop.execute(this::proceed);
    }
  }

  private long firstUnsettled() {
    if (!unsettled.isEmpty()) {
      for (Batch batch : unsettled) {
        if (batch.firstSequence() != MARKER) {
          return batch.firstSequence() + batch.next();
        }
      }
    }
    return sequence;
  }

  /** Resends, renews or closes, if it is time to. */
  private void proceed() {
    for (Connection open = connection();
        open != null && !toResend.isEmpty() && open.room() >= toResend.getFirst().unsettled();
        open = connection()) {
      open.send(toResend.removeFirst());
    }
    if (!unsettled.isEmpty()) {
      return;
    }
    Attempt attempt = current;
    if (finishing) {
      cancelTimer();
      current = null;
      if (attempt != null) {
        attempt.close();
      }
    } else if (attempt != null && attempt.open && allowance == 0) {
      current = null;
      number++;
      noteDisconnect();
      attempt.successor = true;
      setTimer(attempt::handOver, HANDOVER_NANOS);
      attempt.close();
    }
  }

  private void connectionLost(boolean wasOpen, String problem) {
    current = null;
    cancelTimer();
    if (wasOpen && !finishing) {
      group.sendCounters.fault(
          "lost the connection to " + group.target + ": " + problem, 1, group.elapsed());
    }
    toResend.clear();
    if (group.transport.resends() && !group.isAbandoned()) {
      toResend.addAll(unsettled);
    } else {
      failUnsettled(problem);
    }
    if (wasOpen) {
      noteDisconnect();
    } else if (!group.isAbandoned()) {
      group.unreachable(problem, everOpened);
    }
    if (!finishing || !unsettled.isEmpty()) {
      long pause = Math.min(MAX_PAUSE_NANOS, FIRST_PAUSE_NANOS << Math.min(failures++, 16));
      setTimer(this::connect, ThreadLocalRandom.current().nextLong(pause / 2, pause));
    }
  }

  private void noteDisconnect() {
    if (id >= 0) {
      group.sendCounters.disconnected(id, firstUnsettled());
    }
  }

  private void failUnsettled(String problem) {
    toResend.clear();
    for (Batch batch : List.copyOf(unsettled)) {
      batch.failed(batch.unsettled(), problem);
    }
  }

  private void lifetimeEnded() {
    allowance = 0;
    proceed();
  }

  private @Nullable Connection connection() {
    return current != null && current.open ? current.connection : null;
  }

  private void setTimer(Runnable task, long nanos) {
    cancelTimer();
    timer = group.loop.schedule(task, nanos, TimeUnit.NANOSECONDS);
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  /** One connection. It may still be closing while the sender has gone on to the next. */
  final class Attempt implements Connection.Listener {
    private @Nullable Connection connection;
    private @Nullable String problem;
    private boolean open;
    private boolean successor;

    @Override
    public void opened() {
      if (current != this) {
        return;
      }
      open = true;
      cancelTimer();
      allowance = id < 0 ? Long.MAX_VALUE : group.messagesPerConnection;
      if (group.nanosPerConnection > 0) {
        // The first lifetimes are spread, so that many connections do not renew in step.
        double part =
            everOpened || group.isSingle() ? 1 : ThreadLocalRandom.current().nextDouble(0.5, 1.5);
        setTimer(ConnectionSlot.this::lifetimeEnded, (long) (group.nanosPerConnection * part));
      }
      boolean first = !everOpened;
      everOpened = true;
      group.opened(first);
      writable();
    }

    @Override
    public void writable() {
      if (!toResend.isEmpty()) {
        group.loop.execute(ConnectionSlot.this::proceed);
      }
      group.roomAgain();
    }

    @Override
    public void fatal(String why) {
      group.fatal(why);
    }

    @Override
    public void closed(@Nullable String why) {
      if (current == this) {
        connectionLost(open, problem != null ? problem : why != null ? why : Problems.CLOSED);
      } else if (successor) {
        group.loop.execute(this::handOver);
      }
      group.ended(this);
    }

    void abort() {
      if (connection != null) {
        connection.abort();
      }
    }

    private void close() {
      if (open && connection != null) {
        connection.close(finishing ? group.linger : Duration.ZERO);
      } else {
        abort();
      }
    }

    private void timeOut() {
      problem = "no answer within " + TimeUnit.NANOSECONDS.toSeconds(DIAL_NANOS) + " s";
      abort();
    }

    private void handOver() {
      if (successor && !finishing) {
        successor = false;
        connect();
      }
    }
  }
}
