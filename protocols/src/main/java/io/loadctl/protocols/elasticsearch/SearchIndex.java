package io.loadctl.protocols.elasticsearch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreAccess;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * Indices of Elasticsearch or OpenSearch as a store. An index that does not exist yet holds
 * nothing.
 */
final class SearchIndex implements Store {
  /**
   * Where rsyslog, Logstash, Fluent Bit, journald, Graylog and the OpenTelemetry Collector put the
   * text, or a parsed stamp. In the Collector's mapping {@code message} is only an alias of {@code
   * body.text}, and an alias is not in the source.
   */
  private static final List<String> USUAL_FIELDS =
      List.of(
          "message",
          "msg",
          "log",
          "MESSAGE",
          "short_message",
          "body.text",
          "body",
          "Body",
          "loadctl");

  private static final int FIRST_PAGE = 500;
  private static final int MAX_PAGE = 5000;
  private static final int PAGE_CHARS = 16 << 20;

  /** A scroll holds a context on each shard, and a node allows 500 for all its users. */
  private static final int MAX_SHARDS_IN_A_SCROLL = 50;

  private static final int MAX_INDICES = 10_000;

  /** Recent servers refuse an {@code ids} query with more than 10,000. */
  private static final int MAX_IDS = 5000;

  /** Where most shippers, Vector and Graylog, and rsyslog put a document's time. */
  private static final List<String> TIME_FIELDS =
      List.of("@timestamp", "timestamp", "timegenerated");

  private final IndexRequests requests;
  private final String index;
  private final List<String> fields;
  private boolean seeksTimeField;
  private String timeField = "";

  /**
   * Makes no request yet. One thread at a time may call it.
   *
   * @param field the one that holds the text; {@code *} for any, and empty for the usual ones
   */
  SearchIndex(IndexAddress place, String field, StoreAccess access) {
    IndexNames.between(place.index(), Instant.EPOCH, Instant.EPOCH);
    this.requests =
        new IndexRequests(new SearchServer(place.server(), place.port(), place.index(), access));
    this.index = place.index();
    this.fields = field.isEmpty() ? USUAL_FIELDS : List.of(field);
  }

  @Override
  public long count(String word, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return requests.total(requests.search(names(since), "", query(word, Set.of(), 0), patience));
  }

  @Override
  public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    scanOthers(word, since, patience, Set.of(), hits);
  }

  @Override
  public void scanOthers(
      String word, Instant since, Duration patience, Set<String> knownIds, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    String names = names(since);
    if (seeksTimeField) {
      if (count(word, since, patience) == 0) {
        return;
      }
      timeField = findTimeField(names, word, patience);
      seeksTimeField = false;
    }
    Set<String> except = knownIds.size() <= MAX_IDS ? knownIds : Set.of();
    read(names, size -> query(word, except, size), patience, hits);
  }

  @Override
  public void wantTimes() {
    seeksTimeField = true;
  }

  /** The first that the hits have as a date by which they can be found, or else nothing. */
  private String findTimeField(String names, String word, Duration patience)
      throws SearchException, InterruptedException {
    for (String field : TIME_FIELDS) {
      ObjectNode query =
          within(withTime(query(word, Set.of(), 1), field), field, 0, Long.MAX_VALUE);
      try {
        if (requests.total(requests.search(names, "", query, patience)) > 0) {
          return field;
        }
      } catch (SearchException e) {
        // A field that is no date is refused for good.
        if (!e.isLasting()) {
          throw e;
        }
      }
    }
    return "";
  }

  @Override
  public void scanBetween(
      String word, long fromNanos, long untilNanos, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    read(
        names(Instant.EPOCH.plusNanos(fromNanos)),
        size -> within(query(word, Set.of(), size), timeField, fromNanos, untilNanos),
        patience,
        hits);
  }

  private static ObjectNode withTime(ObjectNode query, String field) {
    query.putArray("docvalue_fields").addObject().put("field", field).put("format", "epoch_millis");
    return query;
  }

  private static ObjectNode within(
      ObjectNode query, String field, long fromNanos, long untilNanos) {
    query
        .withObject("/query/bool/must/range")
        .putObject(field)
        .put("gte", fromNanos / 1_000_000)
        .put("lt", untilNanos / 1_000_000)
        .put("format", "epoch_millis");
    return query;
  }

  /** Gives all hits of a query, which is made for a size of page. */
  private void read(
      String names, IntFunction<ObjectNode> ofSize, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    JsonNode first = requests.search(names, "", ofSize.apply(FIRST_PAGE), patience);
    List<Hit> sample = IndexRequests.hits(first);
    if (sample.size() == requests.total(first)) {
      sample.forEach(hits);
      return;
    }
    int largest = sample.stream().mapToInt(hit -> hit.text().length()).max().orElse(1);
    ObjectNode query =
        ofSize.apply(Math.max(1, Math.min(MAX_PAGE, PAGE_CHARS / Math.max(1, largest))));
    query.putArray("sort").add("_doc");
    if (IndexRequests.shards(first) > MAX_SHARDS_IN_A_SCROLL
        || !requests.tryScroll(names, query, patience, hits)) {
      scrollShardByShard(names, ofSize, query, patience, hits);
    }
  }

  /** Holds one scroll context at a time, and only in the indices that have hits. */
  private void scrollShardByShard(
      String names,
      IntFunction<ObjectNode> ofSize,
      ObjectNode query,
      Duration patience,
      Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    ObjectNode byIndex = ofSize.apply(0);
    byIndex
        .putObject("aggs")
        .putObject("indices")
        .putObject("terms")
        .put("field", "_index")
        .put("size", MAX_INDICES);
    JsonNode indices = requests.search(names, "", byIndex, patience).at("/aggregations/indices");
    if (indices.path("sum_other_doc_count").asLong(1) != 0) {
      throw requests.problem("it did not name all the indices that have hits");
    }
    for (JsonNode bucket : indices.path("buckets")) {
      String name = bucket.path("key").asText();
      int shards = IndexRequests.shards(requests.search(name, "", ofSize.apply(0), patience));
      long read = 0;
      for (int shard = 0; shard < shards; shard++) {
        read += requests.scroll(name, "&preference=_shards:" + shard, query, patience, hits);
      }
      if (read < bucket.path("doc_count").asLong()) {
        throw requests.problem("hits in " + name + " were gone before they could be read");
      }
    }
  }

  IndexRequests requests() {
    return requests;
  }

  String names(Instant since) {
    return IndexNames.between(index, since, Instant.now());
  }

  ObjectNode query(String word, Set<String> exceptIds, int size) {
    ObjectNode request =
        JsonNodeFactory.instance.objectNode().put("size", size).put("track_total_hits", true);
    ArrayNode source = request.putArray("_source");
    ObjectNode bool = request.putObject("query").putObject("bool");
    ArrayNode searched =
        bool.putObject("filter")
            .putObject("multi_match")
            .put("query", word)
            // Where the analyser splits the word at its digits, a hit must have all the parts.
            .put("operator", "and")
            .put("lenient", true)
            .putArray("fields");
    for (String field : fields) {
      searched.add(field);
      // A multi-field such as message.text is searched, but only its parent is in the source.
      source.add(field.contains(".") ? field.substring(0, field.lastIndexOf('.')) : field);
    }
    if (!exceptIds.isEmpty()) {
      ArrayNode ids = bool.putObject("must_not").putObject("ids").putArray("values");
      exceptIds.forEach(ids::add);
    }
    return timeField.isEmpty() ? request : withTime(request, timeField);
  }
}
