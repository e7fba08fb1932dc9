package io.loadctl.protocols.elasticsearch;

import com.fasterxml.jackson.core.JsonGenerator;
import io.loadctl.protocols.elasticsearch.DocumentWrites.Outcome;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.IngestApi.Answer;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Set;

/** One {@code _bulk} request. A bad action refuses all of it, and a bad document only itself. */
final class BulkItems {
  private static final Set<String> ACTIONS = Set.of("index", "create", "update", "delete");

  private final String defaultIndex;
  private final DocumentWrites writes;
  private int items;
  private String problem = "";
  private String action = "";
  private String index = "";
  private String id = "";

  BulkItems(String defaultIndex, DocumentWrites writes) {
    this.defaultIndex = defaultIndex;
    this.writes = writes;
  }

  Answer read(BoundedBytes body) throws RequestRefusal {
    if (body.size() == 0 || body.array()[body.size() - 1] != '\n') {
      throw RequestRefusal.malformed("a bulk request must end with a line feed");
    }
    try (BoundedBytes list = new BoundedBytes(body.budget())) {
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
        ("{\"took\":0,\"errors\":" + !problem.isEmpty() + ",\"items\":")
            .getBytes(StandardCharsets.UTF_8);
    ByteBuffer all = ByteBuffer.allocate(head.length + list.size() + 1);
    all.put(head).put(list.array(), 0, list.size()).put((byte) '}');
    return new Answer(200, "application/json", all.array(), problem);
  }

  /** Returns where the next one begins. */
  private int item(byte[] bytes, int from, int size, JsonGenerator out) throws IOException {
    int end = Lines.lineFeed(bytes, from, size);
    action = "";
    index = defaultIndex;
    id = "";
    if (JsonBody.read(bytes, from, end, this::action) == 0) {
      return end + 1;
    }
    if (!ACTIONS.contains(action)) {
      throw RequestRefusal.malformed("an action is none of index, create, update and delete");
    }
    if (action.equals("delete")) {
      result(out, writes.delete(index, id));
      return end + 1;
    }
    if (end + 1 == size) {
      throw RequestRefusal.malformed("the last action has no document");
    }
    int documentEnd = Lines.lineFeed(bytes, end + 1, size);
    result(out, writes.write(action.equals("create"), index, id, bytes, end + 1, documentEnd));
    return documentEnd + 1;
  }

  private void action(JsonBody in) throws IOException {
    in.members(
        name -> {
          action = name;
          in.members(member -> metadata(member, in));
        });
  }

  private void metadata(String name, JsonBody in) throws IOException {
    if (name.equals("_index")) {
      index = in.string();
    } else if (name.equals("_id") && in.isString()) {
      id = in.string();
    } else {
      in.skip();
    }
  }

  private void result(JsonGenerator out, Outcome outcome) throws IOException {
    out.writeStartObject();
    out.writeObjectFieldStart(action);
    out.writeStringField("_index", index);
    out.writeStringField("_id", id.isEmpty() ? Integer.toString(items++) : id);
    out.writeNumberField("status", outcome.status);
    if (outcome.problem.isEmpty()) {
      out.writeStringField("result", outcome.word);
    } else {
      problem = outcome.problem;
      out.writeObjectFieldStart("error");
      out.writeStringField("type", outcome.word);
      out.writeStringField("reason", outcome.problem);
      out.writeEndObject();
    }
    out.writeEndObject();
    out.writeEndObject();
  }
}
