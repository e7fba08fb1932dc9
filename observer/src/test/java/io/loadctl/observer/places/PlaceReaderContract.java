package io.loadctl.observer.places;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.testkit.Child;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the coordinator relies on, whichever kind of place is observed. */
public abstract class PlaceReaderContract {
  private static final LongSupplier CLOCK = () -> System.currentTimeMillis() * 1_000_000;

  private final String runId = UUID.randomUUID().toString();

  /** The entry of {@code --verify}. */
  protected abstract String place() throws Exception;

  /** Makes each text one record at the place, as a pipeline would. */
  protected abstract void deliver(List<String> texts) throws Exception;

  protected SearchSpec search() {
    return SearchSpec.getDefaultInstance();
  }

  protected Map<String, String> environment() {
    return Map.of();
  }

  @Test
  @SuppressWarnings("try")
  void itCountsExactlyWhatCameOfItsRunAndKeepsToItsTraits() throws Exception {
    ObserveOrder.Builder order =
        ObserveOrder.newBuilder().setRunId(runId).setPlace(place()).setSearch(search());
    Place place = Place.parse(order.getPlace());
    try (PlaceReader reader = open(place);
        PlaceObservation observation = reader.observe(order.build())) {
      until(() -> !totals(observation).getOpening());
      deliver(List.of(text(runId, 0, true)));
      until(() -> observation.tally().stamps() == 1);

      observation.order(order.setStartNanos(CLOCK.getAsLong()).build());
      List<String> texts = new ArrayList<>(List.of("no stamp", text("another run", 100, false)));
      IntStream.range(0, 1200)
          .filter(sequence -> sequence < 100 || sequence > 109)
          .forEach(sequence -> texts.add(text(runId, sequence, false)));
      texts.add("again: " + text(runId, 7, false));
      texts.add(text(runId, 1200, false) + " joined with " + text(runId, 1201, false));
      deliver(texts);
      // A store reads once its hits have stopped growing and are as many as were sent.
      observation.order(order.setSent(1192).build());
      until(() -> observation.tally().alone().getReceived() == 1192);

      // This makes a store read everything again.
      deliver(List.of(text(runId, 1202, false)));
      until(() -> observation.tally().alone().getReceived() == 1193);
      observation.order(order.setClosing(true).build());
      until(observation::hasLookedLast);

      Delivery seen = observation.tally().alone();
      assertThat(List.of(seen.getReceived(), seen.getUnconfirmed(), seen.getDuplicates()))
          .containsExactly(1193L, 10L, 1L);
      assertThat(seen.getMarkers()).isOne();
      assertThat(seen.hasLatencyMs()).isEqualTo(place.traits().hasArrivalTimes());
      assertThat(totals(observation).hasReordered()).isEqualTo(place.traits().keepsOrder());
      assertThat(totals(observation).getDoubt() + totals(observation).getFailure()).isEmpty();
    }
  }

  private PlaceReader open(Place place) throws IOException {
    FileSource noFiles =
        file -> {
          throw new IOException("no file is expected");
        };
    return new PlaceReaders(
            new ReaderContext(environment(), AllowList.EVERYTHING, noFiles, CLOCK, 1))
        .open(place, Tallies.ofRun(runId, CLOCK));
  }

  private static SightingTotals totals(PlaceObservation observation) {
    SightingTotals.Builder totals = SightingTotals.newBuilder().setReordered(0);
    observation.amend(totals);
    assertThat(totals.getFailure()).isEmpty();
    return totals.build();
  }

  public static String text(String runId, long sequence, boolean marker) {
    return Arrivals.stamped("text ", runId, marker, CLOCK.getAsLong(), sequence);
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(10)).until(condition);
  }
}
