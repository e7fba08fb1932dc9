package io.loadctl.observer.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.testkit.Child;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class StreamedStoreReaderTest {
  private static final ObserveOrder ORDER = ObserveOrder.newBuilder().setRunId("run").build();
  private static final ObserveOrder CLOSING = ORDER.toBuilder().setClosing(true).build();

  private final ScriptedStream stream = new ScriptedStream();
  private final StreamedStoreReader reader =
      new StreamedStoreReader("the topic", spec -> stream.open(), new Tallies(() -> 0, 0));

  @AfterEach
  void close() {
    reader.close();
  }

  @Test
  void theLastLookEndsOnlyWhenAllThatWasStoredIsRead() {
    PlaceObservation observation = reader.observe(ORDER);
    stream.stored = 3;
    stream.readable = 2;
    observation.order(CLOSING);
    until(() -> stream.endsAsked > 0 && observation.tally().stamps() == 2);
    assertThat(observation.hasLookedLast()).isFalse();
    assertThat(totals(observation).getDoubt()).isEqualTo("the topic was not read to its end");

    // What is stored after the order does not keep it waiting.
    stream.stored = 9;
    stream.readable = 3;
    until(observation::hasLookedLast);
    assertThat(observation.tally().stamps()).isEqualTo(3);
    assertThat(totals(observation).getDoubt()).isEmpty();
  }

  @Test
  void aGapIsADoubtOnlyForTheRunsThatWereObservedThen() {
    PlaceObservation during = reader.observe(ORDER);
    stream.gaps.set(1);
    during.order(CLOSING);
    until(() -> during.hasLookedLast() && !totals(during).getDoubt().isEmpty());

    assertThat(totals(during).getDoubt())
        .isEqualTo("records of the topic were deleted before they were read");
    assertThat(totals(reader.observe(ORDER.toBuilder().setRunId("later").build())).getDoubt())
        .isEmpty();
  }

  @Test
  void anOutageThatPassesLeavesNoDoubt() {
    stream.failure = new RecordStream.Unavailable("no broker answered", new IOException());
    PlaceObservation observation = reader.observe(ORDER);
    until(() -> totals(observation).getDoubt().equals("cannot read the topic: no broker answered"));
    assertThat(totals(observation).getFailure()).isEmpty();

    stream.failure = null;
    until(() -> totals(observation).getDoubt().isEmpty());
  }

  @Test
  void anOutageAtTheLastLookStaysADoubt() {
    stream.failure = new RecordStream.Unavailable("no broker answered", new IOException());
    PlaceObservation observation = reader.observe(ORDER);
    observation.order(CLOSING);
    until(observation::hasLookedLast);

    stream.failure = null;
    stream.readable = 1;
    until(() -> observation.tally().stamps() == 1);
    assertThat(totals(observation).getDoubt())
        .isEqualTo("cannot read the topic: no broker answered");
  }

  @Test
  void aStoreWithNothingToReadSaysWhy() {
    stream.absence = "the topic logs does not exist";
    PlaceObservation observation = reader.observe(ORDER);

    until(() -> !totals(observation).getDoubt().isEmpty());
    assertThat(totals(observation).getDoubt()).isEqualTo("the topic logs does not exist");
  }

  @Test
  void afterAFailureTheNextObservationConnectsAgain() {
    stream.failure = new IOException("it refused the login");
    PlaceObservation earlier = reader.observe(ORDER.toBuilder().setRunId("earlier").build());
    until(earlier::hasLookedLast);
    assertThat(totals(earlier).getFailure())
        .isEqualTo("cannot read the topic: it refused the login");

    stream.failure = null;
    stream.readable = 1;
    PlaceObservation later = reader.observe(ORDER);
    until(() -> later.tally().stamps() == 1);

    assertThat(totals(later).getFailure()).isEmpty();
  }

  @Test
  void closingTheReaderClosesItsStream() {
    reader.observe(ORDER);
    reader.close();

    until(() -> stream.closed);
  }

  private static SightingTotals totals(PlaceObservation observation) {
    SightingTotals.Builder totals = SightingTotals.newBuilder();
    observation.amend(totals);
    return totals.build();
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(Child.PATIENCE).pollInterval(Duration.ofMillis(2)).until(condition);
  }

  /** Has {@code stored} records, of which it gives out the first {@code readable}. */
  private static final class ScriptedStream implements RecordStream {
    final AtomicInteger gaps = new AtomicInteger();
    volatile int stored;
    volatile int readable;
    volatile int endsAsked;
    volatile IOException failure;
    volatile String absence = "";
    volatile boolean closed;
    private int position;

    RecordStream open() {
      closed = false;
      return this;
    }

    @Override
    public void rewind(Instant since) {
      position = 0;
    }

    @Override
    public Fetched poll() throws IOException {
      LockSupport.parkNanos(1_000_000);
      IOException thrown = failure;
      if (thrown != null) {
        throw thrown;
      }
      if (position == readable) {
        return out -> 0;
      }
      byte[] text = Arrivals.lines(position, ++position).strip().getBytes(UTF_8);
      return out -> {
        out.accept(text, 0, text.length);
        return text.length;
      };
    }

    @Override
    public End end() {
      int end = stored;
      endsAsked++;
      return () -> position >= end;
    }

    @Override
    public int takeGaps() {
      return gaps.getAndSet(0);
    }

    @Override
    public String absence() {
      return absence;
    }

    @Override
    public void close() {
      closed = true;
    }
  }
}
