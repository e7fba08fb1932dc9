package io.loadctl.observer.sink;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.delivery.SinkFault.Outage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DatagramChannel;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The first handler of every socket, which decides when it is read. It applies faults below TLS and
 * the protocol, so they work alike in all protocols. It also stops reading from a client that does
 * not read its answers.
 */
final class ConnectionGate extends ChannelDuplexHandler {
  /** The event that tells a gate to look at the fault again. */
  static final Object FAULT_CHANGED = new Object();

  /** The event that tells the reader that the sink itself cuts off the present message. */
  static final Object CUT_OFF = new Object();

  /** Waits are spread over this time, or the same connection would always be served first. */
  private static final long SPREAD_NANOS = 20_000_000;

  private static final long MAX_WAIT_NANOS = 1_000_000_000;

  private final ActiveFault fault;
  private final boolean answersWithStatus;
  private final BufferBudget.Reservation reservation;

  /** Read and not yet passed on. Netty reads to the end once a peer has closed, wanted or not. */
  private final Deque<Object> held = new ArrayDeque<>(0);

  private long heldBytes;
  private boolean inputEnded;
  private boolean waiting;

  /** Where the protocol has no way to refuse with a status, that fault resets the connection. */
  ConnectionGate(ActiveFault fault, boolean answersWithStatus, BufferBudget budget) {
    this.fault = fault;
    this.answersWithStatus = answersWithStatus;
    this.reservation = budget.reservation();
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    context.fireChannelActive();
    if (fault.kind() != null) {
      proceed(context);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    if (fault.kind() == null && held.isEmpty()) {
      context.fireChannelRead(read);
    } else {
      held.add(read);
      heldBytes += size(read);
      proceed(context);
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.fireChannelReadComplete();
    regulate(context);
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    context.fireChannelWritabilityChanged();
    regulate(context);
  }

  /** Decoders ask for more by themselves while they wait for the rest of a frame. */
  @Override
  public void read(ChannelHandlerContext context) {
    if (mayRead(context)) {
      context.read();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      proceed(context);
    } else if (FAULT_CHANGED.equals(event)) {
      proceed(context);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    // The peer has reset the connection; a real server could still read what came before.
    while (!held.isEmpty()) {
      pass(context, Integer.MAX_VALUE);
    }
    reservation.release();
    context.fireChannelInactive();
  }

  private void proceed(ChannelHandlerContext context) {
    SinkFault.Kind kind = fault.kind();
    if (discards(kind)) {
      discard(context);
    } else if (kind != Outage.STALL && !held.isEmpty()) {
      if (kind instanceof SinkFault.Slow slow) {
        passSlowly(context, slow);
      }
      while (!held.isEmpty() && !(kind instanceof SinkFault.Slow)) {
        pass(context, Integer.MAX_VALUE);
      }
      context.fireChannelReadComplete();
    }
    if (inputEnded && held.isEmpty()) {
      context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
    regulate(context);
  }

  private boolean discards(SinkFault.@Nullable Kind kind) {
    return kind == Outage.REFUSE
        || kind == Outage.RESET
        || (kind instanceof SinkFault.Status && !answersWithStatus);
  }

  private void discard(ChannelHandlerContext context) {
    held.forEach(ReferenceCountUtil::release);
    held.clear();
    heldBytes = 0;
    if (!(context.channel() instanceof DatagramChannel) && context.channel().isOpen()) {
      context.fireUserEventTriggered(CUT_OFF);
      context.channel().config().setOption(ChannelOption.SO_LINGER, 0);
      context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task is guarded.
  private void passSlowly(ChannelHandlerContext context, SinkFault.Slow slow) {
    // About a hundredth of a second's worth, if a message has 100 bytes.
    double step = slow.rate().perSecond() / (slow.rate().inBytes() ? 100 : 1);
    int stepBytes = (int) Math.max(64, Math.min(step, Decoder.READ_BYTES));
    long waitNanos = fault.waitNanosAfter(slow, 0);
    while (waitNanos == 0 && !held.isEmpty()) {
      waitNanos = fault.waitNanosAfter(slow, pass(context, stepBytes));
    }
    if (!held.isEmpty() && !waiting) {
      waiting = true;
      Runnable retry =
          () -> {
            waiting = false;
            proceed(context);
          };
      context
          .executor()
          .schedule(
              DaemonThreads.guarded(retry, context::fireExceptionCaught),
              Math.min(waitNanos, MAX_WAIT_NANOS)
                  + ThreadLocalRandom.current().nextLong(SPREAD_NANOS),
              TimeUnit.NANOSECONDS);
    }
  }

  /** Passes on a datagram, or at most this many bytes of a stream. Returns how many it was. */
  private int pass(ChannelHandlerContext context, int maxBytes) {
    Object next =
        held.element() instanceof ByteBuf bytes && bytes.readableBytes() > maxBytes
            ? bytes.readRetainedSlice(maxBytes)
            : held.remove();
    int size = size(next);
    heldBytes -= size;
    context.fireChannelRead(next);
    return size;
  }

  private static int size(Object read) {
    return (read instanceof ByteBufHolder datagram ? datagram.content() : (ByteBuf) read)
        .readableBytes();
  }

  /** Netty's epoll transport throws if it is asked to read after the end of the input. */
  private boolean mayRead(ChannelHandlerContext context) {
    return !inputEnded
        && held.isEmpty()
        && fault.kind() != Outage.STALL
        && context.channel().isWritable();
  }

  private void regulate(ChannelHandlerContext context) {
    if (!context.channel().isActive()) {
      return;
    }
    context.channel().config().setAutoRead(mayRead(context));
    try {
      reservation.resize(heldBytes + context.channel().bytesBeforeWritable());
    } catch (RequestRefusal full) {
      discard(context);
      context.fireExceptionCaught(full);
    }
  }
}
