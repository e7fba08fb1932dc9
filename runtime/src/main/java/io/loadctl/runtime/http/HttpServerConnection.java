package io.loadctl.runtime.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.runtime.process.DaemonThreads;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One client of a {@link SmallHttpServer}, a request at a time. Only the loop may call it. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends the connection.
final class HttpServerConnection extends SimpleChannelInboundHandler<HttpObject> {
  private static final long REQUEST_SECONDS = 30;
  private static final long RESPONSE_SECONDS = 120;

  private final Channel channel;
  private final Set<HttpServerConnection> waiting;
  private final Executor handlers;
  private final Function<HttpCall, HttpAnswer> handler;
  private ByteArrayOutputStream body = new ByteArrayOutputStream(0);
  private @Nullable HttpRequest head;
  private @Nullable Future<?> deadline;
  private boolean answering;

  /** Whatever else the client sends is thrown away, and the connection ends after this answer. */
  private boolean last;

  HttpServerConnection(
      Channel channel,
      Set<HttpServerConnection> waiting,
      Executor handlers,
      Function<HttpCall, HttpAnswer> handler) {
    this.channel = channel;
    this.waiting = waiting;
    this.handlers = handlers;
    this.handler = handler;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    waitForClient(REQUEST_SECONDS);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (answering || last) {
      last = true;
    } else if (part.decoderResult().isFailure()) {
      refuse("this is not an HTTP request, or its head is larger than 32 KiB");
    } else if (part instanceof HttpRequest request) {
      head = request;
      if (HttpUtil.getContentLength(request, 0L) > SmallHttpServer.MAX_BODY_BYTES) {
        dispatch(request, null);
      }
    } else if (part instanceof HttpContent content && head != null) {
      body.writeBytes(ByteBufUtil.getBytes(content.content()));
      if (body.size() > SmallHttpServer.MAX_BODY_BYTES) {
        dispatch(head, null);
      } else if (part instanceof LastHttpContent) {
        dispatch(head, body.toByteArray());
      }
    }
  }

  private void dispatch(HttpRequest request, byte @Nullable [] content) {
    body = new ByteArrayOutputStream(0);
    head = null;
    last = content == null || !HttpUtil.isKeepAlive(request);
    HttpCall call;
    try {
      call = toCall(request, content);
    } catch (URISyntaxException e) {
      refuse("the request's address is not a URL: " + e.getReason());
      return;
    }
    answering = true;
    stopWaiting();
    if (call.path().equals("/healthz")) {
      send(HttpAnswer.text(200, "ok"));
      return;
    }
    try {
      handlers.execute(
          DaemonThreads.guarded(
              () -> sendFromHandler(handler.apply(call)),
              thrown -> sendFromHandler(HttpAnswer.text(500, "an internal error; see the log"))));
    } catch (RejectedExecutionException e) {
      send(HttpAnswer.text(503, "too many requests are being answered; try again"));
    }
  }

  private HttpCall toCall(HttpRequest request, byte @Nullable [] content)
      throws URISyntaxException {
    URI uri = new URI(request.uri());
    Map<String, String> headers = new LinkedHashMap<>();
    request.headers().forEach(header -> headers.putIfAbsent(header.getKey(), header.getValue()));
    return new HttpCall(
        request.method().name(),
        Objects.requireNonNullElse(uri.getRawPath(), ""),
        Objects.requireNonNullElse(uri.getRawQuery(), ""),
        headers,
        content,
        ((InetSocketAddress) channel.remoteAddress()).getAddress(),
        channel.pipeline().get(SslHandler.class) != null);
  }

  private void refuse(String reason) {
    last = true;
    send(HttpAnswer.text(400, reason));
  }

  private void sendFromHandler(HttpAnswer answer) {
    if (channel.isOpen()) {
      channel.eventLoop().execute(DaemonThreads.guarded(() -> send(answer), thrown -> close()));
    }
  }

  private void send(HttpAnswer answer) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(answer.status()),
            Unpooled.wrappedBuffer(answer.body().getBytes(UTF_8)));
    answer.headers().forEach(response.headers()::set);
    HttpUtil.setContentLength(response, response.content().readableBytes());
    HttpUtil.setKeepAlive(response, !last);
    waitForClient(RESPONSE_SECONDS);
    channel.writeAndFlush(response).addListener(written -> sent());
  }

  private void sent() {
    answering = false;
    waitForClient(REQUEST_SECONDS);
    if (last) {
      // To close with input unread would reset the connection, and the answer could be lost.
      ((DuplexChannel) channel).shutdownOutput();
    }
  }

  private void waitForClient(long seconds) {
    stopWaiting();
    if (channel.isOpen()) {
      waiting.add(this);
      deadline = channel.eventLoop().schedule(this::close, seconds, TimeUnit.SECONDS);
    }
  }

  private void stopWaiting() {
    waiting.remove(this);
    if (deadline != null) {
      deadline.cancel(false);
    }
  }

  void close() {
    stopWaiting();
    channel.close();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    stopWaiting();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    close();
  }
}
