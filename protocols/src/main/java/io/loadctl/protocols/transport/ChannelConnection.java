package io.loadctl.protocols.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.DuplexChannel;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The life of a connection over a Netty channel: dialing each address in turn, the listener's calls
 * and a close that loses no tail. A subclass adds its handlers and says how a batch is sent.
 */
// Netty's futures are left alone where the channel's closing reports the outcome.
@SuppressWarnings("FutureReturnValueIgnored")
public abstract class ChannelConnection implements Connection {
  private static final int CONNECT_TIMEOUT_MILLIS = 4_000;

  private enum State {
    DIALING,
    OPEN,
    CLOSING,
    BROKEN,
    CLOSED
  }

  private final Listener listener;
  private State state = State.DIALING;
  private @Nullable Channel channel;
  private @Nullable String problem;
  private @Nullable Future<?> deadline;

  protected ChannelConnection(Listener listener) {
    this.listener = listener;
  }

  /** Begins to connect, and returns this. */
  public final Connection dial(Dial dial) {
    attempt(dial, 0);
    return this;
  }

  /** Adds handlers before connecting. What they pass on reaches {@link #received}. */
  protected void configure(ChannelPipeline pipeline) {}

  /** The socket is connected. Where a handshake follows, call {@link #opened} after it instead. */
  protected void connected() {
    opened();
  }

  /** Something was read. It is released afterwards. */
  protected void received(Object message) {}

  /** The channel or a handler reported an error. */
  protected void caught(Throwable cause) {
    failBy(cause);
  }

  protected String describe(Throwable cause) {
    return Problems.of(cause);
  }

  /** Begins an orderly end. Where the protocol has a farewell, send it and then call this. */
  protected void finish() {
    if (channel() instanceof DuplexChannel duplex) {
      // Closing with input unread would reset the connection and destroy what is still queued.
      duplex.shutdownOutput();
    } else {
      channel().close();
    }
  }

  /** The connection has broken. This is the last chance to settle a message. */
  protected void broke() {}

  /** How long an orderly end waits for the target to hang up. */
  protected Duration linger() {
    return Duration.ofSeconds(2);
  }

  protected final Channel channel() {
    return Objects.requireNonNull(channel, "not connected");
  }

  protected final Listener listener() {
    return listener;
  }

  /** For the connection's timers and later steps. */
  protected final LoopTasks tasks() {
    return LoopTasks.of(channel().eventLoop(), listener);
  }

  /** Fails with this problem unless the result is cancelled in time, as at a handshake's end. */
  protected final Future<?> failAfter(Duration timeout, String why) {
    Future<?> timer = tasks().after(timeout.toNanos(), () -> fail(why));
    channel().closeFuture().addListener(closed -> timer.cancel(false));
    return timer;
  }

  protected final boolean isOpen() {
    return state == State.OPEN && problem == null;
  }

  /** Whether the listener has heard of the end, after which batches must be left alone. */
  protected final boolean isClosed() {
    return state == State.CLOSED;
  }

  protected final void opened() {
    if (state == State.DIALING && problem == null) {
      state = State.OPEN;
      listener.opened();
    }
  }

  /** Ends the connection. The listener hears the first problem. */
  protected final void fail(String why) {
    if (problem == null) {
      problem = why;
    }
    channel().close();
  }

  /**
   * As {@link #fail}. An error of the agent's own, such as a lack of memory, also fails the run.
   */
  protected final void failBy(Throwable cause) {
    ownFault(cause).ifPresent(tasks()::failed);
    fail(describe(cause));
  }

  /** Netty and its codecs wrap what they catch. */
  protected static Optional<Throwable> ownFault(Throwable cause) {
    return Stream.iterate(cause, Objects::nonNull, Throwable::getCause)
        .filter(Error.class::isInstance)
        .findFirst();
  }

  @Override
  public final void close() {
    close(Duration.ZERO);
  }

  @Override
  public final void close(Duration patience) {
    if (isOpen()) {
      state = State.CLOSING;
      deadline = tasks().after(Math.max(linger().toNanos(), patience.toNanos()), this::abort);
      finish();
    } else if (state == State.DIALING) {
      abort();
    }
  }

  @Override
  public final void abort() {
    if (state == State.CLOSED || state == State.BROKEN) {
      return;
    }
    state = State.CLOSING;
    if (channel != null && channel.isRegistered()) {
      // From the head, past handlers that would first try to flush.
      channel.unsafe().close(channel.voidPromise());
    }
  }

  private void attempt(Dial dial, int index) {
    ChannelFuture connecting =
        new Bootstrap()
            .group(dial.loop())
            .channelFactory(dial.channels())
            .disableResolver()
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
            .handler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel created) {
                    channel = created;
                    configure(created.pipeline());
                    created.pipeline().addLast(new Events());
                  }
                })
            .connect(dial.addresses().get(index), dial.source());
    // Where no socket could be made, Netty calls listeners on a thread of its own.
    connecting.addListener(
        done -> {
          if (!done.isSuccess()) {
            LoopTasks.of(dial.loop(), listener).soon(() -> refused(dial, index, done.cause()));
          }
        });
  }

  private void refused(Dial dial, int index, Throwable cause) {
    if (state != State.DIALING) {
      ended(null);
    } else if (index + 1 < dial.addresses().size()) {
      attempt(dial, index + 1);
    } else {
      ended(Problems.of(cause));
    }
  }

  private void ended(@Nullable String why) {
    if (state != State.CLOSED) {
      state = State.CLOSED;
      if (deadline != null) {
        deadline.cancel(false);
      }
      listener.closed(why);
    }
  }

  private final class Events extends ChannelInboundHandlerAdapter {
    private boolean active;

    @Override
    public void channelActive(ChannelHandlerContext context) {
      active = true;
      connected();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      try {
        if (state != State.CLOSED) {
          received(message);
        }
      } finally {
        ReferenceCountUtil.release(message);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (active && ownFault(cause).isPresent()) {
        failBy(cause);
      } else if (active) {
        caught(cause);
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      if (active) {
        if (state == State.OPEN) {
          state = State.BROKEN;
          broke();
        }
        ended(state == State.CLOSING ? null : Objects.requireNonNullElse(problem, Problems.CLOSED));
      }
    }
  }
}
