package io.loadctl.observer.sink;

import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import io.netty.bootstrap.AbstractBootstrap;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;

/** A sink's sockets and threads. */
final class Listeners implements AutoCloseable {
  private static final int BACKLOG = 4096;
  private static final int MAX_DATAGRAM = 1 << 16;
  private static final int DATAGRAMS_PER_READ = 16;
  private static final int UDP_BUFFER_BYTES = 32 << 20;
  private static final int SOL_SOCKET = 1;
  private static final int SO_RCVBUFFORCE = 33;

  private final SinkContext sink;
  private final boolean epoll = Epoll.isAvailable();
  private final EventLoopGroup loops;
  private final List<Port> ports = new CopyOnWriteArrayList<>();

  /** Every connection and UDP socket. */
  private final Set<Channel> channels = ConcurrentHashMap.newKeySet();

  /** An address with the port that it got, which is kept when a fault closes its socket. */
  private static final class Port {
    final Target address;
    final AbstractBootstrap<?, ?> bootstrap;
    Channel socket;

    Port(Target address, AbstractBootstrap<?, ?> bootstrap, Channel socket) {
      this.address = address;
      this.bootstrap = bootstrap;
      this.socket = socket;
    }
  }

  @ChannelHandler.Sharable
  private final class AcceptFailures extends ChannelInboundHandlerAdapter {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      sink.problems.cannotAccept(cause);
      // Netty's own handler then pauses accepting for a second.
      context.fireExceptionCaught(cause);
    }
  }

  Listeners(SinkContext sink, int threads) {
    this.sink = sink;
    this.loops =
        new MultiThreadIoEventLoopGroup(
            threads,
            DaemonThreads.factory("sink", FastThreadLocalThread::new),
            epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
  }

  /** Returns the address with the port that it got. */
  Target listen(Place.Listener place) throws IOException {
    Target wanted = place.address();
    ChannelHandler handlers = initializer(SocketHandlers.handlers(place, sink));
    AbstractBootstrap<?, ?> bootstrap =
        wanted.protocol().has(Protocol.Trait.DATAGRAMS)
            ? datagrams().handler(handlers)
            : streams().handler(new AcceptFailures()).childHandler(handlers);
    Channel socket = bind(wanted, bootstrap);
    int port = ((InetSocketAddress) socket.localAddress()).getPort();
    Target address = new Target(wanted.scheme(), wanted.host(), port, wanted.path());
    ports.add(new Port(address, bootstrap, socket));
    return address;
  }

  private Channel bind(Target address, AbstractBootstrap<?, ?> bootstrap) throws IOException {
    InetSocketAddress local = new InetSocketAddress(address.host(), address.port());
    if (local.isUnresolved()) {
      throw new IOException("cannot listen on " + address + ": unknown host");
    }
    ChannelFuture bound = bootstrap.bind(local);
    if (!bound.awaitUninterruptibly().isSuccess()) {
      String reason = String.valueOf(bound.cause().getMessage()).replaceFirst(".*: ", "");
      throw new IOException("cannot listen on " + address + ": " + reason.toLowerCase(Locale.ROOT));
    }
    if (address.protocol().has(Protocol.Trait.DATAGRAMS) && epoll) {
      forceLargeBuffer(bound.channel());
    }
    return bound.channel();
  }

  /** Closes the listening sockets, so that the system refuses senders. */
  synchronized void closePorts() {
    ports.forEach(port -> port.socket.close().awaitUninterruptibly());
  }

  /** Opens those that are closed. If another program has taken one, the rest are still opened. */
  synchronized void reopenPorts() throws IOException {
    IOException failure = null;
    for (Port port : ports) {
      try {
        port.socket = port.socket.isOpen() ? port.socket : bind(port.address, port.bootstrap);
      } catch (IOException taken) {
        failure = taken;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  void announceFaultChange() {
    channels.forEach(
        channel -> channel.pipeline().fireUserEventTriggered(ConnectionGate.FAULT_CHANGED));
  }

  /** False once a thread has ended, since its sockets are then read no more. */
  boolean isRunning() {
    return StreamSupport.stream(loops.spliterator(), false)
        .noneMatch(EventExecutor::isShuttingDown);
  }

  private ChannelHandler initializer(Consumer<Channel> handlers) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        handlers.accept(channel);
        channels.add(channel);
        channel.closeFuture().addListener(closed -> channels.remove(channel));
      }

      @Override
      public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        sink.problems.failed(cause);
        context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
      }
    };
  }

  private ServerBootstrap streams() {
    return new ServerBootstrap()
        .group(loops)
        .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
        .option(ChannelOption.SO_BACKLOG, BACKLOG)
        .option(ChannelOption.SO_REUSEADDR, true)
        .childOption(ChannelOption.SO_KEEPALIVE, true)
        .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
        .childOption(
            ChannelOption.RECVBUF_ALLOCATOR,
            new AdaptiveRecvByteBufAllocator(4096, 16_384, Decoder.READ_BYTES));
  }

  private Bootstrap datagrams() {
    Bootstrap bootstrap =
        new Bootstrap()
            .group(loops)
            .channel(epoll ? EpollDatagramChannel.class : NioDatagramChannel.class)
            .option(ChannelOption.SO_RCVBUF, UDP_BUFFER_BYTES)
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new FixedRecvByteBufAllocator(MAX_DATAGRAM * (epoll ? DATAGRAMS_PER_READ : 1))
                    .maxMessagesPerRead(DATAGRAMS_PER_READ));
    return epoll
        ? bootstrap.option(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, MAX_DATAGRAM)
        : bootstrap;
  }

  private static void forceLargeBuffer(Channel channel) {
    try {
      channel
          .config()
          .setOption(
              new IntegerUnixChannelOption("SO_RCVBUFFORCE", SOL_SOCKET, SO_RCVBUFFORCE),
              UDP_BUFFER_BYTES);
    } catch (RuntimeException notPrivileged) {
      // Then net.core.rmem_max is the limit, and what overflows it is reported as dropped.
    }
  }

  @Override
  public void close() {
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
