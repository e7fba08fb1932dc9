package io.loadctl.protocols.loki;

import static io.loadctl.protocols.loki.LokiDescriptor.AHEAD;
import static io.loadctl.protocols.loki.LokiDescriptor.BEHIND;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreAccess;
import io.loadctl.protocols.store.WindowScan;
import io.loadctl.protocols.store.WindowScan.Condition;
import io.loadctl.protocols.store.WindowScan.TimedHit;
import io.loadctl.protocols.store.WindowScan.Window;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** The selected streams of a Loki server, as a store. */
final class LokiStore implements Store {
  /**
   * The streams of a Loki target, and all others of Loki 3, which gives every stream a {@code
   * service_name} and makes no {@code job} from OTLP. One selector cannot say "or", so there are
   * two that share no stream.
   */
  private static final List<String> DEFAULT_SELECTORS =
      List.of("{job=\"loadctl\"}", "{service_name=~\".+\", job!=\"loadctl\"}");

  /** The finest unit of a range in LogQL. */
  private static final Duration STEP = Duration.ofMillis(1);

  /** Loki's default for {@code max_entries_limit_per_query}. */
  private static final int PAGE = 5000;

  static final String BACKWARD = "backward";
  private static final String FORWARD = "forward";

  private final SearchServer server;
  private final WindowScan windows;
  private final List<String> selectors;

  /** The label or structured metadata that holds the stamp; empty for the line. */
  private final String label;

  private LokiStore(SearchServer server, List<String> selectors, String label) {
    this.server = server;
    this.windows = new WindowScan(server, PAGE, /* oldestFirst= */ true, STEP);
    this.selectors = selectors;
    this.label = label;
  }

  static LokiStore open(URI server, SearchSpec spec, ReaderContext context) throws IOException {
    String selector = spec.getQuery().strip();
    if (!selector.isEmpty() && !selector.startsWith("{")) {
      throw new BadInputException(
          "--search-query", "Loki needs a stream selector, like {service_name=\"loadctl\"}");
    }
    if (!spec.getField().matches("([A-Za-z_]\\w*)?")) {
      throw new BadInputException(
          "--search-field",
          "for Loki it is the name of one label; leave it out to search the line");
    }
    StoreAccess access = StoreAccess.of(spec, context);
    return new LokiStore(
        new SearchServer(server, server.getPort(), "", access),
        selector.isEmpty() ? DEFAULT_SELECTORS : List.of(selector),
        spec.getField());
  }

  @Override
  public long count(String word, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    Window window = window(since);
    long count = 0;
    for (String selector : selectors) {
      count += count(query(selector, word, window), window, patience);
    }
    return count;
  }

  private long count(String lines, Window window, Duration patience)
      throws SearchException, InterruptedException {
    long millis = Duration.ofNanos(window.untilNanos() - window.fromNanos()).toMillis();
    // A range includes its end and not its start, and a window does the opposite.
    Map<String, String> parameters =
        Map.of(
            "query",
            "sum(count_over_time(" + lines + " [" + millis + "ms]))",
            "time",
            Long.toString(window.untilNanos() - 1));
    JsonNode samples = result(server.get("loki/api/v1/query", parameters, patience), "vector");
    return samples.isEmpty() ? 0 : number(samples.at("/0/value/1"));
  }

  long number(JsonNode sample) throws SearchException {
    try {
      return (long) Double.parseDouble(sample.asText());
    } catch (NumberFormatException e) {
      throw notLoki();
    }
  }

  @Override
  public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    Window whole = window(since);
    for (String selector : selectors) {
      windows.scan(word, whole, pages(selector, word, patience), hits);
    }
  }

  @Override
  public void scanBetween(
      String word, long fromNanos, long untilNanos, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    Window recent = new Window(fromNanos, untilNanos, List.of());
    for (String selector : selectors) {
      windows.scan(
          word,
          recent,
          (window, limit) -> page(query(selector, word, window), window, limit, FORWARD, patience),
          hits);
    }
  }

  /** Loki can store a resent batch twice. A log query then gives one copy of each line. */
  @Override
  public boolean hidesRepeats() {
    return true;
  }

  private WindowScan.Pages pages(String selector, String word, Duration patience) {
    return new WindowScan.Pages() {
      @Override
      public List<TimedHit> read(Window window, int limit)
          throws SearchException, InterruptedException {
        return page(query(selector, word, window), window, limit, FORWARD, patience);
      }

      /**
       * Each ingester applies the limit before repeats are dropped. With a limit of 100, one that
       * holds 80 lines twice gives only 50 of them. The count includes the repeats.
       */
      @Override
      public boolean mayBeCut(Window window, int limit)
          throws SearchException, InterruptedException {
        return count(query(selector, word, window), window, patience) > limit;
      }
    };
  }

  JsonNode range(Map<String, String> parameters, Duration patience)
      throws SearchException, InterruptedException {
    return server.get("loki/api/v1/query_range", parameters, patience);
  }

  List<TimedHit> page(String lines, Window window, int limit, String direction, Duration patience)
      throws SearchException, InterruptedException {
    Map<String, String> parameters =
        Map.of(
            "query", lines,
            "start", Long.toString(window.fromNanos()),
            "end", Long.toString(window.untilNanos()),
            "limit", Integer.toString(limit),
            "direction", direction);
    List<TimedHit> page = new ArrayList<>();
    for (JsonNode stream : result(range(parameters, patience), "streams")) {
      JsonNode labels = stream.path("stream");
      int labelsHash = labels.hashCode();
      for (JsonNode entry : stream.path("values")) {
        long nanos = entry.path(0).asLong(-1);
        String line = entry.path(1).asText();
        if (nanos < 0) {
          throw notLoki();
        }
        String text = label.isEmpty() ? line : line + "\n" + labels.path(label).asText();
        page.add(
            new TimedHit(
                nanos,
                new Hit(
                    nanos + " " + labelsHash + " " + text.hashCode(),
                    text,
                    OptionalLong.of(nanos))));
      }
    }
    return page;
  }

  static Window window(Instant since) {
    return new Window(nanos(since.minus(BEHIND)), nanos(Instant.now().plus(AHEAD)), List.of());
  }

  private static long nanos(Instant instant) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, instant.truncatedTo(ChronoUnit.SECONDS));
  }

  /** The log query for the word in each selector. */
  List<String> queries(String word, Window window) {
    return selectors.stream().map(selector -> query(selector, word, window)).toList();
  }

  /** The filters start on a new line, which ends a comment in the user's selector. */
  private String query(String selector, String word, Window window) {
    StringBuilder query = new StringBuilder(selector).append('\n');
    query.append(label.isEmpty() ? "|= \"" + word + "\"" : filter(new Condition(word, true)));
    window.conditions().forEach(condition -> query.append(' ').append(filter(condition)));
    return query.toString();
  }

  private String filter(Condition condition) {
    return label.isEmpty()
        ? (condition.matches() ? "|~ \"" : "!~ \"") + condition.regex() + "\""
        : "| %s%s\"(?s).*%s.*\""
            .formatted(label, condition.matches() ? "=~" : "!~", condition.regex());
  }

  JsonNode result(JsonNode answer, String type) throws SearchException {
    if (!answer.path("status").asText().equals("success")
        || !answer.at("/data/resultType").asText().equals(type)) {
      throw notLoki();
    }
    if (answer.path("warnings").toString().contains("partial")) {
      throw server.problem("its answer was partial", false);
    }
    return answer.at("/data/result");
  }

  private SearchException notLoki() {
    return server.problem("its answer is not the result of a query; is it Loki?", true);
  }
}
