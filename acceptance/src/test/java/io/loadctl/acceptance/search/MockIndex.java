package io.loadctl.acceptance.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.testkit.ScriptedHttp;
import io.loadctl.testkit.ScriptedHttp.Reply;
import io.loadctl.testkit.ScriptedHttp.Request;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;

/**
 * An index in Elasticsearch's API that finds any part of a text. A test may change the answers to
 * the search load, which it tells from the observer's own searches by their option on the cache.
 */
final class MockIndex implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final List<String> documents = new CopyOnWriteArrayList<>();
  private final BiFunction<String, ObjectNode, Reply> fault;
  private final ScriptedHttp server;

  /** The fault gets the kind of a query and its right answer. */
  MockIndex(BiFunction<String, ObjectNode, Reply> fault) throws IOException {
    this.fault = fault;
    this.server = new ScriptedHttp(this::answer);
  }

  static Reply ok(JsonNode answer) {
    return new Reply(200, answer.toString());
  }

  String flags() {
    return " --target %1$s/logs/_bulk --verify %1$s/logs --linger 20ms --drain 1s "
        .formatted(server.url());
  }

  List<Request> requests() {
    return server.requests();
  }

  private Reply answer(Request request) {
    if (request.uri().contains("_bulk")) {
      documents.addAll(request.body().lines().filter(line -> line.contains("message")).toList());
      return new Reply(200, "{\"errors\":false}");
    }
    try {
      JsonNode query = JSON.readTree(request.body());
      String word = query.at("/query/bool/filter/multi_match/query").asText();
      ObjectNode answer = search(word, query);
      String kind =
          word.isEmpty()
              ? "own"
              : query.has("aggs") ? "count" : query.has("sort") ? "latest" : "needle";
      return request.uri().contains("request_cache=false") ? fault.apply(kind, answer) : ok(answer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ObjectNode search(String word, JsonNode query) throws IOException {
    List<String> all = List.copyOf(documents);
    ObjectNode answer = JSON.createObjectNode();
    answer.putObject("_shards").put("total", 1).put("successful", 1);
    ArrayNode hits = answer.putObject("hits").putArray("hits");
    int total = 0;
    for (int id = all.size() - 1; id >= 0; id--) {
      if (all.get(id).contains(word) && total++ < query.path("size").asInt()) {
        ObjectNode hit = hits.addObject().put("_id", id);
        hit.set("_source", JSON.readTree(all.get(id)));
        hit.putArray("sort").add(id + 1);
      }
    }
    answer.withObject("/hits").put("total", total);
    answer.withArray("/aggregations/times/buckets").addObject().put("doc_count", total);
    return answer;
  }

  @Override
  public void close() {
    server.close();
  }
}
