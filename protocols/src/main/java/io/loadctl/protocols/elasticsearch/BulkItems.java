package io.loadctl.protocols.elasticsearch;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonToken;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.IngestApi.Answer;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Set;

/** One {@code _bulk} request. A bad action refuses all of it, and a bad document only itself. */
final class BulkItems {
  static final String BAD_DOCUMENT = "a document is not one JSON object";

  private static final Set<String> ACTIONS = Set.of("index", "create", "update", "delete");

  private final String defaultIndex;
  private final PendingRecords records;
  private int items;
  private boolean errors;
  private String action = "";
  private String index = "";

  BulkItems(String defaultIndex, PendingRecords records) {
    this.defaultIndex = defaultIndex;
    this.records = records;
  }

  Answer read(BoundedBytes body, BufferBudget budget) throws RequestRefusal {
    if (body.size() == 0 || body.array()[body.size() - 1] != '\n') {
      throw RequestRefusal.malformed("a bulk request must end with a line feed");
    }
    try (BoundedBytes list = new BoundedBytes(budget)) {
      try (JsonGenerator out = JsonBody.writer(list)) {
        out.writeStartArray();
        for (int at = 0; at < body.size(); ) {
          at = item(body.array(), at, body.size(), out);
        }
        out.writeEndArray();
      }
      return answer(list);
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Clients look for "errors" near the start, and read the items only if it is true. */
  private Answer answer(BoundedBytes list) {
    byte[] head =
        ("{\"took\":0,\"errors\":" + errors + ",\"items\":").getBytes(StandardCharsets.UTF_8);
    ByteBuffer all = ByteBuffer.allocate(head.length + list.size() + 1);
    all.put(head).put(list.array(), 0, list.size()).put((byte) '}');
    return new Answer(200, "application/json", all.array(), errors ? BAD_DOCUMENT : "");
  }

  /** Returns where the next one begins. */
  private int item(byte[] bytes, int from, int size, JsonGenerator out) throws IOException {
    int end = Lines.lineFeed(bytes, from, size);
    action = "";
    index = defaultIndex;
    if (JsonBody.read(bytes, from, end, this::action) == 0) {
      return end + 1;
    }
    if (!ACTIONS.contains(action)) {
      throw RequestRefusal.malformed("an action is none of index, create, update and delete");
    }
    if (action.equals("delete")) {
      result(out, 200, "deleted");
      return end + 1;
    }
    if (end + 1 == size) {
      throw RequestRefusal.malformed("the last action has no document");
    }
    int documentEnd = Lines.lineFeed(bytes, end + 1, size);
    if (isDocument(bytes, end + 1, documentEnd)) {
      records.unparsed(bytes, end + 1, documentEnd);
      result(out, 201, "created");
    } else {
      errors = true;
      result(out, 400, "");
    }
    return documentEnd + 1;
  }

  private void action(JsonBody in) throws IOException {
    in.members(
        name -> {
          action = name;
          in.member("_index", () -> index = in.string());
        });
  }

  static boolean isDocument(byte[] bytes, int from, int to) throws RequestRefusal {
    JsonBody.ValueStep object =
        in -> {
          if (in.token() != JsonToken.START_OBJECT) {
            throw RequestRefusal.malformed(BAD_DOCUMENT);
          }
          in.skip();
        };
    return JsonBody.tryRead(bytes, from, to, object) == 1;
  }

  private void result(JsonGenerator out, int status, String result) throws IOException {
    out.writeStartObject();
    out.writeObjectFieldStart(action);
    out.writeStringField("_index", index);
    out.writeStringField("_id", Integer.toString(items++));
    out.writeNumberField("status", status);
    if (result.isEmpty()) {
      out.writeObjectFieldStart("error");
      out.writeStringField("type", "document_parsing_exception");
      out.writeStringField("reason", BAD_DOCUMENT);
      out.writeEndObject();
    } else {
      out.writeStringField("result", result);
    }
    out.writeEndObject();
    out.writeEndObject();
  }
}
