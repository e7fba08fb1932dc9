package io.loadctl.protocols.victorialogs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store.Hit;
import io.loadctl.protocols.store.WindowScan;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The search load of VictoriaLogs. Every query goes to {@code /select/logsql/query}. */
record VictoriaLogsSearches(VictoriaLogsStore store) implements Searches {
  @Override
  public List<Hit> find(String text, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return hits(store.query(text) + " | limit " + FEW, patience);
  }

  @Override
  public List<Hit> newest(String word, int most, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    return hits(store.query(word) + " | sort by (_time desc) limit " + most, patience);
  }

  @Override
  public long countByTime(String word, Duration interval, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    String stats = " | stats by (_time:" + interval.toSeconds() + "s) count() hits";
    long total = 0;
    for (ObjectNode row : store.rows(store.query(word) + stats, patience)) {
      total += store.count(List.of(row));
    }
    return total;
  }

  @Override
  public void ask(String query, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    store.rows(query, patience);
  }

  private List<Hit> hits(String query, Duration patience)
      throws SearchException, InterruptedException {
    return store.hits(query, patience).stream().map(WindowScan.TimedHit::hit).toList();
  }
}
