package io.loadctl.protocols.loki;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.ProtobufBody;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;

/** Loki's push API. An entry's line is the text, and its structured metadata are the fields. */
record LokiApi(String path) implements IngestApi {
  // Field numbers of Loki's push.proto.
  private static final int STREAMS = 1;
  private static final int ENTRIES = 2;
  private static final int LINE = 2;
  private static final int METADATA = 3;
  private static final int METADATA_VALUE = 2;

  @Override
  public Answer take(Request request, BoundedBytes body, PendingRecords records)
      throws RequestRefusal {
    if (request.isRead() && request.path().equals("/ready")) {
      return Answer.text(200, "ready\n");
    }
    if (!request.path().equals(path) && !request.path().endsWith("/loki/api/v1/push")) {
      throw RequestRefusal.of(404, "the path must end with /loki/api/v1/push");
    }
    request.requirePost();
    if (request.isJson()) {
      JsonBody.read(body.array(), 0, body.size(), in -> push(in, records));
    } else if (request.encoding().equals("snappy")) {
      // Protobuf is always in a snappy block, and this header only says so.
      push(body, records);
    } else {
      try (BoundedBytes plain = new BoundedBytes(body.budget())) {
        Decompression.decode("snappy", body.array(), 0, body.size(), plain);
        push(plain, records);
      }
    }
    return Answer.text(204, "");
  }

  private static void push(BoundedBytes protobuf, PendingRecords records) throws RequestRefusal {
    records.expect(protobuf.size());
    ProtobufBody.read(
        protobuf.array(),
        0,
        protobuf.size(),
        in -> {
          while (in.find(STREAMS)) {
            int outer = in.enter();
            while (in.find(ENTRIES)) {
              entry(in, records);
            }
            in.leave(outer);
          }
        });
  }

  private static void entry(ProtobufBody in, PendingRecords records) throws IOException {
    int outer = in.enter();
    for (int field = in.nextField(); field != 0; field = in.nextField()) {
      switch (field) {
        case LINE -> in.textInto(records);
        case METADATA -> {
          int entry = in.enter();
          while (in.find(METADATA_VALUE)) {
            in.fieldInto(records);
          }
          in.leave(entry);
        }
        default -> in.skip();
      }
    }
    in.leave(outer);
    records.endRecord();
  }

  private static void push(JsonBody in, PendingRecords records) throws IOException {
    JsonBody.Step stream = () -> in.member("values", () -> in.elements(() -> entry(in, records)));
    in.member("streams", () -> in.elements(stream));
  }

  /** An entry is {@code ["TIME", "LINE"]}, or that with an object of metadata. */
  private static void entry(JsonBody in, PendingRecords records) throws IOException {
    int[] position = {0};
    in.elements(
        () -> {
          if (position[0] < 2 && !in.isString()) {
            throw RequestRefusal.malformed("an entry's time and line must be strings");
          }
          if (position[0] == 1) {
            in.textInto(records);
          } else if (position[0] > 1) {
            in.fieldsInto(records);
          }
          position[0]++;
        });
    if (position[0] < 2) {
      throw RequestRefusal.malformed("an entry needs a time and a line");
    }
    records.endRecord();
  }

  @Override
  public Answer refuse(Request request, int status, String reason) {
    return Answer.text(status, reason + "\n");
  }
}
