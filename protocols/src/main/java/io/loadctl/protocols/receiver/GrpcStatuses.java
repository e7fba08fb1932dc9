package io.loadctl.protocols.receiver;

import com.google.protobuf.Any;
import com.google.protobuf.Duration;
import com.google.rpc.Code;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;

/** Says an HTTP status in gRPC's terms, so that an OTLP client retries the same ones in both. */
public final class GrpcStatuses {
  private GrpcStatuses() {}

  public static Status of(int httpStatus, String reason) {
    Status.Builder status =
        Status.newBuilder().setCode(code(httpStatus).getNumber()).setMessage(reason);
    if (httpStatus == 429) {
      // Without it, RESOURCE_EXHAUSTED means that the request is too large, and is final.
      Duration delay = Duration.newBuilder().setSeconds(IngestApi.RETRY_AFTER_SECONDS).build();
      status.addDetails(Any.pack(RetryInfo.newBuilder().setRetryDelay(delay).build()));
    }
    return status.build();
  }

  private static Code code(int httpStatus) {
    return switch (httpStatus) {
      case 400 -> Code.INVALID_ARGUMENT;
      case 401 -> Code.UNAUTHENTICATED;
      case 403 -> Code.PERMISSION_DENIED;
      case 404, 405, 415, 501 -> Code.UNIMPLEMENTED;
      case 413, 429 -> Code.RESOURCE_EXHAUSTED;
      case 500 -> Code.INTERNAL;
      case 502, 503, 504 -> Code.UNAVAILABLE;
      default -> Code.UNKNOWN;
    };
  }
}
