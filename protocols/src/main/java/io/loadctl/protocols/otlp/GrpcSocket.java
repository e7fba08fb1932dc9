package io.loadctl.protocols.otlp;

import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.ExchangeSocket;
import io.loadctl.protocols.transport.request.Quotes;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.http2.AbstractHttp2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionDecoder;
import io.netty.handler.codec.http2.Http2ConnectionEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One HTTP/2 connection, with a unary call on a stream of its own for each request. */
// A write fails with its stream or its socket, and either is reported.
@SuppressWarnings("FutureReturnValueIgnored")
final class GrpcSocket extends ExchangeSocket {
  /** A flag for compression and a length come before each message. */
  static final int PREFIX_BYTES = 5;

  /** Netty hands over only so much at a time. Its usual 64 KiB would cost many system calls. */
  private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(1 << 19, 1 << 20);

  /** Well before the last stream id, the socket is given up for a new one. */
  private static final int LAST_STREAM = 1 << 30;

  private record OpenCall(GrpcResponse response, Consumer<Answer> answer) {}

  private final Http2Headers headers;
  private final Compression compression;
  private final Quotes quotes;
  private final OtlpEncoder encoder = new OtlpEncoder();
  private final Map<Integer, OpenCall> calls = new HashMap<>();
  private final Http2ConnectionHandler http2 = new HandlerBuilder().create();
  private @Nullable ChannelHandlerContext context;
  private boolean tunnelReady;
  private boolean serverReady;

  GrpcSocket(
      Tunnel tunnel, Http2Headers headers, Compression compression, Quotes quotes, Listener to) {
    super(tunnel, to);
    this.headers = headers;
    this.compression = compression;
    this.quotes = quotes;
  }

  /** HTTP/2 begins to write when it is added, so it comes after the PROXY header and TLS. */
  @Override
  protected void connected() {
    super.connected();
    channel().config().setWriteBufferWaterMark(WATER_MARK);
    ChannelPipeline pipeline = channel().pipeline();
    context = pipeline.addBefore(pipeline.lastContext().name(), null, http2).context(http2);
    channel().flush();
  }

  @Override
  protected void tunnelOpened() {
    tunnelReady = true;
    if (serverReady) {
      opened();
    }
  }

  @Override
  public boolean canSend() {
    return super.canSend() && !isSpent() && http2.connection().local().canOpenStream();
  }

  @Override
  public void send(Records records, Consumer<Answer> answer) {
    ChannelHandlerContext own = Objects.requireNonNull(context);
    ByteBuf message = encoder.body(records, compression, PREFIX_BYTES, own.alloc());
    message.setBoolean(0, compression != Compression.NONE);
    message.setInt(1, message.readableBytes() - PREFIX_BYTES);
    int stream = http2.connection().local().incrementAndGetNextStreamId();
    calls.put(stream, new OpenCall(new GrpcResponse(quotes), answer));
    http2.encoder().writeHeaders(own, stream, headers, 0, false, own.newPromise());
    http2.encoder().writeData(own, stream, message, 0, true, own.newPromise());
    channel().flush();
  }

  private boolean isSpent() {
    Http2Connection connection = http2.connection();
    return connection.goAwayReceived() || connection.local().lastStreamCreated() > LAST_STREAM;
  }

  private void answer(int stream, Answer answer) {
    OpenCall call = calls.remove(stream);
    if (call != null) {
      call.answer().accept(answer);
    }
    // Later, when Netty has closed the stream, which counts against the server's limit until then.
    tasks().soon(this::proceed);
  }

  private void proceed() {
    if (isSpent() && calls.isEmpty()) {
      close();
    } else if (canSend()) {
      listener().writable();
    }
  }

  private final class HandlerBuilder
      extends AbstractHttp2ConnectionHandlerBuilder<Http2ConnectionHandler, HandlerBuilder> {
    Http2ConnectionHandler create() {
      return server(false)
          .initialSettings(Http2Settings.defaultSettings().pushEnabled(false))
          .gracefulShutdownTimeoutMillis(0)
          .frameListener(new FrameEvents())
          .build();
    }

    @Override
    protected Http2ConnectionHandler build(
        Http2ConnectionDecoder decoder, Http2ConnectionEncoder encoder, Http2Settings settings) {
      return new Http2ConnectionHandler(decoder, encoder, settings) {
        @Override
        protected void onConnectionError(
            ChannelHandlerContext own, boolean outbound, Throwable cause, Http2Exception error) {
          if (serverReady || outbound || ownFault(cause).isPresent()) {
            failBy(cause);
          } else {
            fail("it does not speak gRPC on this port; for OTLP/HTTP use otlp+http://");
          }
        }

        @Override
        protected void onStreamError(
            ChannelHandlerContext own,
            boolean outbound,
            Throwable cause,
            Http2Exception.StreamException error) {
          ownFault(cause).ifPresent(tasks()::failed);
          super.onStreamError(own, outbound, cause, error);
          if (!outbound) {
            answer(error.streamId(), ExportResponse.UNREADABLE);
          }
        }
      };
    }
  }

  private final class FrameEvents extends Http2FrameAdapter {
    @Override
    public void onSettingsRead(ChannelHandlerContext own, Http2Settings settings) {
      serverReady = true;
      if (tunnelReady) {
        opened();
      }
      proceed();
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext own,
        int stream,
        Http2Headers read,
        int dependency,
        short weight,
        boolean exclusive,
        int padding,
        boolean last) {
      take(stream, response -> response.add(read), last);
    }

    @Override
    public int onDataRead(
        ChannelHandlerContext own, int stream, ByteBuf data, int padding, boolean last) {
      int bytes = data.readableBytes() + padding;
      take(stream, response -> response.add(data), last);
      return bytes;
    }

    @Override
    public void onRstStreamRead(ChannelHandlerContext own, int stream, long code) {
      String problem = "it reset the call with " + errorName(code);
      answer(
          stream,
          code == Http2Error.REFUSED_STREAM.code()
              ? new Answer.Retry(problem, null, false)
              : new Answer.Unknown(problem));
    }

    /** The server promises that it has not looked at the streams after this one. */
    @Override
    public void onGoAwayRead(ChannelHandlerContext own, int lastStream, long code, ByteBuf debug) {
      String problem = "it ended the connection with " + errorName(code);
      for (int stream : List.copyOf(calls.keySet())) {
        if (stream > lastStream) {
          answer(stream, new Answer.Retry(problem, null, false));
        }
      }
      tasks().soon(GrpcSocket.this::proceed);
    }

    private void take(int stream, Consumer<GrpcResponse> part, boolean last) {
      OpenCall call = calls.get(stream);
      if (call != null) {
        part.accept(call.response());
        if (last) {
          answer(stream, call.response().judge());
        }
      }
    }

    private static String errorName(long code) {
      return Objects.toString(Http2Error.valueOf(code), "error " + code);
    }
  }
}
