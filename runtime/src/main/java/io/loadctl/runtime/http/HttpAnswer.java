package io.loadctl.runtime.http;

import java.util.Map;

/** What a {@link SmallHttpServer} sends back. The server adds the length. */
public record HttpAnswer(int status, Map<String, String> headers, String body) {
  public static HttpAnswer text(int status, String line) {
    return new HttpAnswer(status, Map.of("Content-Type", "text/plain; charset=utf-8"), line + "\n");
  }
}
