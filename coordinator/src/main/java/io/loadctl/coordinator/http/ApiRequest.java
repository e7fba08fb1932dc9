package io.loadctl.coordinator.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.runtime.http.HttpCall;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.targets.QueryString;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request that has found its route.
 *
 * @param name the segment of the path that names a run, a schedule or a file; else empty
 * @param grpc where a fleet's coordinator serves gRPC; null in the embedded cluster
 */
record ApiRequest(HttpCall call, String name, @Nullable InetSocketAddress grpc) {
  private static final ObjectMapper STRICT =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  /** The query's parameters. An unknown one is refused: a mistyped dry_run must start nothing. */
  Map<String, String> query(String... known) {
    Map<String, String> values = new HashMap<>();
    QueryString.parse(call.query())
        .forEach(
            (key, value) ->
                values.put(URLDecoder.decode(key, UTF_8), URLDecoder.decode(value, UTF_8)));
    for (String key : values.keySet()) {
      if (!List.of(known).contains(key)) {
        throw new HttpStatusException(400, Suggestions.unknown("parameter", key, List.of(known)));
      }
    }
    return values;
  }

  /** The query's one parameter, which is true or false. */
  boolean truth(String parameter, boolean usual) {
    String word = query(parameter).getOrDefault(parameter, String.valueOf(usual));
    if (!List.of("true", "false").contains(word)) {
      throw new HttpStatusException(400, parameter + ": write true or false");
    }
    return word.equals("true");
  }

  /** What this caller would give as {@code --coordinator}; empty in the embedded cluster. */
  String coordinator() {
    if (grpc == null) {
      return "";
    }
    String host = call.headers().getOrDefault("Host", "localhost").replaceFirst(":\\d+$", "");
    return grpc.getAddress().isAnyLocalAddress()
        ? host + ":" + grpc.getPort()
        : HostPort.of(grpc).toString();
  }

  /** The report of the run that the path names. */
  RunReport report(Runs runs) {
    return runs.report(name).toBuilder().setCoordinator(coordinator()).build();
  }

  ObjectNode body() throws IOException {
    String type = call.headers().get("Content-Type");
    if (type == null || !type.toLowerCase(Locale.ROOT).startsWith(ApiResponse.JSON)) {
      throw new HttpStatusException(
          415, "send the body with the header Content-Type: application/json");
    }
    byte[] bytes = call.body();
    if (bytes == null) {
      throw new HttpStatusException(413, "the body is larger than the limit of 256 KiB");
    }
    try {
      JsonNode json = STRICT.readTree(bytes);
      if (json instanceof ObjectNode object) {
        return object;
      }
      throw new HttpStatusException(400, "the body must be a JSON object");
    } catch (IOException e) {
      String why =
          e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage();
      throw new HttpStatusException(400, "the body is not JSON: " + why);
    }
  }

  /** For {@code started_by}. A token names no person, so this is the caller's address. */
  String caller() {
    return "http from " + call.caller().getHostAddress();
  }
}
