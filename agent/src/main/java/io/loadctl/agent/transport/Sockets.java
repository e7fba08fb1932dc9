package io.loadctl.agent.transport;

import io.loadctl.proto.process.DaemonThreads;
import io.netty.channel.EventLoop;
import io.netty.channel.IoEventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.FastThreadLocalThread;

/** Netty's native epoll where it loads, and NIO elsewhere. */
public final class Sockets {
  private Sockets() {}

  /** Loads the native library and the buffers' classes. */
  public static void preload() {
    Epoll.isAvailable();
    new Batch(1, 1).release();
  }

  /** An event loop on a daemon thread of its own, which starts with its first task. */
  public static EventLoop newLoop(String name) {
    return newLoop(name, Epoll.isAvailable());
  }

  public static EventLoop newLoop(String name, boolean epoll) {
    return new SingleThreadIoEventLoop(
        null,
        DaemonThreads.factory(name, FastThreadLocalThread::new),
        epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
  }

  public static boolean isEpoll(EventLoop loop) {
    return loop instanceof IoEventLoop io && io.isIoType(EpollIoHandler.class);
  }

  public static SocketChannel tcp(EventLoop loop) {
    return isEpoll(loop) ? new EpollSocketChannel() : new NioSocketChannel();
  }

  public static DatagramChannel udp(EventLoop loop) {
    return isEpoll(loop) ? new EpollDatagramChannel() : new NioDatagramChannel();
  }
}
