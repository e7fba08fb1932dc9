package io.loadctl.agent.transport.http;

import io.loadctl.agent.transport.Batch;
import io.loadctl.agent.transport.ChannelConnection;
import io.loadctl.agent.transport.Problems;
import io.loadctl.agent.transport.tunnel.Tunnel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One socket of an {@link HttpConnection}, which carries one request at a time. */
// A write that fails closes the channel, which is reported.
@SuppressWarnings("FutureReturnValueIgnored")
final class HttpSocket extends ChannelConnection {
  private static final long RESPONSE_TIMEOUT_SECONDS = 60;

  private final Tunnel tunnel;
  private final HttpEndpoint endpoint;
  private final Consumer<ResponseReader> answered;
  private @Nullable PendingRequest pending;
  private @Nullable ResponseReader reply;
  private @Nullable Future<?> timeout;
  private boolean mayRetry;
  private boolean keepAlive = true;

  HttpSocket(
      Tunnel tunnel, HttpEndpoint endpoint, Listener listener, Consumer<ResponseReader> answered) {
    super(listener);
    this.tunnel = tunnel;
    this.endpoint = endpoint;
    this.answered = answered;
  }

  @Override
  protected void configure(ChannelPipeline pipeline) {
    pipeline.addLast(new HttpClientCodec());
    pipeline.channel().closeFuture().addListener(closed -> cancelTimeout());
  }

  @Override
  protected void connected() {
    tunnel.open(channel(), this::opened, this::fail);
  }

  @Override
  protected String describe(Throwable cause) {
    return tunnel.describe(cause);
  }

  /** Every message is answered by now, so there is no tail to wait for. */
  @Override
  protected void finish() {
    channel().close();
  }

  /** Whether it can take a request. */
  boolean isIdle() {
    return isOpen() && keepAlive && pending == null && channel().isActive();
  }

  boolean awaitsResponse() {
    return pending != null;
  }

  void request(PendingRequest messages, boolean retryAllowed) {
    pending = messages;
    mayRetry = retryAllowed;
    timeout =
        channel()
            .eventLoop()
            .schedule(
                () -> fail("it did not answer within " + RESPONSE_TIMEOUT_SECONDS + " s"),
                RESPONSE_TIMEOUT_SECONDS,
                TimeUnit.SECONDS);
    channel()
        .writeAndFlush(endpoint.request(messages.body(endpoint, channel().alloc())))
        .addListener(
            write -> {
              if (!write.isSuccess()) {
                fail(describe(write.cause()));
              }
            });
  }

  @Override
  protected void received(Object message) {
    if (pending == null) {
      // Such as the 408 with which some servers end an idle connection.
      fail(Problems.CLOSED);
    } else if (!(message instanceof HttpObject part)) {
      fail("its answer is not HTTP");
    } else if (part.decoderResult().isFailure()) {
      boolean cut = part.decoderResult().cause() instanceof PrematureChannelClosureException;
      fail(cut ? Problems.CLOSED : "its answer is not HTTP");
    } else {
      read(pending, part);
    }
  }

  private void read(PendingRequest messages, HttpObject part) {
    if (part instanceof HttpResponse head && head.status().code() >= 200) {
      keepAlive = HttpUtil.isKeepAlive(head);
      reply = new ResponseReader(messages, head, endpoint.isBulk(), mayRetry);
    }
    ResponseReader current = reply;
    if (current != null && part instanceof HttpContent content) {
      current.read(content.content());
      if (content instanceof LastHttpContent) {
        pending = null;
        reply = null;
        cancelTimeout();
        current.end();
        if (!keepAlive) {
          close();
        }
        answered.accept(current);
      }
    }
  }

  private void cancelTimeout() {
    if (timeout != null) {
      timeout.cancel(false);
    }
  }

  /** Batches go to the {@link HttpConnection}, which outlives its sockets. */
  @Override
  public int room() {
    return 0;
  }

  @Override
  public void send(Batch batch) {
    throw new IllegalStateException("there is no room");
  }
}
