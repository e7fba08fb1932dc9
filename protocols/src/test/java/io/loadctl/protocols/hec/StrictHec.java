package io.loadctl.protocols.hec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Posted;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * A stand-in for Splunk's event endpoint, after its REST reference and the Collector's HEC
 * receiver. It indexes events in order, and stops at the first that is not exactly right.
 */
final class StrictHec implements ScriptedHttpServer.Handler {
  /** An event with this text is taken for one that Splunk cannot read. */
  static final String UNREADABLE = "unreadable";

  private static final int MAX_BYTES = 1 << 20;
  private static final Set<String> TEXTS = Set.of("host", "source", "sourcetype", "index");
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  private final Queue<JsonNode> indexed = new ConcurrentLinkedQueue<>();

  List<JsonNode> indexed() {
    return List.copyOf(indexed);
  }

  static Reply reply(int status, int code, String text, int event) {
    String number = event < 0 ? "" : ",\"invalid-event-number\":" + event;
    return Reply.of(
        status,
        "application/json",
        "{\"text\":\"%s\",\"code\":%d%s}".formatted(text, code, number));
  }

  @Override
  public Reply handle(Posted request) throws IOException {
    if (!request.path().equals("/services/collector/event")) {
      return reply(404, 404, "The requested URL was not found on this server.", -1);
    }
    if (request.body().length > MAX_BYTES) {
      return Reply.of(413, "text/html", "Content-Length too large");
    }
    int number = 0;
    try (JsonParser events = JSON.createParser(request.body())) {
      for (; events.nextToken() != null; number++) {
        JsonNode event = JSON.readTree(events);
        if (!event.hasNonNull("event")) {
          return reply(400, 12, "Event field is required", number);
        }
        if (event.get("event").isTextual() && event.get("event").asText().isEmpty()) {
          return reply(400, 13, "Event field cannot be blank", number);
        }
        if (!event.properties().stream().allMatch(m -> isValid(m.getKey(), m.getValue()))) {
          return reply(400, 6, "Invalid data format", number);
        }
        indexed.add(event);
      }
    } catch (JsonProcessingException e) {
      return reply(400, 6, "Invalid data format", number);
    }
    return number == 0 ? reply(400, 5, "No data", -1) : reply(200, 0, "Success", -1);
  }

  private static boolean isValid(String name, JsonNode value) {
    return switch (name) {
      case "event" -> !value.asText().equals(UNREADABLE);
      case "time" -> value.isNumber();
      case "fields" -> value.isObject() && value.valueStream().allMatch(JsonNode::isTextual);
      default -> TEXTS.contains(name) && value.isTextual();
    };
  }
}
