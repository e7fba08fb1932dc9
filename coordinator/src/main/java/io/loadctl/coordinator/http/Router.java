package io.loadctl.coordinator.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.LinkedHashMap;
import java.util.Map;

/** The table of routes. In a path, {@code *} stands for one segment: the request's name. */
final class Router {
  private final Map<String, Map<String, Handler>> byPathAndMethod = new LinkedHashMap<>();

  interface Handler {
    ApiResponse answer(ApiRequest request) throws IOException;
  }

  Router on(String method, String path, Handler handler) {
    byPathAndMethod.computeIfAbsent(path, unused -> new LinkedHashMap<>()).put(method, handler);
    return this;
  }

  ApiResponse answer(HttpExchange exchange, String rawPath) throws IOException {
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
        return handler(exchange, route.getValue()).answer(new ApiRequest(exchange, name));
      }
    }
    throw new HttpStatusException(404, "there is nothing at " + rawPath);
  }

  private static Handler handler(HttpExchange exchange, Map<String, Handler> byMethod) {
    String method = exchange.getRequestMethod();
    Handler handler = byMethod.get(method.equals("HEAD") ? "GET" : method);
    if (handler == null) {
      exchange.getResponseHeaders().set("Allow", String.join(", ", byMethod.keySet()));
      throw new HttpStatusException(405, "use " + String.join(" or ", byMethod.keySet()) + " here");
    }
    return handler;
  }
}
