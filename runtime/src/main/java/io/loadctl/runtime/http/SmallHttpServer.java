package io.loadctl.runtime.http;

import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.wire.HostPort;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerExpectContinueHandler;
import io.netty.handler.ssl.OptionalSslHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;

/**
 * The server behind every {@code --http} port. One thread reads all requests without blocking, so
 * clients that send slowly hold no thread, and it answers {@code /healthz} itself, so a liveness
 * probe gets through whatever the others do.
 */
public final class SmallHttpServer implements AutoCloseable {
  public static final int MAX_BODY_BYTES = 256 * 1024;

  /** One more closes the connection that has kept the server waiting longest. */
  static final int MAX_CONNECTIONS = 256;

  /** One more is answered with 503. */
  static final int MAX_CALLS = 64;

  private static final int MAX_HEAD_BYTES = 32 * 1024;

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(1, DaemonThreads.factory("http"), NioIoHandler.newFactory());
  private final ExecutorService handlers =
      new ThreadPoolExecutor(
          0,
          MAX_CALLS,
          30,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          DaemonThreads.factory("http-call"));

  /** The connections that wait for their client, the longest wait first. Only for the loop. */
  private final Set<HttpServerConnection> waiting = new LinkedHashSet<>();

  private final Channel listener;

  private final @Nullable SslContext tls;

  /** Starts to serve. The handler may block; several threads call it. */
  public SmallHttpServer(InetSocketAddress address, Function<HttpCall, HttpAnswer> handler)
      throws IOException {
    this(address, null, handler);
  }

  /** With an identity it speaks both HTTPS and plain HTTP on the one port. */
  public SmallHttpServer(
      InetSocketAddress address,
      @Nullable KeyManager identity,
      Function<HttpCall, HttpAnswer> handler)
      throws IOException {
    tls =
        identity == null
            ? null
            : SslContextBuilder.forServer(identity).sslProvider(SslProvider.JDK).build();
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            // A pool would cost an agent megabytes for a few scrapes a minute.
            .childOption(ChannelOption.ALLOCATOR, new UnpooledByteBufAllocator(false))
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel, handler);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    listener = bound.channel();
    if (!bound.isSuccess()) {
      close();
      throw new IOException(
          "cannot serve HTTP on " + HostPort.of(address) + ": " + bound.cause().getMessage(),
          bound.cause());
    }
  }

  private void accept(Channel channel, Function<HttpCall, HttpAnswer> handler) {
    if (waiting.size() >= MAX_CONNECTIONS) {
      waiting.iterator().next().close();
    }
    if (tls != null) {
      channel.pipeline().addLast(new OptionalSslHandler(tls));
    }
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_HEAD_BYTES)
            .setMaxHeaderSize(MAX_HEAD_BYTES);
    channel
        .pipeline()
        .addLast(
            new HttpServerCodec(limits),
            new HttpServerExpectContinueHandler(),
            new HttpServerConnection(channel, waiting, handlers, handler));
  }

  public InetSocketAddress address() {
    return (InetSocketAddress) listener.localAddress();
  }

  @Override
  public void close() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    handlers.shutdownNow();
  }
}
