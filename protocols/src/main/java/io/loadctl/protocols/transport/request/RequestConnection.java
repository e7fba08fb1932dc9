package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.protocols.transport.Problems;
import io.loadctl.runtime.process.DaemonThreads;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The batching connection. It keeps up to {@code --in-flight} requests open, and settles each when
 * its last answer comes, in any order. A server may hang up between requests: the next request then
 * gets a new socket, and the caller is not told.
 */
final class RequestConnection implements Connection {
  private enum State {
    DIALING,
    OPEN,
    CLOSED
  }

  private final RequestSettings settings;
  private final LoopTasks tasks;
  private final Function<Listener, Exchange> dialer;
  private final Listener listener;
  private final RequestQueue queue;
  private final OpenRequest.Owner owner = new RequestOwner();
  private final Records records = new Records();
  private final List<OpenRequest> open = new ArrayList<>();
  private final Runnable guardedWriting = DaemonThreads.guarded(this::writeDue, this::crash);
  private State state = State.DIALING;
  private @Nullable SocketEvents socket;

  /**
   * How many calls that settle or write are on the stack. Settling a batch may make the caller send
   * the next one or abort. Such an inner call writes nothing, and {@link Listener#closed} is put
   * off until the outermost call ends.
   */
  private int depth;

  private @Nullable Runnable lastCall;

  RequestConnection(
      RequestSettings settings,
      EventLoop loop,
      Function<Listener, Exchange> dialer,
      Listener listener) {
    this.settings = settings;
    this.tasks = LoopTasks.of(loop, listener);
    this.dialer = dialer;
    this.listener = listener;
    this.queue = new RequestQueue(settings, tasks, this::proceed);
  }

  void dial() {
    SocketEvents events = new SocketEvents();
    socket = events;
    events.exchange = dialer.apply(events);
  }

  /**
   * The next requests are gathered while the others are open, as shippers do. Otherwise each would
   * hold only what the sender offers in the instant after an answer, however far behind it is.
   */
  @Override
  public int room() {
    return state == State.OPEN ? queue.room() : 0;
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
      socket.used = true;
      next.write(socket.exchange(), records);
    }
  }

  /** The agent itself has failed, as when direct memory runs out while a body is written. */
  private void crash(Throwable thrown) {
    String problem = "the agent failed: " + thrown;
    listener.fatal(problem);
    end(problem);
  }

  private @Nullable OpenRequest nextUnwritten() {
    for (OpenRequest each : open) {
      if (each.isUnwritten()) {
        return each;
      }
    }
    Request due = state == State.OPEN && open.size() < settings.inFlight() ? queue.poll() : null;
    if (due == null) {
      return null;
    }
    OpenRequest next = new OpenRequest(due, settings, tasks, owner);
    open.add(next);
    return next;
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
      queue.clear();
      open.clear();
      unsettled.forEach(each -> each.abandon(problem));
      if (last != null) {
        last.end(unsettled.isEmpty());
      }
    } finally {
      leave();
    }
  }

  /** What the open requests need of this connection. */
  private final class RequestOwner implements OpenRequest.Owner {
    @Override
    public boolean isClosed() {
      return state == State.CLOSED;
    }

    @Override
    public void dueAgain() {
      proceed();
    }

    @Override
    public void finished(OpenRequest request, Answer answer) {
      open.remove(request);
      if (answer instanceof Answer.PartlyRefused) {
        queue.keepMarkersApart();
      }
      depth++;
      try {
        request.settle(answer);
      } finally {
        leave();
      }
      proceed();
      if (room() > 0) {
        listener.writable();
      }
    }

    @Override
    public void timedOut(String problem) {
      end(problem);
    }
  }

  /** Listens to one socket, for as long as that is the current one. */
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
      if (wasOpen && used && open.stream().noneMatch(OpenRequest::awaitsAnswer)) {
        socket = null;
        proceed();
      } else {
        RequestConnection.this.end(Objects.requireNonNullElse(problem, Problems.CLOSED));
      }
    }
  }
}
