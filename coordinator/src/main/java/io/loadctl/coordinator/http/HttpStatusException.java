package io.loadctl.coordinator.http;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;

/** A request that is answered with an error status and a sentence for people. */
final class HttpStatusException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;

  HttpStatusException(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static HttpStatusException of(StatusRuntimeException refused) {
    Status status = refused.getStatus();
    int code =
        switch (status.getCode()) {
          case INVALID_ARGUMENT -> 400;
          case NOT_FOUND -> 404;
          case FAILED_PRECONDITION, ALREADY_EXISTS, RESOURCE_EXHAUSTED -> 409;
          case UNAVAILABLE, DEADLINE_EXCEEDED -> 503;
          default -> 500;
        };
    String description = status.getDescription();
    return new HttpStatusException(
        code, description == null ? status.getCode().name() : description);
  }

  int status() {
    return status;
  }
}
