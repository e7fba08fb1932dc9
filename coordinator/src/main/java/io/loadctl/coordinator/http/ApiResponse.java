package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Message;
import io.loadctl.proto.json.ProtoJson;
import java.util.List;

/** An answer. With a file name, a browser saves it. */
record ApiResponse(int status, String type, String body, String fileName) {
  static final String JSON = "application/json";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  static ApiResponse of(String type, String body) {
    return new ApiResponse(200, type, body, "");
  }

  static ApiResponse text(String line) {
    return of("text/plain; charset=utf-8", line + "\n");
  }

  static ApiResponse message(Message message) {
    return of(JSON, ProtoJson.write(message) + "\n");
  }

  static ApiResponse messages(List<? extends Message> messages) {
    return of(JSON, ProtoJson.write(messages) + "\n");
  }

  /** Maps, lists, records and plain values. */
  static ApiResponse value(Object value) {
    return of(JSON, MAPPER.valueToTree(value) + "\n");
  }

  ApiResponse withStatus(int other) {
    return new ApiResponse(other, type, body, fileName);
  }
}
