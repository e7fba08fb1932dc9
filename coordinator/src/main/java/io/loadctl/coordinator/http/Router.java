package io.loadctl.coordinator.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.runtime.http.HttpCall;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The table of routes. In a path, {@code *} stands for one segment: the request's name. */
final class Router {
  private final Map<String, Map<String, Handler>> byPathAndMethod = new LinkedHashMap<>();

  private final @Nullable InetSocketAddress grpc;

  Router(@Nullable InetSocketAddress grpc) {
    this.grpc = grpc;
  }

  interface Handler {
    ApiResponse answer(ApiRequest request) throws IOException;
  }

  Router on(String method, String path, Handler handler) {
    byPathAndMethod.computeIfAbsent(path, unused -> new LinkedHashMap<>()).put(method, handler);
    return this;
  }

  ApiResponse answer(HttpCall call) throws IOException {
    Match match = find(call.path());
    Handler handler = match.byMethod.get(call.method().equals("HEAD") ? "GET" : call.method());
    if (handler == null) {
      throw new HttpStatusException(
          405, "use " + String.join(" or ", match.byMethod.keySet()) + " here");
    }
    return handler.answer(new ApiRequest(call, match.name, grpc));
  }

  /** The methods that a path takes. */
  Set<String> methods(String rawPath) {
    return find(rawPath).byMethod.keySet();
  }

  private record Match(Map<String, Handler> byMethod, String name) {}

  private Match find(String rawPath) {
    String[] given = rawPath.split("/", -1);
    for (Map.Entry<String, Map<String, Handler>> route : byPathAndMethod.entrySet()) {
      String[] wanted = route.getKey().split("/", -1);
      boolean matches = wanted.length == given.length;
      String name = "";
      for (int i = 0; matches && i < wanted.length; i++) {
        if (wanted[i].equals("*") && !given[i].isEmpty()) {
          name = URLDecoder.decode(given[i].replace("+", "%2B"), UTF_8);
        } else {
          matches = wanted[i].equals(given[i]);
        }
      }
      if (matches) {
        return new Match(route.getValue(), name);
      }
    }
    throw new HttpStatusException(404, "there is nothing at " + rawPath);
  }
}
