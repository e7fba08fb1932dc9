package io.loadctl.agent.transport.request;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.Problems;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.traffic.input.Durations;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The batching connection. It keeps up to {@code --in-flight} requests open, and settles each when
 * its last answer comes, in any order. A server may hang up between requests: the next request then
 * gets a new socket, and the caller hears nothing of it.
 */
final class RequestConnection implements Connection {
  private enum State {
    DIALING,
    OPEN,
    CLOSED
  }

  private enum Phase {
    UNWRITTEN,
    WRITTEN,
    PAUSED
  }

  private final RequestSettings settings;
  private final EventLoop loop;
  private final Function<Listener, Exchange> dialer;
  private final Listener listener;
  private final RequestQueue queue;
  private final Records records = new Records();
  private final List<OpenRequest> open = new ArrayList<>();
  private final Runnable guardedWriting = DaemonThreads.guarded(this::writeDue, this::crash);
  private State state = State.DIALING;
  private @Nullable SocketEvents socket;

  /** Settling and writing can call back into this class, which then leaves the rest to them. */
  private int depth;

  private @Nullable Runnable lastCall;

  RequestConnection(
      RequestSettings settings,
      EventLoop loop,
      Function<Listener, Exchange> dialer,
      Listener listener) {
    this.settings = settings;
    this.loop = loop;
    this.dialer = dialer;
    this.listener = listener;
    this.queue = new RequestQueue(settings, loop, this::proceed);
  }

  void dial() {
    SocketEvents events = new SocketEvents();
    socket = events;
    events.exchange = dialer.apply(events);
  }

  /** Where requests linger, the next is gathered while the others are open, as shippers do. */
  @Override
  public int room() {
    boolean gathers = open.size() < settings.inFlight() || !settings.linger().isZero();
    return state == State.OPEN && gathers ? queue.room() : 0;
  }

  @Override
  public void send(Batch batch) {
    queue.add(batch);
    proceed();
  }

  @Override
  public void flush() {
    queue.flush();
  }

  @Override
  public void close() {
    end(null);
  }

  @Override
  public void abort() {
    end(null);
  }

  /** Writes what is due, for as long as the socket takes it. */
  private void proceed() {
    if (depth > 0) {
      return;
    }
    boolean hadRoom = room() > 0;
    depth++;
    try {
      guardedWriting.run();
    } finally {
      leave();
    }
    if (!hadRoom && room() > 0) {
      listener.writable();
    }
  }

  private void writeDue() {
    for (OpenRequest next = nextUnwritten(); next != null; next = nextUnwritten()) {
      if (socket == null) {
        dial();
      }
      if (socket == null || !socket.canSend()) {
        return;
      }
      next.write(socket);
    }
  }

  /** Such as direct memory that runs out while a body is written. */
  private void crash(Throwable thrown) {
    String problem = "the agent failed with " + thrown;
    listener.fatal(problem);
    end(problem);
  }

  private @Nullable OpenRequest nextUnwritten() {
    for (OpenRequest each : open) {
      if (each.phase == Phase.UNWRITTEN) {
        return each;
      }
    }
    Request due = state == State.OPEN && open.size() < settings.inFlight() ? queue.poll() : null;
    if (due == null) {
      return null;
    }
    OpenRequest next = new OpenRequest(due);
    open.add(next);
    return next;
  }

  private void settle(Request request, Answer answer) {
    depth++;
    try {
      request.settle(answer);
    } finally {
      leave();
    }
  }

  /** The listener's last call has to wait for the last batch that is being settled. */
  private void leave() {
    Runnable call = lastCall;
    if (--depth == 0 && call != null) {
      lastCall = null;
      call.run();
    }
  }

  private void end(@Nullable String problem) {
    if (state == State.CLOSED) {
      return;
    }
    state = State.CLOSED;
    lastCall = () -> listener.closed(problem);
    depth++;
    try {
      SocketEvents last = socket;
      socket = null;
      List<OpenRequest> unsettled = new ArrayList<>(open);
      queue.drain().forEach(request -> unsettled.add(new OpenRequest(request)));
      open.clear();
      unsettled.forEach(each -> each.abandon(problem, last));
      if (last != null) {
        last.end(unsettled.isEmpty());
      }
    } finally {
      leave();
    }
  }

  /** A request from its first attempt until it is settled. */
  private final class OpenRequest {
    private final Request request;
    private final long giveUpAt = loop.ticker().nanoTime() + settings.targetWait().toNanos();
    private Phase phase = Phase.UNWRITTEN;
    private long writtenAt;
    private int retries;
    private @Nullable String lastRefusal;
    private @Nullable Future<?> timer;

