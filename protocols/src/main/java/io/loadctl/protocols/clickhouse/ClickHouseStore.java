package io.loadctl.protocols.clickhouse;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.clickhouse.AnswerRows.Row;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreAccess;
import io.loadctl.protocols.transport.ServerText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A ClickHouse table as a store. Rows have no id to page by, so a scan is one query, read as it
 * comes. Every query is a GET, in which ClickHouse changes nothing.
 */
final class ClickHouseStore implements Store {
  /** The settings of a user's profile with which an answer may lack rows and show no error. */
  private static final String LOSSY_SETTINGS =
      """
      SELECT name, value = 'break' FROM system.settings WHERE (name LIKE '%overflow_mode%' AND value = 'break') \
      OR (name IN ('limit', 'offset', 'skip_unavailable_shards', 'use_query_cache') AND value != '0')""";

  private final SearchServer server;
  private final TableAddress address;
  private final SearchSpec spec;

  /** What each query turns off. Nothing else is set, since a read-only user may set nothing. */
  private final Map<String, String> settings = new HashMap<>();

  private @Nullable SearchedColumns columns;

  private ClickHouseStore(SearchServer server, TableAddress address, SearchSpec spec) {
    this.server = server;
    this.address = address;
    this.spec = spec;
  }

  static ClickHouseStore open(TableAddress address, SearchSpec spec, ReaderContext context)
      throws IOException {
    String table = address.database() + "." + address.table();
    StoreAccess access = StoreAccess.of(spec, context);
    return new ClickHouseStore(
        new SearchServer(address.server(), address.server().getPort(), table, access),
        address,
        spec);
  }

  @Override
  public boolean keepsTextWhole() {
    return true;
  }

  @Override
  public long count(String word, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    SearchedColumns searched = columns(patience);
    List<Row> rows = new ArrayList<>();
    query(
        "SELECT count()" + rowsWith(word, searched) + recent(searched, since),
        0,
        patience,
        rows::add);
    if (rows.size() != 1) {
      throw server.problem("it did not count the rows; is it ClickHouse?", false);
    }
    return rows.get(0).number();
  }

  @Override
  public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    SearchedColumns searched = columns(patience);
    select(searched, rowsWith(word, searched) + recent(searched, since), patience, hits);
  }

  @Override
  public void scanBetween(
      String word, long fromNanos, long untilNanos, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    SearchedColumns searched = columns(patience);
    String time = Sql.name(searched.time().orElseThrow());
    String window =
        " AND %1$s >= %2$s AND %1$s < %3$s".formatted(time, second(fromNanos), second(untilNanos));
    select(searched, rowsWith(word, searched) + window, patience, hits);
  }

  /** Rounded up, since a hit's time is rounded down. */
  private static String second(long nanos) {
    return "toDateTime(" + Math.max(0, -Math.floorDiv(-nanos, SECONDS.toNanos(1))) + ")";
  }

  String rowsWith(String word, SearchedColumns searched) {
    String anywhere =
        searched.values().stream()
            .map(value -> "position(" + value + ", " + Sql.string(word) + ") > 0")
            .collect(joining(" OR "));
    // The line end closes a comment in the user's condition.
    String condition = spec.getQuery().isBlank() ? "" : " AND (" + spec.getQuery() + "\n)";
    return " FROM " + address.inSql() + " WHERE (" + anywhere + ")" + condition;
  }

  /** Leaves out old rows, unless the user's own condition is about their time. */
  String recent(SearchedColumns searched, Instant since) {
    long first = SECONDS.toNanos(since.minus(ClickHouseDescriptor.BEHIND).getEpochSecond());
    return searched
        .time()
        .filter(
            time ->
                !Pattern.compile("\\b" + Pattern.quote(time) + "\\b")
                    .matcher(spec.getQuery())
                    .find())
        .map(time -> " AND " + Sql.name(time) + " >= " + second(first))
        .orElse("");
  }

  void select(SearchedColumns searched, String rows, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    String seconds =
        searched.time().map(time -> "toUInt32(toDateTime(" + Sql.name(time) + "))").orElse("0");
    query(
        "SELECT " + String.join(", ", searched.values()) + ", " + seconds + rows,
        searched.values().size(),
        patience,
        row -> hits.accept(hit(row, searched.time().isPresent())));
  }

  private static Hit hit(Row row, boolean timed) {
    byte[] text = row.values().get(0);
    ByteArrayOutputStream others = new ByteArrayOutputStream();
    for (byte[] value : row.values().subList(1, row.values().size())) {
      if (value.length > 0) {
        others.writeBytes(value);
        others.write('\n');
      }
    }
    byte[] fields = others.toByteArray();
    return new Hit(
        row.number() + "/" + Arrays.hashCode(text) + "/" + Arrays.hashCode(fields),
        text,
        fields,
        timed ? OptionalLong.of(SECONDS.toNanos(row.number())) : OptionalLong.empty());
  }

  SearchedColumns columns(Duration patience) throws SearchException, InterruptedException {
    if (columns == null) {
      query(
          LOSSY_SETTINGS,
          1,
          patience,
          row -> settings.put(row.text(0), row.number() == 1 ? "throw" : "0"));
      Map<String, String> types = new LinkedHashMap<>();
      query(
          "SELECT name, type, 0 FROM system.columns WHERE database = %s AND table = %s"
              .formatted(Sql.string(address.database()), Sql.string(address.table())),
          2,
          patience,
          row -> types.put(row.text(0), row.text(1)));
      columns = choose(types);
    }
    return columns;
  }

  private SearchedColumns choose(Map<String, String> types) throws SearchException {
    if (types.isEmpty()) {
      throw server.problem("there is no such table, or this user may not read it", true);
    }
    SearchedColumns chosen = SearchedColumns.of(types, address, spec.getField());
    if (chosen.values().isEmpty()) {
      throw server.problem(
          "name the column with the text in --search-field; the table has "
              + ServerText.clean(String.join(", ", types.keySet())),
          true);
    }
    return chosen;
  }

  /** An error after the first rows leaves the JSON unfinished, or is its last member. */
  void queryAnyColumns(String sql, Duration patience) throws SearchException, InterruptedException {
    Map<String, String> parameters = new HashMap<>(settings);
    // The line end closes a comment.
    parameters.put("query", sql + "\nFORMAT JSONCompact");
    JsonNode answer = server.get("", parameters, patience);
    if (answer.has("exception")) {
      throw server.problem(
          "the query failed: " + ServerText.clean(answer.path("exception").asText()), false);
    }
  }

  void query(String sql, int values, Duration patience, Consumer<Row> rows)
      throws SearchException, InterruptedException {
    Map<String, String> parameters = new HashMap<>(settings);
    parameters.put("query", sql + " FORMAT TabSeparated");
    AnswerRows answer = new AnswerRows(server, values, rows);
    server.getInPieces(parameters, patience, answer);
    answer.end();
  }
}
