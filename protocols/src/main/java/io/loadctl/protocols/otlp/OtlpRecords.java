package io.loadctl.protocols.otlp;

import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.ProtobufBody;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;

/**
 * Finds the log records in an {@code ExportLogsServiceRequest}. A body that is a string or bytes is
 * the text. The strings in any other body, and in the attributes, are fields.
 */
final class OtlpRecords {
  // Field numbers of opentelemetry/proto/logs/v1 and common/v1.
  private static final int RESOURCE_LOGS = 1;
  private static final int SCOPE_LOGS = 2;
  private static final int LOG_RECORDS = 2;
  private static final int BODY = 5;
  private static final int ATTRIBUTES = 6;
  private static final int VALUE_OF_KEY = 2;
  private static final int STRING_VALUE = 1;
  private static final int ARRAY_VALUE = 5;
  private static final int KVLIST_VALUE = 6;
  private static final int BYTES_VALUE = 7;
  private static final int VALUES = 1;

  private final PendingRecords records;

  private OtlpRecords(PendingRecords records) {
    this.records = records;
  }

  static void fromProtobuf(byte[] bytes, int from, int length, PendingRecords records)
      throws RequestRefusal {
    records.expect(length);
    ProtobufBody.read(bytes, from, length, new OtlpRecords(records)::request);
  }

  static void fromJson(byte[] bytes, int size, PendingRecords records) throws RequestRefusal {
    JsonBody.read(bytes, 0, size, new OtlpRecords(records)::request);
  }

  private void request(ProtobufBody in) throws IOException {
    while (in.find(RESOURCE_LOGS)) {
      int request = in.enter();
      while (in.find(SCOPE_LOGS)) {
        int resource = in.enter();
        while (in.find(LOG_RECORDS)) {
          logRecord(in);
        }
        in.leave(resource);
      }
      in.leave(request);
    }
  }

  private void logRecord(ProtobufBody in) throws IOException {
    int outer = in.enter();
    for (int field = in.nextField(); field != 0; field = in.nextField()) {
      switch (field) {
        case BODY -> anyValue(in, 0);
        case ATTRIBUTES -> keyValue(in, 1);
        default -> in.skip();
      }
    }
    in.leave(outer);
    records.endRecord();
  }

  private void keyValue(ProtobufBody in, int depth) throws IOException {
    int outer = in.enter();
    while (in.find(VALUE_OF_KEY)) {
      anyValue(in, depth);
    }
    in.leave(outer);
  }

  /** Only the body itself has the depth 0. */
  private void anyValue(ProtobufBody in, int depth) throws IOException {
    if (depth > RequestRefusal.MAX_DEPTH) {
      throw RequestRefusal.tooDeep();
    }
    int outer = in.enter();
    for (int field = in.nextField(); field != 0; field = in.nextField()) {
      if (field == ARRAY_VALUE || field == KVLIST_VALUE) {
        list(in, field == KVLIST_VALUE, depth + 1);
      } else if (field != STRING_VALUE && field != BYTES_VALUE) {
        in.skip();
      } else if (depth == 0) {
        in.textInto(records);
      } else {
        in.fieldInto(records);
      }
    }
    in.leave(outer);
  }

  private void list(ProtobufBody in, boolean keyed, int depth) throws IOException {
    int outer = in.enter();
    while (in.find(VALUES)) {
      if (keyed) {
        keyValue(in, depth);
      } else {
        anyValue(in, depth);
      }
    }
    in.leave(outer);
  }

  private void request(JsonBody in) throws IOException {
    each(
        in,
        "resourceLogs",
        () -> each(in, "scopeLogs", () -> each(in, "logRecords", () -> logRecord(in))));
  }

  private static void each(JsonBody in, String list, JsonBody.Step step) throws IOException {
    in.members(
        name -> {
          if (camelCase(name).equals(list)) {
            in.elements(step);
          } else {
            in.skip();
          }
        });
  }

  private void logRecord(JsonBody in) throws IOException {
    in.members(
        name -> {
          switch (name) {
            case "body" -> anyValue(in, true);
            case "attributes" -> in.elements(() -> keyValue(in));
            default -> in.skip();
          }
        });
    records.endRecord();
  }

  private void keyValue(JsonBody in) throws IOException {
    in.member("value", () -> anyValue(in, false));
  }

  private void anyValue(JsonBody in, boolean isText) throws IOException {
    in.members(
        name -> {
          switch (camelCase(name)) {
            case "stringValue" -> stringValue(in, isText);
            case "bytesValue" -> bytesValue(in.binary(), isText);
            case "arrayValue" -> each(in, "values", () -> anyValue(in, false));
            case "kvlistValue" -> each(in, "values", () -> keyValue(in));
            default -> in.skip();
          }
        });
  }

  private void stringValue(JsonBody in, boolean isText) throws IOException {
    if (isText) {
      in.textInto(records);
    } else {
      in.fieldsInto(records);
    }
  }

  private void bytesValue(byte[] value, boolean isText) throws RequestRefusal {
    if (isText) {
      records.text(value, 0, value.length);
    } else {
      records.field(value, 0, value.length);
    }
  }

  /** The specification asks for camel case, and the Collector takes the .proto's names too. */
  private static String camelCase(String name) {
    int at = name.indexOf('_');
    return at < 0 || at == name.length() - 1
        ? name
        : name.substring(0, at)
            + Character.toUpperCase(name.charAt(at + 1))
            + name.substring(at + 2);
  }
}
