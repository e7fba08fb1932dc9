package io.loadctl.protocols.loki;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store.Hit;
import io.loadctl.protocols.store.WindowScan.TimedHit;
import io.loadctl.protocols.store.WindowScan.Window;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * The search load of Loki. Every query goes to {@code query_range}. One that is built in takes a
 * request for each of the store's selectors, which share its patience.
 */
record LokiSearches(LokiStore store) implements Searches {
  @Override
  public List<Hit> find(String text, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    Window window = LokiStore.window(since);
    long deadline = System.nanoTime() + patience.toNanos();
    for (String lines : store.queries(text, window)) {
      List<TimedHit> page = store.page(lines, window, FEW, LokiStore.BACKWARD, left(deadline));
      if (!page.isEmpty()) {
        return page.stream().map(TimedHit::hit).toList();
      }
    }
    return List.of();
  }

  @Override
  public List<Hit> newest(String word, int most, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    Window window = LokiStore.window(since);
    long deadline = System.nanoTime() + patience.toNanos();
    List<Hit> hits = new ArrayList<>();
    for (String lines : store.queries(word, window)) {
      store
          .page(lines, window, most, LokiStore.BACKWARD, left(deadline))
          .forEach(timed -> hits.add(timed.hit()));
    }
    return hits.stream()
        .sorted(Comparator.comparingLong(hit -> -hit.nanos().orElse(0)))
        .limit(most)
        .toList();
  }

  @Override
  public long countByTime(String word, Duration interval, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    Window window = LokiStore.window(since);
    long deadline = System.nanoTime() + patience.toNanos();
    // The range is as long as the step, so that each line is in one sample.
    String step = interval.toSeconds() + "s";
    long total = 0;
    for (String lines : store.queries(word, window)) {
      Map<String, String> parameters =
          Map.of(
              "query",
              "sum(count_over_time(" + lines + " [" + step + "]))",
              "start",
              Long.toString(window.fromNanos()),
              "end",
              Long.toString(window.untilNanos()),
              "step",
              step);
      JsonNode series = store.result(store.range(parameters, left(deadline)), "matrix");
      for (JsonNode sample : series.at("/0/values")) {
        total += store.number(sample.path(1));
      }
    }
    return total;
  }

  /** With Loki's own defaults: the last hour, and the newest 100 lines. */
  @Override
  public void ask(String query, Instant since, Duration patience)
      throws SearchException, InterruptedException {
    JsonNode answer = store.range(Map.of("query", query), patience);
    store.result(answer, answer.at("/data/resultType").asText());
  }

  @Override
  public boolean hidesRepeats() {
    return store.hidesRepeats();
  }

  private static Duration left(long deadlineNanos) {
    return Duration.ofNanos(deadlineNanos - System.nanoTime());
  }
}
