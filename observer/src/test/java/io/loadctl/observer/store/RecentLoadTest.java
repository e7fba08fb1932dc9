package io.loadctl.observer.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.Tally;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.protocols.store.Store;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Test;

/** One message a second into a store that files them two hours early. Overdue is 15 s. */
class RecentLoadTest implements Store {
  private static final long SECOND = 1_000_000_000;
  private static final long START = 1_700_000_000 * SECOND;
  private static final long SHIFT = -7200 * SECOND;

  private final NavigableMap<Long, List<Hit>> stored = new TreeMap<>();
  private final Tallies tallies = new Tallies(() -> START, 0);
  private final Tally tally = tallies.observe("run", totals -> {}).tally();
  private final RecentWindow times = new RecentWindow();
  private final RecentLoad recent =
      new RecentLoad(
          new LoadScan(Stamps.runKey("run"), tallies.untimedIntake()), 15 * SECOND, START);
  private boolean timed = true;
  private long second;
  private long hitsGiven;

  @Test
  void theCostOfAReadDoesNotGrowWithTheRun() throws Exception {
    pass(3 * 3600, this::store);
    hitsGiven = 0;

    pass(300, this::store);

    assertThat(hitsGiven).isLessThan(300 * 25);
    assertThat(figures()).isEqualTo("11100 received, 0 duplicates");
  }

  @Test
  void eachRepeatCountsOnceWhetherItIsFiledWithItsOriginalOrLongAfter() throws Exception {
    pass(120, this::store);
    store(118);
    store(5, second);

    pass(600, this::store);

    assertThat(figures()).isEqualTo("720 received, 2 duplicates");
  }

  @Test
  void aBacklogIsReadAsItComesOut() throws Exception {
    pass(30, this::store);
    pass(600, sequence -> {});

    for (int sequence = 30; sequence < 630; sequence++) {
      store(sequence);
    }
    pass(3, this::store);

    assertThat(figures()).isEqualTo("633 received, 0 duplicates");
  }

  @Test
  void aMessageThatWasOvertakenByHalfAnHourIsFoundWithinSevenMinutes() throws Exception {
    pass(3600, sequence -> store(sequence == 1800 ? 1799 : sequence));

    store(1800);
    pass(420, this::store);

    assertThat(figures()).isEqualTo("4020 received, 1 duplicates");
  }

  @Test
  void aStoreWithoutTimesIsReadWhole() throws Exception {
    timed = false;
    pass(60, this::store);
    store(3);

    pass(60, this::store);

    assertThat(figures()).isEqualTo("120 received, 1 duplicates");
  }

  private String figures() {
    Delivery seen = tally.alone();
    return seen.getReceived() + " received, " + seen.getDuplicates() + " duplicates";
  }

  /** A read falls on every third second. */
  private void pass(int seconds, LongConsumer pipeline) throws Exception {
    for (int i = 0; i < seconds; i++) {
      pipeline.accept(second);
      long now = START + ++second * SECOND;
      if (timed) {
        times.found(now, now + SHIFT);
      }
      if (second % 3 == 0 && recent.isDue(now)) {
        tally.recount(recent.read(this, times, Instant.EPOCH.plusNanos(START), now, Duration.ZERO));
        recent.ended(now);
      }
    }
  }

  private void store(long sequence) {
    store(sequence, sequence);
  }

  private void store(long sequence, long filedAtSecond) {
    String text = Arrivals.stamped("text ", "run", false, START + sequence * SECOND, sequence);
    long nanos = START + filedAtSecond * SECOND + SHIFT;
    stored
        .computeIfAbsent(nanos, first -> new ArrayList<>())
        .add(new Hit(text, text, timed ? OptionalLong.of(nanos) : OptionalLong.empty()));
  }

  @Override
  public long count(String word, Instant since, Duration patience) {
    throw new AssertionError("a count reads the whole run");
  }

  @Override
  public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits) {
    scanBetween(word, 0, Long.MAX_VALUE, patience, hits);
  }

  @Override
  public void scanBetween(
      String word, long from, long until, Duration patience, Consumer<Hit> hits) {
    stored
        .subMap(from, until)
        .values()
        .forEach(some -> some.forEach(hits.andThen(hit -> hitsGiven++)));
  }
}
