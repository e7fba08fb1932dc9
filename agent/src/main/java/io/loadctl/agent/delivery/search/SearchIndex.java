package io.loadctl.agent.delivery.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.traffic.delivery.Place;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the documents whose text holds a word. An index that does not exist yet holds none. */
public final class SearchIndex {
  /** Where rsyslog, Logstash, Fluent Bit, journald and Graylog put the text, or a parsed stamp. */
  private static final List<String> USUAL_FIELDS =
      List.of("message", "msg", "log", "MESSAGE", "short_message", "loadctl");

  private static final String OPTIONS =
      "/_search?ignore_unavailable=true&allow_no_indices=true&allow_partial_search_results=false";
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final String SCROLL_TIME = "2m";
  private static final int FIRST_PAGE = 500;
  private static final int MAX_PAGE = 5000;
  private static final int PAGE_CHARS = 16 << 20;
  private static final int PAGE_TRIES = 5;

  private final SearchServer server;
  private final String index;
  private final List<String> fields;
  private int largestSourceChars = 1;

  /** A document, with the fields that may hold the text as JSON. */
  record Hit(String id, String source) {}

  /**
   * Makes no request yet. One thread at a time may call it.
   *
   * @param field the one that holds the text; {@code *} for any, and empty for the usual ones
   */
  public SearchIndex(
      Place.Search place,
      String field,
      @Nullable PemFile ca,
      Credentials credentials,
      AllowList allowed) {
    IndexNames.between(place.index(), Instant.EPOCH, Instant.EPOCH);
    this.server = new SearchServer(place, ca, credentials, allowed);
    this.index = place.index();
    this.fields = field.isEmpty() ? USUAL_FIELDS : List.of(field);
  }

  /** How many hold the word, of those logged since then: an exact number, however large. */
  public long count(String word, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return total(search(since, "", query(word, List.of(), 0), patience));
  }

  long count(String word, Instant since) throws SearchException, InterruptedException {
    return count(word, since, PATIENCE);
  }

  /** Some of those that hold the word, other than the known ones. */
  List<Hit> others(String word, Instant since, Collection<String> knownIds)
      throws SearchException, InterruptedException {
    return hits(search(since, "", query(word, knownIds, FIRST_PAGE), PATIENCE));
  }

  /** Gives every one that holds the word at this instant, and returns how many that was. */
  long readAll(String word, Instant since, Consumer<List<Hit>> pages)
      throws SearchException, InterruptedException {
    others(word, since, List.of()); // Shows how large documents are.
    ObjectNode query =
        query(word, List.of(), Math.max(1, Math.min(MAX_PAGE, PAGE_CHARS / largestSourceChars)));
    query.putArray("sort").add("_doc");
    JsonNode page = search(since, "&scroll=" + SCROLL_TIME, query, PATIENCE);
    long total = total(page);
    long read = 0;
    String scroll = page.path("_scroll_id").asText();
    try {
      for (List<Hit> hits = hits(page); !hits.isEmpty(); hits = hits(page)) {
        pages.accept(hits);
        read += hits.size();
        if (read >= total) {
          break;
        }
        page = nextPage(scroll);
        scroll = page.path("_scroll_id").asText(scroll);
      }
    } finally {
      release(scroll);
    }
    if (read != total) {
      throw server.problem("it gave " + read + " of " + total + " hits", false);
    }
    return read;
  }

  /** A page that was served and then lost is not served again, which the total reveals. */
  private JsonNode nextPage(String scroll) throws SearchException, InterruptedException {
    ObjectNode request = object().put("scroll", SCROLL_TIME).put("scroll_id", scroll);
    for (int tries = 1; ; tries++) {
      try {
        return whole(server.ask("POST", "_search/scroll", request, PATIENCE));
      } catch (SearchException e) {
        if (e.isLasting() || tries == PAGE_TRIES) {
          throw e;
        }
        Thread.sleep(50L << tries);
      }
    }
  }

  private void release(String scroll) throws InterruptedException {
    try {
      if (!scroll.isEmpty()) {
        server.ask(
            "DELETE", "_search/scroll", object().put("scroll_id", scroll), Duration.ofSeconds(2));
      }
    } catch (SearchException e) {
      // It expires by itself.
    }
  }

  private ObjectNode query(String word, Collection<String> exceptIds, int size) {
    ObjectNode request = object().put("size", size).put("track_total_hits", true);
    ArrayNode source = request.putArray("_source");
    ObjectNode bool = request.putObject("query").putObject("bool");
    ArrayNode searched =
        bool.putObject("filter")
            .putObject("multi_match")
            .put("query", word)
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
    return request;
  }

  private JsonNode search(Instant since, String options, JsonNode query, Duration patience)
      throws SearchException, InterruptedException {
    String names = URLEncoder.encode(IndexNames.between(index, since, Instant.now()), UTF_8);
    String path = names.replace("+", "%20").replace("%2C", ",") + OPTIONS + options;
    return whole(server.ask("POST", path, query, patience));
  }

  private JsonNode whole(JsonNode answer) throws SearchException {
    JsonNode shards = answer.path("_shards");
    if (!answer.path("hits").isObject() || !shards.isObject()) {
      throw server.problem("its answer has no hits; is it a search server?", true);
    }
    if (answer.path("timed_out").asBoolean()
        || answer.path("terminated_early").asBoolean()
        || shards.path("failed").asInt() > 0
        || shards.path("successful").asInt() < shards.path("total").asInt()
        || answer.at("/_clusters/successful").asInt() < answer.at("/_clusters/total").asInt()) {
      throw server.problem("its answer was partial", false);
    }
    return answer;
  }

  /** Older servers give a number, and newer ones an object that may be only a lower bound. */
  private long total(JsonNode answer) throws SearchException {
    JsonNode total = answer.at("/hits/total");
    JsonNode value = total.isObject() ? total.path("value") : total;
    if (!value.isIntegralNumber() || !total.path("relation").asText("eq").equals("eq")) {
      throw server.problem("it did not count all hits", false);
    }
    return value.asLong();
  }

  private List<Hit> hits(JsonNode answer) {
    List<Hit> hits = new ArrayList<>();
    for (JsonNode hit : answer.at("/hits/hits")) {
      String source = hit.path("_source").toString();
      largestSourceChars = Math.max(largestSourceChars, source.length());
      hits.add(new Hit(hit.path("_id").asText(), source));
    }
    return hits;
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
