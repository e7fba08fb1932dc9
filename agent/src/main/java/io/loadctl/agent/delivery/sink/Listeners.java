package io.loadctl.agent.delivery.sink;

import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.tls.ServerTls;
import io.loadctl.agent.tls.TlsFailures;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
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
import io.netty.util.concurrent.FastThreadLocalThread;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A sink's sockets and threads. */
final class Listeners implements AutoCloseable {
  private static final int BACKLOG = 4096;
  private static final int MAX_DATAGRAM = 1 << 16;
  private static final int DATAGRAMS_PER_READ = 16;
  private static final int UDP_BUFFER_BYTES = 32 << 20;
  private static final int SOL_SOCKET = 1;
  private static final int SO_RCVBUFFORCE = 33;

  private final Tallies tallies;
  private final boolean epoll = Epoll.isAvailable();
  private final EventLoopGroup loops;
  private final Map<EventLoop, ReadBuffer> readBuffers = new ConcurrentHashMap<>();
  private final AtomicLong refused = new AtomicLong();
  private volatile String lastRefusal = "";

  Listeners(Tallies tallies, int threads) {
    this.tallies = tallies;
    this.loops =
        new MultiThreadIoEventLoopGroup(
            threads,
            DaemonThreads.factory("sink", FastThreadLocalThread::new),
            epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
  }

  /** Returns the address with the port that it got. */
  Target listen(Place.Listener place) throws IOException {
    Target address = place.address();
    InetSocketAddress local = new InetSocketAddress(address.host(), address.port());
    if (local.isUnresolved()) {
      throw new IOException("cannot listen on " + address + ": unknown host");
    }
    ChannelFuture bound =
        address.scheme() == Scheme.UDP ? datagrams().bind(local) : streams(place).bind(local);
    if (!bound.awaitUninterruptibly().isSuccess()) {
      String reason = String.valueOf(bound.cause().getMessage()).replaceFirst(".*: ", "");
      throw new IOException("cannot listen on " + address + ": " + reason.toLowerCase(Locale.ROOT));
    }
    if (address.scheme() == Scheme.UDP && epoll) {
      forceLargeBuffer(bound.channel());
    }
    int port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    return new Target(address.scheme(), address.host(), port, "");
  }

  private ServerBootstrap streams(Place.Listener place) {
    Scheme scheme = place.address().scheme();
    ServerTls tls = scheme.usesTls() ? tls(place) : null;
    boolean relp = scheme == Scheme.RELP || scheme == Scheme.RELP_TLS;
    return new ServerBootstrap()
        .group(loops)
        .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
        .option(ChannelOption.SO_BACKLOG, BACKLOG)
        .option(ChannelOption.SO_REUSEADDR, true)
        .childOption(ChannelOption.SO_KEEPALIVE, true)
        .childOption(
            ChannelOption.RECVBUF_ALLOCATOR,
            new AdaptiveRecvByteBufAllocator(4096, 16_384, ReadBuffer.READ_BYTES))
        .childHandler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel channel) {
                channel.pipeline().addLast(new ProxyHeaderDecoder());
                if (tls != null) {
                  channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                }
                Decoder decoder = relp ? new RelpDecoder() : new FrameDecoder();
                channel
                    .pipeline()
                    .addLast(new StreamReader(desk(channel), decoder, Listeners.this::trouble));
              }
            });
  }

  private static ServerTls tls(Place.Listener place) {
    Path cert = file(place, "cert");
    if (cert == null) {
      throw new BadInputException(
          place.address() + " needs a certificate to show: add ?cert=FILE&key=FILE to it");
    }
    return ServerTls.of(cert, file(place, "key"), file(place, "ca"));
  }

  private static @Nullable Path file(Place.Listener place, String name) {
    String path = place.tlsFiles().get(name);
    return path == null ? null : Path.of(path);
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
                    .maxMessagesPerRead(DATAGRAMS_PER_READ))
            .handler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channel
                        .pipeline()
                        .addLast(new DatagramReader(desk(channel), Listeners.this::trouble));
                  }
                });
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

  private ReadBuffer desk(Channel channel) {
    return readBuffers.computeIfAbsent(
        channel.eventLoop(), loop -> new ReadBuffer(tallies.intake()));
  }

  /** A reset is the peer's own affair; a failed handshake or a broken frame is worth telling. */
  private void trouble(Throwable cause) {
    Optional<String> reason = TlsFailures.explain(cause);
    if (reason.isPresent()
        || cause instanceof ProtocolException
        || !(cause instanceof IOException)) {
      lastRefusal = reason.orElse(String.valueOf(cause.getMessage()));
      refused.incrementAndGet();
    }
  }

  long refused() {
    return refused.get();
  }

  String lastRefusal() {
    return lastRefusal;
  }

  @Override
  public void close() {
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
