package io.loadctl.protocols.clickhouse;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store.Hit;
import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The search load of ClickHouse. Every query is a GET, in which ClickHouse changes nothing. */
record ClickHouseSearches(ClickHouseStore store, SearchedColumns columns) implements Searches {
  private static final Duration SET_UP_PATIENCE = Duration.ofSeconds(30);

  /** Reads the table's columns now. After that, the store may be called by several threads. */
  static Searches of(ClickHouseStore store) throws SearchException, InterruptedException {
    return new ClickHouseSearches(store, store.columns(SET_UP_PATIENCE));
  }

  /** A GET would still let a user end the queries of others. */
  static void check(String query) {
    BadInputException.require(
        query.matches("(?is)[\\s(]*(SELECT|WITH)\\b.*"),
        "a query only reads, so it must begin with SELECT or WITH");
  }

  @Override
  public List<Hit> find(String text, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return hits(rows(text, since) + " LIMIT " + FEW, patience);
  }

  @Override
  public List<Hit> newest(String word, int most, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return hits(rows(word, since) + " ORDER BY " + time() + " DESC LIMIT " + most, patience);
  }

  @Override
  public long countByTime(String word, Duration interval, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    String bucket = "intDiv(toUInt32(toDateTime(%s)), %d)".formatted(time(), interval.toSeconds());
    List<AnswerRows.Row> counts = new ArrayList<>();
    store.query(
        "SELECT " + bucket + ", count()" + rows(word, since) + " GROUP BY " + bucket,
        1,
        patience,
        counts::add);
    return counts.stream().mapToLong(AnswerRows.Row::number).sum();
  }

  @Override
  public void ask(String query, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    check(query);
    store.queryAnyColumns(query.replaceFirst(";\\s*$", ""), patience);
  }

  private String rows(String text, Instant since) {
    return store.rowsWith(text, columns) + store.recent(columns, since);
  }

  private List<Hit> hits(String rows, Duration patience)
      throws SearchException, InterruptedException {
    List<Hit> hits = new ArrayList<>();
    store.select(columns, rows, patience, hits::add);
    return hits;
  }

  private String time() {
    return Sql.name(
        columns
            .time()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "no column with a time is known; add ?columns=text:NAME,time:NAME to --verify")));
  }
}
