package io.loadctl.observer.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.QueryOrder;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.traffic.delivery.Latencies;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class QueryLoopTest {
  private static final long SECOND = 1_000_000_000L;

  @Test
  void eachQueryIsDueInItsOwnSlotAndBeforeTheLoadEnds() {
    QueryPlan plan =
        QueryPlan.of(QueryOrder.newBuilder().setRate(0.07).setDurationS(100).build(), 1);
    QueryPlan odd = QueryPlan.of(QueryOrder.newBuilder().setRate(0.1).setDurationS(11).build(), 1);

    assertThat(LongStream.range(0, plan.total()).map(n -> plan.dueAt(n) * 7 / (100 * SECOND)))
        .containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L);
    assertThat(odd.total()).isEqualTo(2);
    assertThat(odd.dueAt(1)).isBetween(10 * SECOND, 11 * SECOND);
  }

  @Test
  void aQueryThatIsSentLateIsTimedFromWhenItWasDue() throws InterruptedException {
    QueryTally tally =
        runLate(Duration.ofMinutes(5), Runnable::run, (number, due, patience) -> Optional.empty());

    Histogram micros = new Histogram(3);
    Latencies.add(micros, tally.getLatencyMicros());
    assertThat(tally.getAnswered()).isEqualTo(10);
    assertThat(micros.getMinValue()).isGreaterThan(58_000_000);
  }

  @Test
  void noMoreThanTheLimitAreOpenAndTheOthersFailWithoutBeingSent() throws InterruptedException {
    List<Runnable> open = new CopyOnWriteArrayList<>();
    QueryCounters counters = new QueryCounters("q");
    QueryLoop loop =
        lateLoop(
            counters,
            Duration.ofSeconds(30),
            open::add,
            (number, due, patience) -> Optional.empty());
    Thread thread = new Thread(() -> assertThatCode(() -> loop.run(0)).doesNotThrowAnyException());
    thread.start();

    await().until(() -> counters.takeChanges(true).orElseThrow().getFailed() == 7);
    assertThat(open).hasSize(3).allSatisfy(Runnable::run);
    thread.join();
    QueryTally.Builder tally = counters.takeChanges(true).orElseThrow();
    assertThat(List.of(tally.getPlanned(), tally.getAnswered(), tally.getWaited()))
        .containsExactly(10L, 3L, 7L);
    assertThat(tally.getFirstFailure()).isEqualTo("3 earlier ones were still open");
  }

  @Test
  void anErrorOrAWrongAnswerHasNoTime() throws InterruptedException {
    QueryTally tally =
        runLate(
            Duration.ofMinutes(5),
            Runnable::run,
            (number, due, patience) -> {
              if (number < 4) {
                throw new SearchException("error " + number, false);
              }
              return Optional.of("wrong " + number);
            });

    assertThat(List.of(tally.getFailed(), tally.getWrong())).containsExactly(4L, 6L);
    assertThat(List.of(tally.getFirstFailure(), tally.getFirstWrong()))
        .containsExactly("error 0", "wrong 4");
    assertThat(tally.getLatencyMicros()).isEmpty();
  }

  private static QueryTally runLate(Duration patience, Executor threads, CheckedQuery query)
      throws InterruptedException {
    QueryCounters counters = new QueryCounters("q");
    lateLoop(counters, patience, threads, query).run(0);
    return counters.takeChanges(true).orElseThrow().build();
  }

  /** Ten queries that were due in the first second of a run which began a minute ago. */
  private static QueryLoop lateLoop(
      QueryCounters counters, Duration patience, Executor threads, CheckedQuery query) {
    QueryClock clock = new QueryClock(() -> 60 * SECOND);
    clock.follow(ObserveOrder.newBuilder().setStartNanos(0).build());
    QueryPlan plan = QueryPlan.of(QueryOrder.newBuilder().setRate(10).setDurationS(1).build(), 1);
    return new QueryLoop(query, plan, counters, clock, new QueryLoop.Limits(3, patience), threads);
  }
}
