package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;

/** One server's HTTP API for taking logs. Any thread may call it. */
public interface IngestApi {
  /** How long a sender is asked to wait after a 429 or a 503. */
  int RETRY_AFTER_SECONDS = 1;

  /**
   * Reads a body that is no longer compressed. The records count unless it throws, also where the
   * answer is an error: some servers keep a part of what they refuse.
   */
  Answer take(Request request, BoundedBytes body, PendingRecords records) throws RequestRefusal;

  /** An error in this server's own form. The reason has no character that JSON must escape. */
  Answer refuse(Request request, int status, String reason);

  /** The headers that every answer has. */
  default Map<String, String> headers() {
    return Map.of();
  }

  /**
   * What a request's head says.
   *
   * @param path without the query
   * @param contentType in lower case and without parameters; empty if there is none
   * @param encoding the content encoding, in lower case; empty if there is none
   */
  record Request(String method, String path, String contentType, String encoding) {
    public boolean isJson() {
      return contentType.equals("application/json");
    }

    public boolean isRead() {
      return method.equals("GET") || method.equals("HEAD");
    }

    public void requirePost() throws RequestRefusal {
      if (!method.equals("POST")) {
        throw RequestRefusal.of(405, "the method must be POST");
      }
    }
  }

  /**
   * A response.
   *
   * @param problem why a part of the request was not taken; empty if all was
   */
  @SuppressWarnings("ArrayRecordComponent") // It is only written out, and never compared.
  record Answer(int status, String contentType, byte[] body, String problem) {
    public static Answer json(int status, String body) {
      return new Answer(status, "application/json", body.getBytes(UTF_8), "");
    }

    public static Answer text(int status, String body) {
      return new Answer(status, "text/plain; charset=utf-8", body.getBytes(UTF_8), "");
    }

    public Answer withProblem(String reason) {
      return new Answer(status, contentType, body, reason);
    }
  }
}