    OpenRequest(Request request) {
      this.request = request;
    }

    void write(SocketEvents to) {
      phase = Phase.WRITTEN;
      writtenAt = loop.ticker().nanoTime();
      to.used = true;
      setTimer(settings.targetWait(), this::timeOut);
      request.list(records);
      try {
        to.exchange().send(records, answer -> answered(answer, to));
      } finally {
        records.clear();
      }
    }

    private void timeOut() {
      end("it did not answer within " + Durations.format(settings.targetWait()));
    }

    private void answered(Answer answer, SocketEvents from) {
      if (state == State.CLOSED) {
        return;
      }
      cancelTimer();
      count(from);
      if (answer instanceof Answer.NotRead) {
        phase = Phase.UNWRITTEN;
        return;
      }
      if (from.exchange().acknowledges()) {
        request.firstBatch().acknowledged(loop.ticker().nanoTime() - writtenAt);
      }
      Answer rest = request.apply(answer);
      if (rest instanceof Answer.Retry retry) {
        retry(retry);
      } else {
        finish(rest);
      }
    }

    private void retry(Answer.Retry retry) {
      lastRefusal = retry.reason();
      Duration pause = settings.policy().pause(retries, retry.pause()).orElse(null);
      Duration left = Duration.ofNanos(giveUpAt - loop.ticker().nanoTime());
      Runnable giveUp = () -> finish(new Answer.Refused(retry.reason()));
      phase = Phase.PAUSED;
      if (pause == null) {
        giveUp.run();
      } else if (pause.compareTo(left) >= 0) {
        // Giving up any sooner would only send the next request into the pause.
        setTimer(left, giveUp);
      } else {
        setTimer(pause, this::resume);
      }
    }

    private void resume() {
      retries++;
      phase = Phase.UNWRITTEN;
      proceed();
    }

    private void finish(Answer answer) {
      open.remove(this);
      settle(request, answer);
      proceed();
      if (room() > 0) {
        listener.writable();
      }
    }

    /** What is left unsettled goes back to the caller, who sends it again or fails it. */
    void abandon(@Nullable String problem, @Nullable SocketEvents last) {
      cancelTimer();
      String why = Objects.requireNonNullElse(problem, "it had not answered by the end");
      boolean resends = settings.policy() == FailurePolicy.UNTIL_TARGET_WAIT;
      if (phase == Phase.WRITTEN) {
        count(Objects.requireNonNull(last));
        request.settle(settings.policy().unanswered(why));
      } else if (!resends || !request.isUntouched() || (problem == null && lastRefusal != null)) {
        request.settle(new Answer.Refused(Objects.requireNonNullElse(lastRefusal, why)));
      }
    }

    private void count(SocketEvents on) {
      request.firstBatch().requested(on.exchange().takeWrittenBytes(), retries > 0);
    }

    private void setTimer(Duration delay, Runnable task) {
      timer =
          loop.schedule(
              DaemonThreads.guarded(task, RequestConnection.this::crash),
              delay.toNanos(),
              TimeUnit.NANOSECONDS);
    }

    private void cancelTimer() {
      if (timer != null) {
        timer.cancel(false);
      }
    }
  }

  /** Hears one socket, for as long as that is the current one. */
  private final class SocketEvents implements Listener {
    private @Nullable Exchange exchange;
    private boolean wasOpen;
    private boolean used;

    Exchange exchange() {
      return Objects.requireNonNull(exchange);
    }

    boolean canSend() {
      return exchange != null && exchange.canSend();
    }

    void end(boolean inGoodOrder) {
      if (exchange != null && inGoodOrder) {
        exchange.close();
      } else if (exchange != null) {
        exchange.abort();
      }
    }

    @Override
    public void opened() {
      wasOpen = true;
      if (state == State.DIALING) {
        state = State.OPEN;
        used = true;
        listener.opened();
      }
      proceed();
    }

    @Override
    public void writable() {
      proceed();
    }

    @Override
    public void fatal(String problem) {
      listener.fatal(problem);
    }

    /** A socket that was dialed for a request and ends without it would be dialed for ever. */
    @Override
    public void closed(@Nullable String problem) {
      if (!equals(socket)) {
        return;
      }
      if (wasOpen && used && open.stream().noneMatch(each -> each.phase == Phase.WRITTEN)) {
        socket = null;
        proceed();
      } else {
        RequestConnection.this.end(Objects.requireNonNullElse(problem, Problems.CLOSED));
      }
    }
  }
}
