package io.loadctl.protocols.transport.http;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.request.Quotes;
import io.loadctl.traffic.targets.HeaderSetting;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.TargetCredentials;
import io.loadctl.traffic.targets.UrlSecrets;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The headers that a stream's flags ask for. It holds secrets, so it has no toString. */
public final class RequestHeaders {
  private final HttpHeaders headers = new DefaultHttpHeaders();
  private final Quotes quotes;

  public RequestHeaders(
      Target target, WireSpec wire, Function<String, @Nullable String> environment)
      throws IOException {
    List<String> secrets =
        new ArrayList<>(TargetCredentials.authorization(wire, environment).stream().toList());
    secrets.forEach(value -> headers.set("Authorization", value));
    for (HeaderSetting header :
        HeaderSetting.parseAll(
            "--http-header", wire.getHttpHeadersList(), TargetCredentials.HTTP_PREFIX)) {
      String value = header.value(environment);
      headers.add(header.name(), value);
      if (header.isSecret()) {
        secrets.add(value);
      }
    }
    wire.getHttpHeadersList()
        .forEach(header -> HeaderSetting.hiddenValue(header).ifPresent(secrets::add));
    // A server may repeat a value of the URL as it was sent, or decoded.
    secrets.addAll(UrlSecrets.in("http://" + UrlSecrets.requestPath(target, environment)));
    for (String variable : UrlSecrets.variables(target)) {
      secrets.add(Objects.requireNonNull(environment.apply(variable)).strip());
    }
    quotes = new Quotes(secrets);
  }

  /** A copy, which the caller may change. */
  public HttpHeaders given() {
    return headers.copy();
  }

  /** Quotes a server without these headers' secrets. */
  public Quotes quotes() {
    return quotes;
  }
}
