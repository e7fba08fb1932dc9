package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Message;
import io.loadctl.proto.json.ProtoJson;
import java.util.List;

/** An answer. With a file name, a browser saves it. */
record Reply(int status, String type, String body, String fileName) {
  static final String JSON = "application/json";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  static Reply of(String type, String body) {
    return new Reply(200, type, body, "");
  }

  static Reply text(String line) {
    return of("text/plain; charset=utf-8", line + "\n");
  }

  static Reply message(Message message) {
    return of(JSON, ProtoJson.write(message) + "\n");
  }

  static Reply messages(List<? extends Message> messages) {
    return of(JSON, ProtoJson.write(messages) + "\n");
  }

  /** Maps, lists, records and plain values. */
  static Reply value(Object value) {
    return of(JSON, MAPPER.valueToTree(value) + "\n");
  }

  Reply withStatus(int other) {
    return new Reply(other, type, body, fileName);
  }
}
