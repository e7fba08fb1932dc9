package io.loadctl.observer.query;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;

/**
 * Sends one query whenever it is due, whether or not the earlier ones were answered. If too many
 * are open, it waits for one to end, and that wait is part of its latency.
 */
final class QueryLoop {
  /**
   * What bounds a loop.
   *
   * @param patience from when a query is due until it fails
   */
  record Limits(int mostOpen, Duration patience) {}

  private final CheckedQuery query;
  private final QueryPlan plan;
  private final QueryCounters counters;
  private final QueryClock clock;
  private final Limits limits;
  private final Executor threads;
  private final Semaphore room;

  QueryLoop(
      CheckedQuery query,
      QueryPlan plan,
      QueryCounters counters,
      QueryClock clock,
      Limits limits,
      Executor threads) {
    this.query = query;
    this.plan = plan;
    this.counters = counters;
    this.clock = clock;
    this.limits = limits;
    this.threads = threads;
    this.room = new Semaphore(limits.mostOpen());
  }

  /** Returns when the load has ended and no query is open any more. */
  void run(long first) throws InterruptedException {
    long blockedUntil = -1;
    for (long number = first; number < plan.total(); number++) {
      long due = plan.dueAt(number);
      if (!clock.awaitDue(due)) {
        break;
      }
      if (!query.isReady()) {
        continue;
      }
      boolean full = room.availablePermits() == 0;
      boolean waited = full || due < blockedUntil;
      counters.plan(waited);
      boolean admitted = room.tryAcquire(left(due).toNanos(), NANOSECONDS);
      blockedUntil = full ? clock.elapsedNanos() : blockedUntil;
      long asked = number;
      if (admitted) {
        threads.execute(() -> send(asked, due, waited));
      } else {
        counters.failed(
            due, clock.elapsedNanos(), limits.mostOpen() + " earlier ones were still open");
      }
    }
    room.acquire(limits.mostOpen());
  }

  private void send(long number, long due, boolean waited) {
    try {
      if (!waited) {
        counters.sent(due, clock.elapsedNanos());
      }
      Optional<String> wrong = query.ask(number, clock.startNanos() + due, left(due));
      counters.answered(due, clock.elapsedNanos(), wrong);
    } catch (SearchException | BadInputException e) {
      counters.failed(due, clock.elapsedNanos(), String.valueOf(e.getMessage()));
    } catch (InterruptedException runIsGone) {
      Thread.currentThread().interrupt();
    } finally {
      room.release();
    }
  }

  private Duration left(long due) {
    return limits.patience().minusNanos(clock.elapsedNanos() - due);
  }
}
