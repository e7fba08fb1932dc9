package io.loadctl.protocols.transport;

import io.loadctl.traffic.input.Durations;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.epoll.EpollTcpInfo;
import io.netty.channel.socket.SocketChannel;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Ends a TCP connection whose far machine no longer answers, as after a power cut or behind a
 * firewall that has forgotten it. Left alone, Linux would retransmit for 15 minutes.
 *
 * <p>TCP_USER_TIMEOUT is not used: it also ends the connection to a live target that only reads
 * nothing, and so destroys messages in the kernel's buffer that count as sent.
 */
final class SilentPeerCheck extends ChannelInboundHandlerAdapter {
  private static final int PROBES = 3;
  private static final Duration LEAST_INTERVAL = Duration.ofMillis(250);
  private static final long MAX_KEEP_ALIVE_SECONDS = 3_600;

  private final EpollSocketChannel channel;
  private final Duration wait;
  private @Nullable Future<?> timer;

  /** When the kernel was first seen to wait for an answer; null while it waits for none. */
  private @Nullable Long waitingSince;

  private SilentPeerCheck(EpollSocketChannel channel, Duration wait) {
    this.channel = channel;
    this.wait = wait;
  }

  /** Without native sockets, only the system's own keep-alive times apply. */
  static SocketChannel addTo(SocketChannel channel, Duration wait) {
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    if (channel instanceof EpollSocketChannel epoll) {
      // An idle connection is probed after half of the wait, and given up at its end.
      epoll.config().setOption(EpollChannelOption.TCP_KEEPIDLE, seconds(wait.dividedBy(2)));
      epoll
          .config()
          .setOption(EpollChannelOption.TCP_KEEPINTVL, seconds(wait.dividedBy(2 * PROBES)));
      epoll.config().setOption(EpollChannelOption.TCP_KEEPCNT, PROBES);
      epoll.pipeline().addLast(new SilentPeerCheck(epoll, wait));
    }
    return channel;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    long nanos = Math.max(LEAST_INTERVAL.toNanos(), wait.toNanos() / 10);
    timer = LoopTasks.of(channel).every(nanos, () -> check(context));
    context.fireChannelActive();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (timer != null) {
      timer.cancel(false);
    }
    context.fireChannelInactive();
  }

  /** Keep-alive rests while data is unacknowledged, so that case is looked for here. */
  private void check(ChannelHandlerContext context) {
    if (!channel.isActive()) {
      return;
    }
    EpollTcpInfo tcp = channel.tcpInfo();
    long now = System.nanoTime();
    if (tcp.retransmits() == 0 && tcp.probes() == 0) {
      waitingSince = null;
    } else if (waitingSince == null) {
      waitingSince = now;
    } else if (now - waitingSince >= wait.toNanos() && tcp.lastAckRecv() >= wait.toMillis()) {
      context.fireExceptionCaught(
          new IOException("its machine has not answered for " + Durations.format(wait)));
      channel.unsafe().close(channel.voidPromise());
    }
  }

  private static int seconds(Duration duration) {
    return (int) Math.max(1, Math.min(MAX_KEEP_ALIVE_SECONDS, duration.toSeconds() + 1));
  }
}
