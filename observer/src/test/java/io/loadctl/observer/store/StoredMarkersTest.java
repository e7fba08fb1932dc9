package io.loadctl.observer.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.observer.Arrivals;
import io.loadctl.protocols.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A store that files messages two hours early, and whose every query takes a second. */
class StoredMarkersTest implements Store {
  private static final long SECOND = 1_000_000_000;
  private static final long SHIFT = -7200 * SECOND;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final List<Hit> stored = new ArrayList<>();
  private final List<Long> windowSeconds = new ArrayList<>();
  private long now = 1_700_000_000 * SECOND;
  private final StoredMarkers markers = new StoredMarkers(this, "run", () -> now);

  @Test
  void theTimeOfOurQueryIsTheGapBetweenPollsAndNoLatency() throws Exception {
    markers.findRecent(Instant.EPOCH, PATIENCE);
    store(now);
    now += SECOND / 10;

    assertThat(markers.findRecent(Instant.EPOCH, PATIENCE))
        .singleElement()
        .satisfies(
            found -> {
              assertThat((found.seenNanos() - found.dueNanos()) / 1e6).isBetween(99.0, 100.0);
              assertThat(found.gapNanos()).isEqualTo(11 * SECOND / 10);
            });
  }

  @Test
  void afterTheFirstMarkerPollsCoverSecondsAtTheTimeThatThePipelineGives() throws Exception {
    store(now);
    markers.findNew(Instant.EPOCH, PATIENCE);

    for (int poll = 0; poll < 5; poll++) {
      store(now);
      assertThat(markers.findRecent(Instant.EPOCH, PATIENCE)).hasSize(1);
    }

    assertThat(windowSeconds).hasSize(5).allMatch(seconds -> seconds <= 12);
  }

  @Test
  void aMarkerThatWasOvertakenByAMinuteIsStillFound() throws Exception {
    store(now);
    markers.findNew(Instant.EPOCH, PATIENCE);
    store(now - 60 * SECOND);

    for (int poll = 0; poll < 10; poll++) {
      markers.findRecent(Instant.EPOCH, PATIENCE);
    }

    assertThat(markers.found()).isEqualTo(2);
  }

  private void store(long due) {
    String text = Arrivals.stamped("text ", "run", true, due, stored.size());
    stored.add(new Hit(text, text, OptionalLong.of(due + SHIFT)));
  }

  @Override
  public long count(String word, Instant since, Duration patience) {
    now += SECOND;
    return stored.size();
  }

  @Override
  public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits) {
    now += SECOND;
    stored.forEach(hits);
  }

  @Override
  public void scanBetween(
      String word, long from, long until, Duration patience, Consumer<Hit> hits) {
    now += SECOND;
    windowSeconds.add((until - from) / SECOND);
    stored.stream()
        .filter(hit -> hit.nanos().orElseThrow() >= from && hit.nanos().orElseThrow() < until)
        .forEach(hits);
  }
}
