package io.loadctl.protocols.elasticsearch;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store.Hit;
import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The search load of Elasticsearch and OpenSearch. Every query goes to {@code _search}. */
final class IndexSearches implements Searches {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** People's queries differ in their time range. Ours repeat, and would come from this cache. */
  private static final String OPTIONS = "&request_cache=false";

  private final SearchIndex index;
  private final String timeField;

  IndexSearches(SearchIndex index, String timeField) {
    this.index = index;
    this.timeField = timeField.isEmpty() ? "@timestamp" : timeField;
  }

  /** A user's query is the JSON body of a search, or else in Lucene's syntax. */
  static JsonNode body(String query) {
    if (!query.strip().startsWith("{")) {
      ObjectNode body = JSON.createObjectNode();
      body.putObject("query").putObject("query_string").put("query", query);
      return body;
    }
    try {
      return JSON.readTree(query);
    } catch (JsonProcessingException e) {
      throw new BadInputException("it begins like JSON, and is none: " + e.getOriginalMessage());
    }
  }

  @Override
  public List<Hit> find(String text, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return IndexRequests.hits(search(index.query(text, Set.of(), FEW), since, patience));
  }

  @Override
  public List<Hit> newest(String word, int most, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    // A count of all hits would keep the server from skipping the old ones.
    ObjectNode query = index.query(word, Set.of(), most).put("track_total_hits", false);
    query
        .putArray("sort")
        .addObject()
        .putObject(timeField)
        .put("order", "desc")
        .put("numeric_type", "date")
        .put("unmapped_type", "date")
        .put("missing", 0);
    List<Hit> hits = new ArrayList<>();
    for (JsonNode hit : search(query, since, patience).at("/hits/hits")) {
      long millis = hit.at("/sort/0").asLong();
      if (hits.isEmpty() && hit.has("sort") && millis <= 0) {
        throw noTime();
      }
      hits.add(
          new Hit(
              hit.path("_id").asText(),
              hit.path("_source").toString(),
              OptionalLong.of(TimeUnit.MILLISECONDS.toNanos(millis))));
    }
    return hits;
  }

  @Override
  public long countByTime(String word, Duration interval, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    ObjectNode query = index.query(word, Set.of(), 0);
    query
        .putObject("aggs")
        .putObject("times")
        .putObject("date_histogram")
        .put("field", timeField)
        .put("fixed_interval", interval.toSeconds() + "s")
        .put("min_doc_count", 1);
    JsonNode answer = search(query, since, patience);
    long total = index.requests().total(answer);
    JsonNode buckets = answer.at("/aggregations/times/buckets");
    if (total > 0 && buckets.isEmpty()) {
      throw noTime();
    }
    return total;
  }

  @Override
  public void ask(String query, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    search(body(query), since, patience);
  }

  private JsonNode search(JsonNode query, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return index.requests().search(index.names(since), OPTIONS, query, patience);
  }

  /** The server then has nothing to sort or group, and its time would flatter it. */
  private SearchException noTime() {
    return index
        .requests()
        .problem("its documents have no " + timeField + "; name their time in --query-time-field");
  }
}
