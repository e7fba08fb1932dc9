package io.loadctl.protocols.otlp;

import com.google.rpc.Status;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.GrpcStatuses;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;

/** OTLP over HTTP. The answer has the encoding of the request. */
record OtlpApi(String path) implements IngestApi {
  private static final String PROTOBUF = "application/x-protobuf";

  @Override
  public Answer take(Request request, BoundedBytes body, PendingRecords records)
      throws RequestRefusal {
    if (!request.path().equals(path) && !request.path().endsWith("/v1/logs")) {
      throw RequestRefusal.of(404, "the path must end with /v1/logs");
    }
    request.requirePost();
    if (request.isJson()) {
      OtlpRecords.fromJson(body.array(), body.size(), records);
      return Answer.json(200, "{}");
    }
    if (!request.contentType().equals(PROTOBUF)) {
      throw RequestRefusal.of(415, "the content type must be application/json or " + PROTOBUF);
    }
    OtlpRecords.fromProtobuf(body.array(), 0, body.size(), records);
    return new Answer(200, PROTOBUF, new byte[0], "");
  }

  @Override
  public Answer refuse(Request request, int status, String reason) {
    Status error = GrpcStatuses.of(status, reason);
    return request.isJson()
        ? Answer.json(status, "{\"code\":" + error.getCode() + ",\"message\":\"" + reason + "\"}")
        : new Answer(status, PROTOBUF, error.toByteArray(), "");
  }
}
