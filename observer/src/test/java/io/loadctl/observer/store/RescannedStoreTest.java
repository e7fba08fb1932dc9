package io.loadctl.observer.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.Store;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A store is read again whenever it has grown. Each copy must then count once, in its class. */
class RescannedStoreTest {
  private static final int ERR = 11;
  private static final int DEBUG = 15;

  private final List<String> records = new CopyOnWriteArrayList<>();

  @Test
  void copiesAndUnwantedMessagesThatComeAfterTheFirstScanAreCountedByPriority() {
    ObserveOrder.Builder order =
        ObserveOrder.newBuilder()
            .setRunId("run")
            .setExpect("*.err")
            .addStreamSenders(1)
            .addStreamNames("");
    order.getSearchBuilder().setPollS(0.01);
    records.addAll(List.of(text(0, ERR), text(1, DEBUG), text(2, ERR)));
    PlaceReader reader = new QueriedStoreReader(search -> new Records(), () -> 0);

    try (PlaceObservation observation = reader.observe(order.setSent(2).build())) {
      until(() -> observation.tally().alone().getReceived() == 2);
      records.addAll(List.of(text(0, ERR), text(0, ERR), text(1, DEBUG), text(3, DEBUG)));
      observation.order(order.setClosing(true).build());
      until(observation::hasLookedLast);

      SightingTotals totals = Arrivals.totals(observation);
      assertThat(List.of(totals.getArrivals(), totals.getUnwanted())).containsExactly(4L, 3L);
      assertThat(totals.getClassesList())
          .map(
              each ->
                  List.of(
                      (long) each.getPriority(),
                      each.getDistinct(),
                      each.getDuplicates(),
                      each.getUnwanted()))
          .containsExactly(List.of((long) ERR, 2L, 2L, 0L), List.of((long) DEBUG, 0L, 0L, 3L));
    }
  }

  private static String text(long sequence, int priority) {
    byte[] line = Arrays.copyOf("text ".getBytes(US_ASCII), 5 + Stamps.BYTES);
    StampWriter writer = new StampWriter("run", 0, false, false);
    writer.cover(line, 0, 5, line.length);
    writer.write(line, 5, false, 0, 0, sequence, priority);
    return new String(line, US_ASCII);
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(10)).until(condition);
  }

  private final class Records implements Store {
    @Override
    public long count(String word, Instant since, Duration patience) {
      return records.stream().filter(text -> text.contains(word)).count();
    }

    @Override
    public void scan(String word, Instant since, Duration patience, Consumer<Hit> hits) {
      IntStream.range(0, records.size())
          .filter(id -> records.get(id).contains(word))
          .forEach(id -> hits.accept(new Hit(Integer.toString(id), records.get(id))));
    }
  }
}
