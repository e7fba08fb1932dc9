package io.loadctl.runtime.link;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.loadctl.proto.v1.Ping;
import io.loadctl.proto.v1.Pong;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.HostPort;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one stream open to one of the coordinators, and moves on to the next when it ends or falls
 * silent. It pings by itself. The link and its peer are called only on the given single thread.
 *
 * @param <U> what goes up to the coordinator
 * @param <D> what comes down
 */
public final class Link<U, D> {
  private static final int FIRST_PINGS = 4;
  private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(40);
  private static final long NEVER = Long.MAX_VALUE;

  private final List<HostPort> addresses;
  private final Function<HostPort, ManagedChannel> channels;
  private final Random random;
  private final MethodDescriptor<U, D> method;
  private final ScheduledExecutorService thread;
  private final FleetClock clock;
  private final Peer<U, D> peer;
  private int turn;
  private boolean closed;
  private int failures;
  private @Nullable Future<?> timer;
  private volatile @Nullable Stream stream;

  /** The protocol on the stream. */
  public interface Peer<U, D> {
    U hello();

    U ping(Ping ping);

    /** The pong in a message, if that is what it is. */
    @Nullable Pong pong(D message);

    /** A new stream has answered, and the clock is set. */
    void connected(HostPort coordinator);

    /** Anything but a pong. */
    void received(D message);

    /** A stream ended, or could not be opened; another is dialed unless the link is closed. */
    void lost(HostPort coordinator, Status.Code code, String reason);

    /** How long a coordinator may be silent. Pings and the pauses between dials are shorter. */
    default Duration patience() {
      return Duration.ofSeconds(5);
    }
  }

  public Link(
      Dialer dialer,
      MethodDescriptor<U, D> method,
      ScheduledExecutorService thread,
      FleetClock clock,
      Peer<U, D> peer) {
    this(
        dialer.addresses(),
        address -> dialer.open(address, thread),
        new Random(),
        method,
        thread,
        clock,
        peer);
  }

  /**
   * @param channels opens a new channel, whose callbacks come on {@code thread}
   * @param random picks the first coordinator, and spreads the pauses
   */
  public Link(
      List<HostPort> addresses,
      Function<HostPort, ManagedChannel> channels,
      Random random,
      MethodDescriptor<U, D> method,
      ScheduledExecutorService thread,
      FleetClock clock,
      Peer<U, D> peer) {
    this.addresses = addresses;
    this.channels = channels;
    this.random = random;
    turn = random.nextInt(1 << 16);
    this.method = method;
    this.thread = thread;
    this.clock = clock;
    this.peer = peer;
  }

  public void open() {
    closed = false;
    DaemonThreads.guarded(this::connect, this::failed).run();
  }

  /** Whatever was thrown, the link starts over, so that the process does not fall silent. */
  private void failed(Throwable thrown) {
    if (stream != null) {
      redial(thrown.toString());
    } else if (!closed) {
      setTimer(this::connect, TimeUnit.SECONDS.toNanos(1));
    }
  }

  private void connect() {
    HostPort address = addresses.get(Math.floorMod(turn++, addresses.size()));
    ManagedChannel channel;
    try {
      channel = channels.apply(address);
    } catch (IllegalArgumentException | IllegalStateException unusable) {
      retry(address, Status.Code.UNAVAILABLE, Dialer.reason(unusable));
      return;
    }
    Stream opened = new Stream(address, channel);
    stream = opened;
    opened.begin();
  }

  /** Any thread may ask. */
  public boolean isConnected() {
    return channel() != null;
  }

  /** For other calls to the same coordinator. Any thread may ask. */
  public @Nullable Channel channel() {
    Stream current = stream;
    return current != null && current.pongs > 0 ? current.channel : null;
  }

  /** Whether a message would go out now, rather than wait in a buffer. */
  public boolean isReady() {
    Stream current = stream;
    return current != null && current.pongs > 0 && current.call.isReady();
  }

  /** Sends if there is a stream. Ask {@link #isReady} first: gRPC buffers without bound. */
  public void send(U message) {
    Stream current = stream;
    if (current != null) {
      current.call.sendMessage(message);
    }
  }

  /** Gives this coordinator up for the next one. */
  public void redial(String reason) {
    Stream current = stream;
    if (current != null) {
      current.end(Status.Code.UNAVAILABLE, reason);
    }
  }

  /** Ends the stream after what was sent, and dials no more. */
  public void close() {
    Stream current = stream;
    stream = null;
    closed = true;
    cancelTimer();
    if (current != null) {
      current.call.halfClose();
      current.channel.shutdown();
      timer = thread.schedule(current.channel::shutdownNow, 1, TimeUnit.SECONDS);
    }
  }

  private void retry(HostPort address, Status.Code code, String reason) {
    int rounds = failures++ / addresses.size();
    long pause = Math.min(FIRST_PAUSE_NANOS << Math.min(rounds, 16), peer.patience().toNanos() / 3);
    setTimer(this::connect, random.nextLong(pause / 2, pause + 1));
    peer.lost(address, code, reason);
  }

  private void setTimer(Runnable task, long nanos) {
    cancelTimer();
    timer = thread.schedule(DaemonThreads.guarded(task, this::failed), nanos, TimeUnit.NANOSECONDS);
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
    }
  }

  private final class Stream extends ClientCall.Listener<D> {
    final HostPort address;
    final ManagedChannel channel;
    final ClientCall<U, D> call;
    volatile long pongs;
    private long askedAt = NEVER;

    Stream(HostPort address, ManagedChannel channel) {
      this.address = address;
      this.channel = channel;
      call = channel.newCall(method, CallOptions.DEFAULT);
    }

    void begin() {
      call.start(this, new Metadata());
      call.request(1);
      call.sendMessage(peer.hello());
      checkSilence();
    }

    private void checkSilence() {
      long patience = peer.patience().toNanos();
      if (clock.monotonicNanos() - patience >= askedAt) {
        end(Status.Code.DEADLINE_EXCEEDED, "no answer in time");
        return;
      }
      if (askedAt == NEVER) {
        ping();
      }
      setTimer(this::checkSilence, patience / 2);
    }

    private void ping() {
      askedAt = clock.monotonicNanos();
      call.sendMessage(peer.ping(clock.ping()));
    }

    @Override
    public void onMessage(D message) {
      DaemonThreads.guarded(() -> receive(message), Link.this::failed).run();
    }

    private void receive(D message) {
      if (stream != this) {
        return;
      }
      call.request(1);
      askedAt = NEVER;
      Pong pong = peer.pong(message);
      if (pong == null) {
        peer.received(message);
        return;
      }
      clock.observe(pong);
      long answers = pongs + 1;
      pongs = answers;
      if (answers == 1) {
        peer.connected(address);
      }
      // A stream that ends as soon as it has answered must not reset the back-off.
      if (answers > FIRST_PINGS) {
        failures = 0;
      } else if (answers < FIRST_PINGS && stream == this) {
        ping();
      }
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      String reason = status.isOk() ? "it ended the stream" : Dialer.reason(status.asException());
      DaemonThreads.guarded(() -> end(status.getCode(), reason), Link.this::failed).run();
    }

    void end(Status.Code code, String reason) {
      if (stream == this) {
        stream = null;
        channel.shutdownNow();
        retry(address, code, reason);
      }
    }
  }
}
