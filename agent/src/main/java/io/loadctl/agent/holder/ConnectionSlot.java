package io.loadctl.agent.holder;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.protocols.transport.Problems;
import io.loadctl.protocols.transport.Transport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One connection of a holder, through all its reconnects. A batch never continues on the next
 * connection in the middle of a message. Only its send loop's thread may call it.
 */
final class ConnectionSlot {
  private static final long CONNECT_SECONDS = 10;
  private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long MAX_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /**
   * How long a renewal waits for the old connection's end, so that the new one does not overtake.
   */
  private static final long HANDOVER_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private enum State {
    ACTIVE,
    /** It closes as soon as all is settled, and reconnects only to send that again. */
    FINISHING,
    ABANDONED
  }

  interface Listener {
    void openedForTheFirstTime();

    /** It may have room again, or have settled or closed something. */
    void changed();

    void unreachable(String problem, boolean everOpened);

    void fatal(String problem);
  }

  /** What the slots of one send loop have in common. */
  record Shared(
      SendLoopConfig config,
      LoopTasks tasks,
      Settlements settlements,
      Random random,
      Listener listener) {}

  private final Shared shared;
  private final UnsettledBatches unsettled;
  private final Deque<Batch> toResend = new ArrayDeque<>(0);

  /** Its connections that have not ended: the current one, and those that are still closing. */
  private final List<Attempt> attempts = new ArrayList<>(1);

  private State state = State.ACTIVE;
  private @Nullable Attempt current;
  private @Nullable Future<?> timer;
  private int number;
  private long messagesUntilRenewal;
  private int failuresInARow;
  private boolean everOpened;

  /**
   * @param sender its number in the holder, for stamps; negative for an idle connection
   * @param number its number among the connections to its target
   */
  ConnectionSlot(Shared shared, int sender, int number) {
    this.shared = shared;
    this.number = number;
    unsettled = new UnsettledBatches(sender, shared.settlements, shared.tasks, this::settled);
  }

  UnsettledBatches batches() {
    return unsettled;
  }

  void connect() {
    Attempt attempt = new Attempt();
    current = attempt;
    attempts.add(attempt);
    setTimer(
        TimeUnit.SECONDS.toNanos(CONNECT_SECONDS),
        () -> attempt.abort("no answer within " + CONNECT_SECONDS + " s"));
    attempt.connection = shared.config.transport().connect(shared.tasks.loop(), number, attempt);
  }

  /** How many messages it takes now. */
  int room() {
    Connection connection = openConnection();
    return connection == null || !toResend.isEmpty()
        ? 0
        : (int) Math.min(messagesUntilRenewal, connection.room());
  }

  /** Sends a batch that there is {@link #room} for. */
  void send(Batch batch, long monotonic) {
    if (!batch.isMarker()) {
      messagesUntilRenewal -= batch.count();
    }
    unsettled.add(batch, monotonic);
    Objects.requireNonNull(openConnection()).send(batch);
    if (messagesUntilRenewal == 0) {
      flush();
    }
  }

  /** Closes as soon as all is settled. */
  void finish() {
    state = State.FINISHING;
    proceed();
  }

  /** Fails what is unsettled, and closes. */
  void abandon(String problem) {
    state = State.ABANDONED;
    giveUpWaiting(problem);
    proceed();
  }

  /** Fails what is unsettled. The connection that held it is dropped, and another is opened. */
  void giveUpWaiting(String problem) {
    Attempt attempt = current;
    if (attempt != null && attempt.open && !unsettled.isEmpty()) {
      attempt.mayResend = false;
      attempt.abort(problem);
    } else {
      failUnsettled(problem);
    }
  }

  /** Ends the connections whose orderly close takes too long. */
  void abort() {
    List.copyOf(attempts).forEach(attempt -> attempt.abort(Problems.CLOSED));
  }

  /** After a crash: counts nothing more, and ends its connections. */
  void discard() {
    state = State.ABANDONED;
    current = null;
    cancelTimer();
    toResend.clear();
    unsettled.close();
    abort();
    if (isClosed()) {
      unsettled.free();
    }
  }

  boolean isClosed() {
    return attempts.isEmpty();
  }

  private void settled(boolean taken) {
    if (taken) {
      failuresInARow = 0;
    }
    shared.listener.changed();
    if (state != State.ACTIVE || messagesUntilRenewal == 0 || !toResend.isEmpty()) {
      // Not from inside the connection's own call.
      shared.tasks.soon(this::proceed);
    }
  }

