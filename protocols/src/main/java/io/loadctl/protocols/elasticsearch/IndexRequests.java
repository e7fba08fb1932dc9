package io.loadctl.protocols.elasticsearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.store.Store;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** Searches and scrolls in Elasticsearch's API. An answer that is not whole is an error. */
final class IndexRequests {
  private static final String OPTIONS =
      "/_search?ignore_unavailable=true&allow_no_indices=true&allow_partial_search_results=false";

  /** Each copy of a shard refreshes at its own time, so what one has shown, another may lack. */
  private static final String SAME_COPIES = "&preference=loadctl";

  private static final String SCROLL_TIME = "2m";
  private static final int PAGE_TRIES = 5;

  private final SearchServer server;

  IndexRequests(SearchServer server) {
    this.server = server;
  }

  JsonNode search(String indices, String options, JsonNode query, Duration patience)
      throws SearchException, InterruptedException {
    String names = URLEncoder.encode(indices, UTF_8).replace("+", "%20").replace("%2C", ",");
    String copies = options.contains("&preference=") ? "" : SAME_COPIES;
    return whole(server.ask("POST", names + OPTIONS + copies + options, query, patience));
  }

  /** Returns false, and gives no hit, if the server has too few scroll contexts left. */
  boolean tryScroll(String indices, JsonNode query, Duration patience, Consumer<Store.Hit> hits)
      throws SearchException, InterruptedException {
    try {
      scroll(indices, "", query, patience, hits);
      return true;
    } catch (SearchException e) {
      if (String.valueOf(e.getMessage()).contains("too many scroll contexts")) {
        return false;
      }
      throw e;
    }
  }

  /** Gives every hit of this instant, and returns how many that was. */
  long scroll(
      String indices, String options, JsonNode query, Duration patience, Consumer<Store.Hit> hits)
      throws SearchException, InterruptedException {
    JsonNode page = search(indices, options + "&scroll=" + SCROLL_TIME, query, patience);
    long total = total(page);
    long read = 0;
    String scroll = page.path("_scroll_id").asText();
    try {
      for (List<Store.Hit> some = hits(page); !some.isEmpty(); some = hits(page)) {
        some.forEach(hits);
        read += some.size();
        if (read >= total) {
          break;
        }
        page = nextPage(scroll, patience);
        scroll = page.path("_scroll_id").asText(scroll);
      }
    } finally {
      release(scroll);
    }
    if (read != total) {
      throw problem("it gave " + read + " of " + total + " hits");
    }
    return read;
  }

  /** A page that was served and then lost is not served again, which the total reveals. */
  private JsonNode nextPage(String scroll, Duration patience)
      throws SearchException, InterruptedException {
    ObjectNode request = scrollRequest(scroll).put("scroll", SCROLL_TIME);
    for (int tries = 1; ; tries++) {
      try {
        return whole(server.ask("POST", "_search/scroll", request, patience));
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
        server.ask("DELETE", "_search/scroll", scrollRequest(scroll), Duration.ofSeconds(2));
      }
    } catch (SearchException e) {
      // It expires by itself.
    }
  }

  private static ObjectNode scrollRequest(String scroll) {
    return JsonNodeFactory.instance.objectNode().put("scroll_id", scroll);
  }

  private JsonNode whole(JsonNode answer) throws SearchException {
    JsonNode shards = answer.path("_shards");
    if (!answer.path("hits").isObject() || !shards.isObject()) {
      throw server.problem("its answer has no hits; is it a search server?", true);
    }
    if (answer.path("timed_out").asBoolean()
        // OpenSearch also says this of an aggregation that it answered from its statistics.
        || (answer.path("terminated_early").asBoolean() && !answer.has("aggregations"))
        || shards.path("failed").asInt() > 0
        || shards.path("successful").asInt() < shards.path("total").asInt()
        || answer.at("/_clusters/successful").asInt() < answer.at("/_clusters/total").asInt()) {
      throw problem("its answer was partial");
    }
    return answer;
  }

  /** Older servers give a number, and newer ones an object that may be only a lower bound. */
  long total(JsonNode answer) throws SearchException {
    JsonNode total = answer.at("/hits/total");
    JsonNode value = total.isObject() ? total.path("value") : total;
    if (!value.isIntegralNumber() || !total.path("relation").asText("eq").equals("eq")) {
      throw problem("it did not count all hits");
    }
    return value.asLong();
  }

  static int shards(JsonNode answer) {
    return answer.at("/_shards/total").asInt();
  }

  static List<Store.Hit> hits(JsonNode answer) {
    List<Store.Hit> hits = new ArrayList<>();
    for (JsonNode hit : answer.at("/hits/hits")) {
      // The only field that is ever asked for is the time, in milliseconds.
      OptionalLong nanos =
          hit.path("fields")
              .valueStream()
              .mapToLong(time -> ((long) time.path(0).asDouble()) * 1_000_000)
              .findFirst();
      hits.add(new Store.Hit(hit.path("_id").asText(), hit.path("_source").toString(), nanos));
    }
    return hits;
  }

  /** One that may pass if the search is tried again. */
  SearchException problem(String what) {
    return server.problem(what, false);
  }
}
