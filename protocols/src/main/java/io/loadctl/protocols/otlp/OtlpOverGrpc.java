package io.loadctl.protocols.otlp;

import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.http.RequestHeaders;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.Quotes;
import io.loadctl.protocols.transport.request.RequestSettings;
import io.loadctl.protocols.transport.request.RequestTransport;
import io.loadctl.traffic.targets.Target;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.HttpConversionUtil;
import java.io.IOException;

/**
 * OTLP/gRPC, on Netty's HTTP/2 codec: grpc-java's own Netty is shaded, and so cannot run on the
 * sender threads.
 */
final class OtlpOverGrpc {
  static final String METHOD = "/opentelemetry.proto.collector.logs.v1.LogsService/Export";

  private OtlpOverGrpc() {}

  static Transport open(TransportContext context) throws IOException {
    RequestSettings settings =
        RequestSettings.of(context.stream().getWire(), context.target().protocol());
    Compression compression = Compression.load(settings.compression());
    RequestHeaders own =
        new RequestHeaders(context.target(), context.stream().getWire(), System::getenv);
    Http2Headers headers = headers(context.target(), own.given(), compression);
    Quotes quotes = own.quotes();
    return new RequestTransport(
        context,
        settings,
        OtlpEnvelope.FACTORY,
        (tunnel, number, listener) ->
            new GrpcSocket(tunnel, headers, compression, quotes, listener));
  }

  private static Http2Headers headers(Target target, HttpHeaders given, Compression compression) {
    Http2Headers headers =
        new DefaultHttp2Headers()
            .method("POST")
            .scheme(target.scheme().usesTls() ? "https" : "http")
            .path(METHOD)
            .authority(given.get("Host", target.authority()));
    headers.set("content-type", "application/grpc").set("te", "trailers");
    headers.set("user-agent", "loadctl");
    if (compression != Compression.NONE) {
      headers.set("grpc-encoding", compression.label());
    }
    Http2Headers metadata = new DefaultHttp2Headers();
    HttpConversionUtil.toHttp2Headers(given, metadata);
    return headers.setAll(metadata);
  }
}
