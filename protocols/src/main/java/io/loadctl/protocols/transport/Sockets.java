package io.loadctl.protocols.transport;

import io.loadctl.runtime.process.DaemonThreads;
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
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** Netty's native epoll where it loads, and NIO elsewhere. */
public final class Sockets {
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private Sockets() {}

  /** Why there are no native sockets, and what to do about it. Call it only if there are none. */
  public static String whyNotNative() {
    if (!hasNativeLibrary()) {
      return "native sockets need Linux on x86-64 or ARM64";
    }
    String folder =
        System.getProperty("io.netty.native.workdir", System.getProperty("java.io.tmpdir"));
    return "the library for native sockets cannot be unpacked and run in "
        + folder
        + "; set LOADCTL_DATA_DIR to a writable folder that is not mounted noexec";
  }

  private static boolean hasNativeLibrary() {
    return System.getProperty("os.name").equals("Linux")
        && Set.of("amd64", "aarch64").contains(System.getProperty("os.arch"));
  }

  /** Loads the native library and the buffers' classes. */
  public static void preload() {
    Epoll.isAvailable();
    new Batch(1, 1).release();
  }

  /** An event loop on a daemon thread of its own, which starts with its first task. */
  public static EventLoop newLoop(String name) {
    if (!Epoll.isAvailable()
        && hasNativeLibrary()
        && !Boolean.getBoolean("io.netty.transport.noNative")
        && !WARNED.getAndSet(true)) {
      LoggerFactory.getLogger(Sockets.class)
          .warn("using Java's slower sockets: {}", whyNotNative());
    }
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
