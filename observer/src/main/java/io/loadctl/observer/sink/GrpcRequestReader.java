package io.loadctl.observer.sink;

import com.google.rpc.Status;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.GrpcStatuses;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.DefaultHttp2WindowUpdateFrame;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2FrameStream;
import io.netty.handler.codec.http2.Http2FrameStreamEvent;
import io.netty.handler.codec.http2.Http2FrameStreamException;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.Http2StreamFrame;
import io.netty.util.ReferenceCountUtil;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/**
 * Serves one gRPC method on one HTTP/2 connection. It uses Netty's codec and not grpc-java's
 * server, so that it shares the sink's threads, budget and faults.
 */
final class GrpcRequestReader extends ChannelInboundHandlerAdapter {

  private static final int MAX_CALLS = 256;
  private static final int WINDOW_BYTES = 4 << 20;

  private final SinkContext sink;
  private final Reception.GrpcCalls method;
  private final ReadBuffer readBuffer;
  private final Map<Http2FrameStream, GrpcCall> calls = new HashMap<>();
  private boolean broken;

  private GrpcRequestReader(Reception.GrpcCalls method, SinkContext sink, ReadBuffer readBuffer) {
    this.method = method;
    this.sink = sink;
    this.readBuffer = readBuffer;
  }

  static void addTo(Channel channel, Reception.GrpcCalls method, SinkContext sink) {
    Http2Settings settings =
        Http2Settings.defaultSettings()
            .maxConcurrentStreams(MAX_CALLS)
            .initialWindowSize(WINDOW_BYTES);
    channel
        .pipeline()
        .addLast(
            Http2FrameCodecBuilder.forServer()
                .initialSettings(settings)
                .gracefulShutdownTimeoutMillis(0)
                .build())
        .addLast(new GrpcRequestReader(method, sink, sink.readBuffer(channel)));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object frame) {
    try {
      if (frame instanceof Http2HeadersFrame headers) {
        onHeaders(context, headers);
      } else if (frame instanceof Http2DataFrame data) {
        onData(context, data);
      }
    } finally {
      ReferenceCountUtil.release(frame);
    }
  }

  private void onHeaders(ChannelHandlerContext context, Http2HeadersFrame frame) {
    if (!calls.containsKey(frame.stream())) {
      if (!method.path().equals(String.valueOf(frame.headers().path()))) {
        refuse(
            context,
            frame.stream(),
            RequestRefusal.of(404, "only " + method.served() + " are served"));
        return;
      }
      String encoding = frame.headers().get("grpc-encoding", "").toString();
      calls.put(frame.stream(), new GrpcCall(sink.budget.forOneRequest(), encoding));
    }
    take(context, frame.stream(), Unpooled.EMPTY_BUFFER, frame.isEndStream());
  }

  private void onData(ChannelHandlerContext context, Http2DataFrame frame) {
    int bytes = frame.initialFlowControlledBytes();
    if (bytes > 0) {
      write(context, frame.stream(), new DefaultHttp2WindowUpdateFrame(bytes));
    }
    take(context, frame.stream(), frame.content(), frame.isEndStream());
  }

  private void take(
      ChannelHandlerContext context, Http2FrameStream stream, ByteBuf data, boolean last) {
    GrpcCall call = calls.get(stream);
    if (call == null) {
      return;
    }
    try {
      call.append(data);
      if (last) {
        finish(context, stream, call);
      }
    } catch (RequestRefusal refusal) {
      refuse(context, stream, refusal);
    }
  }

  private void finish(ChannelHandlerContext context, Http2FrameStream stream, GrpcCall call)
      throws RequestRefusal {
    int status = sink.fault.status();
    if (status != 0) {
      fail(context, stream, GrpcStatuses.of(status, Reception.FAULT_REASON));
      return;
    }
    call.deliver(method.reader(), readBuffer);
    forget(stream);
    ByteBuf emptyMessage = Unpooled.wrappedBuffer(new byte[GrpcCall.PREFIX_BYTES]);
    Http2Headers ok = new DefaultHttp2Headers().setInt("grpc-status", 0);
    write(context, stream, new DefaultHttp2HeadersFrame(responseHeaders()));
    write(context, stream, new DefaultHttp2DataFrame(emptyMessage));
    write(context, stream, new DefaultHttp2HeadersFrame(ok, true));
  }

  private void refuse(
      ChannelHandlerContext context, Http2FrameStream stream, RequestRefusal refusal) {
    sink.problems.requestRefused(refusal);
    fail(context, stream, GrpcStatuses.of(refusal.status(), refusal.reason()));
  }

  private void fail(ChannelHandlerContext context, Http2FrameStream stream, Status status) {
    forget(stream);
    Http2Headers trailers =
        responseHeaders()
            .setInt("grpc-status", status.getCode())
            .set("grpc-message", status.getMessage())
            .set(
                "grpc-status-details-bin",
                Base64.getEncoder().withoutPadding().encodeToString(status.toByteArray()));
    write(context, stream, new DefaultHttp2HeadersFrame(trailers, true));
  }

  private static Http2Headers responseHeaders() {
    return new DefaultHttp2Headers()
        .status("200")
        .set("content-type", "application/grpc")
        .set("grpc-accept-encoding", Decompression.ENCODINGS);
  }

  /** A write fails if the client has cancelled the call, which is its own affair. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private static void write(
      ChannelHandlerContext context, Http2FrameStream stream, Http2StreamFrame frame) {
    context.write(frame.stream(stream));
  }

  private void forget(Http2FrameStream stream) {
    GrpcCall call = calls.remove(stream);
    if (call != null) {
      call.close();
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.flush();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof Http2FrameStreamEvent change
        && change.stream().state() == Http2Stream.State.CLOSED) {
      forget(change.stream());
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    calls.values().forEach(GrpcCall::close);
    calls.clear();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof Http2FrameStreamException failure) {
      forget(failure.stream());
      write(context, failure.stream(), new DefaultHttp2ResetFrame(failure.error()));
      return;
    }
    if (!broken) {
      broken = true;
      sink.problems.connectionEnded(
          Http2CodecUtil.getEmbeddedHttp2Exception(cause) == null
              ? cause
              : RequestRefusal.malformed("it does not speak gRPC; for HTTP/1, use otlp+http://"));
    }
    context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
