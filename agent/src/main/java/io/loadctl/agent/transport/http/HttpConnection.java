package io.loadctl.agent.transport.http;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.tunnel.Tunnel;
import io.netty.channel.EventLoop;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Posts what is due as one request, and holds the sender back until that is answered, so requests
 * grow as the target slows. A server may hang up between requests, as HTTP allows: the next request
 * then gets a new socket, and the caller hears nothing of it.
 */
final class HttpConnection implements Connection {
  private static final long FULL_BYTES = 5 << 20;
  private static final int MAX_RETRIES = 4;
  private static final long FIRST_PAUSE_MILLIS = 100;

  private enum State {
    DIALING,
    GATHERING,
    POSTING,
    PAUSED,
    SETTLING,
    CLOSED
  }

  private final Tunnel tunnel;
  private final HttpEndpoint endpoint;
  private final EventLoop loop;
  private final int number;
  private final Listener listener;
  private final PendingRequest pending = new PendingRequest();
  private final Runnable poster = this::post;
  private State state = State.DIALING;
  private @Nullable HttpSocket socket;
  private int retries;

  HttpConnection(
      Tunnel tunnel, HttpEndpoint endpoint, EventLoop loop, int number, Listener listener) {
    this.tunnel = tunnel;
    this.endpoint = endpoint;
    this.loop = loop;
    this.number = number;
    this.listener = listener;
  }

  void dial() {
    new SocketEvents().dial();
  }

  @Override
  public int room() {
    return state == State.GATHERING && pending.bytes() < FULL_BYTES
        ? endpoint.batch() - pending.count()
        : 0;
  }

  @Override
  public void send(Batch batch) {
    if (pending.count() == 0) {
      // Later in this turn of the loop, when the sender has handed over all that is due.
      loop.execute(poster);
    }
    pending.add(batch);
  }

  @Override
  public void close() {
    end(null);
  }

  @Override
  public void abort() {
    end(null);
  }

  private void post() {
    if (state == State.CLOSED) {
      return;
    }
    state = State.POSTING;
    if (socket != null && socket.isIdle()) {
      socket.request(pending, retries < MAX_RETRIES);
    } else {
      dial();
    }
  }

  // The pause needs no cancelling: posting does nothing once this is closed.
  @SuppressWarnings("FutureReturnValueIgnored")
  private void answered(ResponseReader reply) {
    if (state != State.POSTING) {
      return;
    }
    if (!pending.isDecided()) {
      state = State.PAUSED;
      long pause = reply.retryAfterMillis().orElse(FIRST_PAUSE_MILLIS << retries);
      retries++;
      loop.schedule(poster, pause, TimeUnit.MILLISECONDS);
      return;
    }
    retries = 0;
    state = State.SETTLING;
    pending.reportOutcomes(PendingRequest.ACCEPTED);
    if (state == State.CLOSED) {
      listener.closed(null);
    } else {
      state = State.GATHERING;
      listener.writable();
    }
  }

  private void end(@Nullable String problem) {
    State before = state;
    state = State.CLOSED;
    HttpSocket last = socket;
    socket = null;
    if (last != null && last.isIdle()) {
      last.close();
    } else if (last != null) {
      last.abort();
    }
    // While settling, the listener's last call has to wait for the last batch.
    if (before != State.CLOSED && before != State.SETTLING) {
      String stopped =
          retries > 0 ? "it kept answering 429 or 503" : "it had not answered by the end";
      pending.reportOutcomes(problem == null ? stopped : problem);
      listener.closed(problem);
    }
  }

  /** Hears one socket, for as long as that is the current one. */
  private final class SocketEvents implements Listener {
    private final HttpSocket own =
        new HttpSocket(tunnel, endpoint, this, HttpConnection.this::answered);
    private boolean wasOpen;

    void dial() {
      socket = own;
      own.dial(tunnel.dial(loop, number));
    }

    @Override
    public void opened() {
      wasOpen = true;
      if (state == State.DIALING) {
        state = State.GATHERING;
        listener.opened();
      } else if (state == State.POSTING) {
        own.request(pending, retries < MAX_RETRIES);
      }
    }

    @Override
    public void closed(@Nullable String problem) {
      if (own.equals(socket) && (!wasOpen || own.awaitsResponse())) {
        end(problem);
      }
    }
  }
}
