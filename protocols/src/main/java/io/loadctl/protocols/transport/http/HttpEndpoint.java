package io.loadctl.protocols.transport.http;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.Quotes;
import io.loadctl.protocols.transport.request.RequestSettings;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the requests to one target look like. It holds secrets, so it has no toString. */
public final class HttpEndpoint {

  private final HttpDialect dialect;
  private final RequestSettings settings;
  private final Compression compression;
  private final HttpHeaders headers = new DefaultHttpHeaders();
  private final Quotes quotes;
  private final String path;

  public HttpEndpoint(
      Target target,
      StreamSpec stream,
      Function<String, @Nullable String> environment,
      HttpDialect dialect)
      throws IOException {

    this.dialect = dialect;
    Batching usual = dialect.batching(target.protocol().batching().orElseThrow());
    settings = RequestSettings.of(stream.getWire(), usual, dialect.failurePolicy());
    compression = Compression.load(settings.compression());
    RequestHeaders own = new RequestHeaders(target, stream.getWire(), environment);
    quotes = own.quotes();
    path = dialect.requestPath(UrlSecrets.requestPath(target, environment));
    HttpHeaders given = own.given();
    headers.set("Host", host(target)).set("User-Agent", "loadctl");
    headers.set("Content-Type", dialect.contentType());
    if (compression != Compression.NONE) {
      headers.set("Content-Encoding", compression.label());
    }
    given.names().forEach(headers::remove);
    dialect.adjust(headers.add(given));
  }

  HttpDialect dialect() {
    return dialect;
  }

  RequestSettings settings() {
    return settings;
  }

  Compression compression() {
    return compression;
  }

  public FullHttpRequest request(ByteBuf body) {
    return new DefaultFullHttpRequest(
        HttpVersion.HTTP_1_1,
        HttpMethod.POST,
        path,
        body,
        headers.copy().setInt("Content-Length", body.readableBytes()),
        EmptyHttpHeaders.INSTANCE);
  }

  HttpReply reply(HttpResponse head) {

    return new HttpReply(head.status().code(), head.headers(), quotes);
  }

  private static String host(Target target) {
    String authority = target.authority();
    boolean usualPort = target.port() == (target.scheme().usesTls() ? 443 : 80);
    return usualPort ? authority.substring(0, authority.lastIndexOf(':')) : authority;
  }
}
