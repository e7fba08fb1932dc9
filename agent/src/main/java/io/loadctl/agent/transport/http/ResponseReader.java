package io.loadctl.agent.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Turns one response into verdicts. A message that should be tried again is left without one. */
final class ResponseReader {
  private static final long MAX_RETRY_AFTER_MILLIS = 10_000;

  private final PendingRequest pending;
  private final HttpResponse head;
  private final boolean mayRetry;
  private final @Nullable BulkResponse bulk;

  ResponseReader(PendingRequest pending, HttpResponse head, boolean isBulk, boolean mayRetry) {
    this.pending = pending;
    this.head = head;
    this.mayRetry = mayRetry;
    bulk = isBulk && isSuccess(head.status().code()) ? new BulkResponse(this::item) : null;
  }

  void read(ByteBuf content) {
    if (bulk != null) {
      content.forEachByte(bulk);
    }
  }

  void end() {
    int status = head.status().code();
    if (bulk != null) {
      pending.decideFrom(
          bulk.items(),
          bulk.hasNoErrors()
              ? PendingRequest.ACCEPTED
              : "its bulk response does not list the message");
    } else if (isSuccess(status)) {
      pending.decideFrom(0, PendingRequest.ACCEPTED);
    } else if (!isRetried(status)) {
      String hint = status == 401 ? "; see --http-auth-env" : "";
      pending.decideFrom(0, "it answered HTTP " + HttpResponseStatus.valueOf(status) + hint);
    }
  }

  /** The pause that a Retry-After header in seconds asks for, within reason. */
  OptionalLong retryAfterMillis() {
    String seconds = head.headers().get("Retry-After", "");
    return seconds.matches("\\d{1,9}")
        ? OptionalLong.of(Math.min(Long.parseLong(seconds) * 1000, MAX_RETRY_AFTER_MILLIS))
        : OptionalLong.empty();
  }

  private void item(int place, int status, String errorType) {
    if (isSuccess(status)) {
      pending.decide(place, PendingRequest.ACCEPTED);
    } else if (!isRetried(status)) {
      pending.decide(
          place, ("it refused the document with status " + status + " " + errorType).strip());
    }
  }

  /** Only these say that nothing was stored. After any other, a retry could be a duplicate. */
  private boolean isRetried(int status) {
    return mayRetry && (status == 429 || status == 503);
  }

  private static boolean isSuccess(int status) {
    return status / 100 == 2;
  }
}
