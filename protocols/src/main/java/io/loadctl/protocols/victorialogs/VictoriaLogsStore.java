package io.loadctl.protocols.victorialogs;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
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
import java.io.IOException;
import java.net.URI;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * A VictoriaLogs server as a store. It is searched over its whole retention, since a message's time
 * may be anything, and the server skips the blocks that lack the word.
 */
final class VictoriaLogsStore implements Store {
  private static final ObjectReader ROWS = new ObjectMapper().readerFor(ObjectNode.class);
  private static final List<String> USUAL_FIELDS = List.of("_msg", "message", "loadctl");
  private static final List<String> SERVERS_OWN_FIELDS = List.of("_time", "_stream", "_stream_id");
  private static final String ANY_FIELD = "*";

  /** Holds all of a row's fields, where any of them may have the stamp. */
  private static final String PACKED = "loadctl_row";

  /** Pages stay far below the 30 s after which the server ends an answer. */
  private static final int PAGE = 20_000;

  private static final Window ALL_TIME = new Window(0, Long.MAX_VALUE / 10 * 9, List.of());

  private final SearchServer server;
  private final WindowScan windows;
  private final String filter;
  private final boolean anyField;
  private final List<String> fields;

  VictoriaLogsStore(SearchServer server, SearchSpec spec, int page) {
    this.server = server;
    this.windows = new WindowScan(server, page, /* oldestFirst= */ false, Duration.ofNanos(1));
    // The line end closes a comment in the user's filter.
    this.filter = spec.getQuery().isBlank() ? "*" : "(" + spec.getQuery() + "\n)";
    this.anyField = spec.getField().equals(ANY_FIELD);
    List<String> names =
        spec.getField().isEmpty() ? USUAL_FIELDS : List.of(anyField ? PACKED : spec.getField());
    this.fields = names.stream().map(VictoriaLogsStore::quoted).toList();
  }

  static VictoriaLogsStore open(URI server, SearchSpec spec, ReaderContext context)
      throws IOException {
    StoreAccess access = StoreAccess.of(spec, context);
    return new VictoriaLogsStore(
        new SearchServer(server, server.getPort(), "", access), spec, PAGE);
  }

  @Override
  public long count(String word, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return count(rows(query(word) + " | stats count() hits", patience));
  }

  long count(List<ObjectNode> rows) throws SearchException {
    long hits = rows.size() == 1 ? rows.get(0).path("hits").asLong(-1) : -1;
    if (hits < 0) {
      throw server.problem("it did not count the hits; is it VictoriaLogs?", !rows.isEmpty());
    }
    return hits;
  }

  @Override
  public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    windows.scan(word, ALL_TIME, (window, limit) -> page(word, window, limit, patience), hits);
  }

  @Override
  public void scanBetween(
      String word, long fromNanos, long untilNanos, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    Window recent = new Window(fromNanos, untilNanos, List.of());
    windows.scan(word, recent, (window, limit) -> page(word, window, limit, patience), hits);
  }

  private List<TimedHit> page(String word, Window window, int limit, Duration patience)
      throws SearchException, InterruptedException {
    return hits(query(word, window) + " | limit " + limit, patience);
  }

  List<TimedHit> hits(String query, Duration patience)
      throws SearchException, InterruptedException {
    String kept =
        anyField ? "delete " + PACKED : "fields _time, _stream_id, " + String.join(", ", fields);
    List<TimedHit> page = new ArrayList<>();
    for (ObjectNode row : rows(query + " | " + kept, patience)) {
      String time = row.path("_time").asText();
      String stream = row.path("_stream_id").asText();
      String text = row.remove(SERVERS_OWN_FIELDS).toString();
      try {
        long nanos = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.parse(time));
        page.add(
            new TimedHit(
                nanos, new Hit(time + stream + text.hashCode(), text, OptionalLong.of(nanos))));
      } catch (DateTimeException | ArithmeticException e) {
        throw server.problem("a hit has no time; is it VictoriaLogs?", true);
      }
    }
    return page;
  }

  /** Finds the word at any time. */
  String query(String word) {
    return query(word, ALL_TIME);
  }

  private String query(String word, Window window) {
    StringBuilder query = new StringBuilder(filter);
    if (!window.equals(ALL_TIME)) {
      query.append(" _time:[").append(Instant.EPOCH.plusNanos(window.fromNanos()));
      query.append(", ").append(Instant.EPOCH.plusNanos(window.untilNanos())).append(')');
    }
    query.append(anyField ? " | pack_json as " + PACKED + " | filter " : " ");
    query.append(inAnyField(quoted(word)));
    for (Condition condition : window.conditions()) {
      query.append(condition.matches() ? " " : " not ");
      query.append(inAnyField("~" + quoted(condition.regex())));
    }
    return query.toString();
  }

  private String inAnyField(String test) {
    return fields.stream()
        .map(field -> field + ":" + test)
        .collect(Collectors.joining(" or ", "(", ")"));
  }

  private static String quoted(String text) {
    return TextNode.valueOf(text).toString();
  }

  /** An answer that the server ends early has status 200, and its error in place of a row. */
  List<ObjectNode> rows(String query, Duration patience)
      throws SearchException, InterruptedException {
    byte[] answer = server.postForm("select/logsql/query", Map.of("query", query), patience);
    try {
      return ROWS.<ObjectNode>readValues(answer).readAll();
    } catch (IOException e) {
      throw server.problem("its answer was cut short, or is not from VictoriaLogs", false);
    }
  }
}
