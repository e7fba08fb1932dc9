package io.loadctl.agent.transport.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.targets.Target;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the requests to one target look like. It holds a secret, so it has no toString. */
final class HttpEndpoint {
  /** A spec must not be able to send any other variable, such as the agent's token, to a target. */
  private static final String AUTH_PREFIX = "LOADCTL_HTTP_";

  private static final int DEFAULT_BATCH = 1000;

  private final Target target;
  private final String contentType;
  private final @Nullable String authorization;
  private final byte[] action;
  private final int batch;

  HttpEndpoint(Target target, StreamSpec stream, Function<String, @Nullable String> environment)
      throws IOException {
    this.target = target;
    action = action(target.path().replaceFirst("/*(\\?.*)?$", "")).getBytes(US_ASCII);
    authorization = authorization(stream.getWire().getHttpAuthEnv(), environment);
    String format = stream.getContent().getFormat();
    boolean gelf = !isBulk() && format.equals("gelf");
    if (gelf) {
      contentType = "application/json";
    } else {
      contentType =
          isBulk() || format.equals("json") ? "application/x-ndjson" : "text/plain; charset=utf-8";
    }
    // Unless bulk receiving is on, Graylog accepts a batch and keeps only its first message.
    int asked = stream.getWire().getHttpBatch();
    batch = asked > 0 ? asked : gelf ? 1 : DEFAULT_BATCH;
  }

  /** The most messages in one request. */
  int batch() {
    return batch;
  }

  boolean isBulk() {
    return action.length > 0;
  }

  int actionBytes() {
    return action.length;
  }

  /** Appends what comes before each message in a request's body. */
  void writeAction(ByteBuf body) {
    body.writeBytes(action);
  }

  FullHttpRequest request(ByteBuf body) {
    FullHttpRequest request =
        new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, target.path(), body);
    String authority = target.authority();
    boolean usualPort = target.port() == target.scheme().defaultPort();
    request
        .headers()
        .set("Host", usualPort ? authority.substring(0, authority.lastIndexOf(':')) : authority)
        .set("User-Agent", "loadctl")
        .set("Content-Type", contentType)
        .setInt("Content-Length", body.readableBytes());
    if (authorization != null) {
      request.headers().set("Authorization", authorization);
    }
    return request;
  }

  /** A data stream takes only "create", which on an index does the same as "index". */
  private static String action(String path) {
    if (path.equals("/_bulk")) {
      return "{\"create\":{\"_index\":\"loadctl\"}}\n";
    }
    return path.endsWith("/_bulk") ? "{\"create\":{}}\n" : "";
  }

  private static @Nullable String authorization(
      String variable, Function<String, @Nullable String> environment) throws IOException {
    if (variable.isEmpty()) {
      return null;
    }
    if (!variable.startsWith(AUTH_PREFIX)) {
      throw new IOException("--http-auth-env must name a variable that begins with " + AUTH_PREFIX);
    }
    String value = environment.apply(variable);
    if (value == null || value.isBlank()) {
      throw new IOException(variable + " is not set where the agent runs");
    }
    if (!value.strip().matches("[ -~]+")) {
      throw new IOException(variable + " must hold one line of ASCII, such as \"Bearer TOKEN\"");
    }
    return value.strip();
  }
}