  /** Resends, renews or closes, if it is time to. */
  private void proceed() {
    for (Connection open = openConnection();
        open != null && !toResend.isEmpty() && open.room() >= toResend.getFirst().unsettled();
        open = openConnection()) {
      open.send(toResend.removeFirst());
    }
    Attempt attempt = current;
    if (!unsettled.isEmpty()) {
      if (state != State.ACTIVE || messagesUntilRenewal == 0) {
        flush();
      }
      return;
    }
    if (state != State.ACTIVE) {
      cancelTimer();
      current = null;
      if (attempt != null) {
        attempt.close(shared.config.linger());
      }
    } else if (attempt != null && attempt.open && messagesUntilRenewal == 0) {
      current = null;
      number++;
      unsettled.disconnected(true);
      attempt.awaitsSuccessor = true;
      setTimer(HANDOVER_NANOS, attempt::handOver);
      attempt.close(Duration.ZERO);
    }
  }

  void flush() {
    Connection connection = openConnection();
    if (connection != null) {
      connection.flush();
    }
  }

  private void opened() {
    cancelTimer();
    WireSpec wire = shared.config.wire();
    boolean counts = unsettled.sender() >= 0 && wire.getReconnectEveryMessages() > 0;
    messagesUntilRenewal = counts ? wire.getReconnectEveryMessages() : Long.MAX_VALUE;
    if (wire.getReconnectEveryS() > 0) {
      // The first lifetimes are spread, so that many connections do not renew in step.
      boolean alone = shared.config.connections() + shared.config.idleConnections() == 1;
      double part = everOpened || alone ? 1 : shared.random.nextDouble(0.5, 1.5);
      setTimer((long) (wire.getReconnectEveryS() * 1e9 * part), this::renew);
    }
    if (!everOpened) {
      everOpened = true;
      shared.listener.openedForTheFirstTime();
    }
  }

  private void renew() {
    messagesUntilRenewal = 0;
    proceed();
  }

  private void lost(Attempt attempt, String problem) {
    current = null;
    cancelTimer();
    if (attempt.open && state == State.ACTIVE) {
      shared.settlements.lostConnection(problem);
    }
    Transport transport = shared.config.transport();
    boolean resends = transport.resends() || (attempt.open && transport.resendsOnce());
    if (attempt.mayResend && resends && state != State.ABANDONED) {
      toResend.clear();
      toResend.addAll(unsettled.all());
    } else {
      failUnsettled(problem);
    }
    if (attempt.open) {
      unsettled.disconnected(false);
    } else if (state != State.ABANDONED) {
      shared.listener.unreachable(problem, everOpened);
    }
    if (state == State.ACTIVE || !unsettled.isEmpty()) {
      long pause = Math.min(MAX_PAUSE_NANOS, FIRST_PAUSE_NANOS << Math.min(failuresInARow++, 16));
      setTimer(shared.random.nextLong(pause / 2, pause), this::connect);
    }
  }

  private void failUnsettled(String problem) {
    toResend.clear();
    unsettled.failAll(problem);
  }

  private @Nullable Connection openConnection() {
    return current != null && current.open ? current.connection : null;
  }

  private void setTimer(long nanos, Runnable task) {
    cancelTimer();
    timer = shared.tasks.after(nanos, task);
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  /** One connection. It may still be closing while the slot has gone on to the next. */
  private final class Attempt implements Connection.Listener {
    private @Nullable Connection connection;
    private @Nullable String abortedFor;
    private boolean open;
    private boolean mayResend = true;
    private boolean awaitsSuccessor;

    @Override
    public void opened() {
      if (current == this) {
        open = true;
        shared.tasks.now(ConnectionSlot.this::opened);
        writable();
      }
    }

    @Override
    public void writable() {
      if (!toResend.isEmpty()) {
        shared.tasks.soon(ConnectionSlot.this::proceed);
      }
      shared.listener.changed();
    }

    @Override
    public void fatal(String problem) {
      shared.listener.fatal(problem);
    }

    @Override
    public void closed(@Nullable String problem) {
      attempts.remove(this);
      if (current == this) {
        String why = abortedFor != null ? abortedFor : problem != null ? problem : Problems.CLOSED;
        shared.tasks.now(() -> lost(this, why));
      } else if (awaitsSuccessor) {
        shared.tasks.soon(this::handOver);
      }
      if (isClosed() && unsettled.isClosed()) {
        unsettled.free();
      }
      shared.listener.changed();
    }

    void abort(String problem) {
      abortedFor = abortedFor == null ? problem : abortedFor;
      if (connection != null) {
        connection.abort();
      }
    }

    void close(Duration patience) {
      if (open && connection != null) {
        connection.close(patience);
      } else {
        abort(Problems.CLOSED);
      }
    }

    void handOver() {
      if (awaitsSuccessor && state == State.ACTIVE) {
        awaitsSuccessor = false;
        connect();
      }
    }
  }
}
