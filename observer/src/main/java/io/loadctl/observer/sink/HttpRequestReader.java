package io.loadctl.observer.sink;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.IngestApi.Answer;
import io.loadctl.protocols.receiver.IngestApi.Request;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Reads the requests of one HTTP/1 connection, and has an {@link IngestApi} answer them. */
final class HttpRequestReader extends SimpleChannelInboundHandler<HttpObject> {
  private static final int MAX_HEADER_BYTES = 16 << 10;

  /** A close with unread data is a reset, which would keep the client from seeing the refusal. */
  private static final int LINGER_SECONDS = 5;

  private final SinkContext sink;
  private final ReadBuffer readBuffer;
  private final IngestApi api;
  private final BoundedBytes body;
  private Request request = new Request("", "", "", "");
  private boolean keepAlive;

  /** The last answer has been given, and what still comes is discarded. */
  private boolean closing;

  private HttpRequestReader(SinkContext sink, ReadBuffer readBuffer, IngestApi api) {
    super(HttpObject.class);
    this.sink = sink;
    this.readBuffer = readBuffer;
    this.api = api;
    this.body = new BoundedBytes(sink.budget.forOneRequest());
  }

  static void addTo(Channel channel, IngestApi api, SinkContext sink) {
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxHeaderSize(MAX_HEADER_BYTES)
            .setMaxChunkSize(Decoder.READ_BYTES);

    channel
        .pipeline()
        .addLast(new HttpServerCodec(limits))
        .addLast(new HttpRequestReader(sink, sink.readBuffer(channel), api));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (closing || part.decoderResult().cause() instanceof PrematureChannelClosureException) {
      return;
    }
    try {
      if (part.decoderResult().isFailure()) {
        throw RequestRefusal.malformed("it is not valid HTTP/1.1, or its headers are too long");
      }
      if (part instanceof HttpRequest head) {
        begin(context, head);
      }
      if (part instanceof HttpContent content) {
        ByteBuf bytes = content.content();
        int at = body.extend(bytes.readableBytes());
        bytes.readBytes(body.array(), at, bytes.readableBytes());
      }
      if (part instanceof LastHttpContent) {
        finish(context);
      }
    } catch (RequestRefusal refusal) {
      refuseEarly(context, refusal);
    }
  }

  private void begin(ChannelHandlerContext context, HttpRequest head) throws RequestRefusal {
    String encoding = firstWord(head.headers().get(HttpHeaderNames.CONTENT_ENCODING, ""));
    request =
        new Request(
            head.method().name(),
            new QueryStringDecoder(head.uri()).rawPath(),
            firstWord(head.headers().get(HttpHeaderNames.CONTENT_TYPE, "")),
            encoding.equals("identity") ? "" : encoding);
    keepAlive = HttpUtil.isKeepAlive(head);
    if (HttpUtil.getContentLength(head, 0L) > RequestRefusal.MAX_BODY_BYTES) {
      throw RequestRefusal.tooLarge();
    }
    if (HttpUtil.is100ContinueExpected(head)) {
      context
          .writeAndFlush(
              new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE))
          .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
  }

  private static String firstWord(String header) {
    return header.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
  }

  private void finish(ChannelHandlerContext context) {
    int status = sink.fault.status();
    Answer answer = status == 0 ? take() : api.refuse(request, status, Reception.FAULT_REASON);
    body.close();
    closing = !keepAlive;
    write(context, answer)
        .addListener(
            closing ? ChannelFutureListener.CLOSE : ChannelFutureListener.CLOSE_ON_FAILURE);
  }

  private Answer take() {
    try (PendingRecords records = new PendingRecords(body.budget());
        BoundedBytes plain = new BoundedBytes(body.budget())) {
      boolean compressed = !request.encoding().isEmpty() && body.size() > 0;
      if (compressed) {
        Decompression.decode(request.encoding(), body.array(), 0, body.size(), plain);
      }
      Answer answer = api.take(request, compressed ? plain : body, records);
      readBuffer.deliver(records, body.size());
      if (!answer.problem().isEmpty()) {
        sink.problems.requestRefused(RequestRefusal.malformed(answer.problem()));
      }
      return answer;
    } catch (RequestRefusal refusal) {
      return refuse(refusal);
    }
  }

  private Answer refuse(RequestRefusal refusal) {
    sink.problems.requestRefused(refusal);
    return api.refuse(request, refusal.status(), refusal.reason());
  }

  /** Answers before the body has come, after which the connection cannot be used again. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing does not throw.
  private void refuseEarly(ChannelHandlerContext context, RequestRefusal refusal) {
    body.close();
    closing = true;
    write(context, refuse(refusal)).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    Runnable close = () -> context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    context.executor().schedule(close, LINGER_SECONDS, TimeUnit.SECONDS);
  }

  private ChannelFuture write(ChannelHandlerContext context, Answer answer) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(answer.status()),
            Unpooled.wrappedBuffer(answer.body()));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, answer.contentType())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, answer.body().length)
        .set(HttpHeaderNames.CONNECTION, closing ? "close" : "keep-alive");
    api.headers().forEach(response.headers()::set);
    if (answer.status() == 429 || answer.status() == 503) {
      response.headers().setInt(HttpHeaderNames.RETRY_AFTER, IngestApi.RETRY_AFTER_SECONDS);
    }
    return context.writeAndFlush(response);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    body.close();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!closing) {
      closing = true;
      sink.problems.connectionEnded(cause);
    }
    context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
