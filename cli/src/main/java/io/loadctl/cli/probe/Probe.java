package io.loadctl.cli.probe;

import io.loadctl.cli.probe.Sample.Result;
import io.loadctl.protocols.store.SearchException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Sends a marker and looks for it. It is missing only if the last look had a whole answer. */
public record Probe(MarkerSender sender, Finder finder, Duration timeout, Runnable onSent) {
  /** The last look falls on the deadline, and still needs time for its answer. */
  private static final Duration MIN_PATIENCE = Duration.ofSeconds(5);

  public Sample take() throws InterruptedException {
    return take(() -> 0);
  }

  /**
   * Each later probe makes the pause between this one's looks one poll longer, so that many missing
   * markers do not flood the store with searches.
   */
  Sample take(LongSupplier laterProbes) throws InterruptedException {
    String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt());
    try (Finder.MarkerSearch search = finder.searches().apply(id)) {
      int errors = 0;
      try {
        // Opens the connection, whose handshakes are no part of the pipeline's latency.
        search.isFound(MIN_PATIENCE);
      } catch (SearchException e) {
        errors++;
        if (e.isLasting()) {
          return failed(id, Result.SEARCH_FAILED, errors, e);
        }
      }
      try {
        long sentNanos = sender.send(id, atLeastMinimum(timeout));
        onSent.run();
        return await(id, search, sentNanos, errors, laterProbes);
      } catch (IOException e) {
        return failed(id, Result.SEND_FAILED, errors, e);
      }
    }
  }

  private Sample await(
      String id,
      Finder.MarkerSearch search,
      long sentNanos,
      int earlierErrors,
      LongSupplier laterProbes)
      throws InterruptedException {
    Instant at = Instant.now();
    int errors = earlierErrors;
    Duration poll = finder.poll();
    while (true) {
      long askedNanos = System.nanoTime();
      Duration left = timeout.minusNanos(askedNanos - sentNanos);
      boolean last = left.isNegative() || left.isZero();
      try {
        if (search.isFound(atLeastMinimum(left))) {
          Duration elapsed = Duration.ofNanos(System.nanoTime() - sentNanos);
          Duration slowest = Collections.max(List.of(poll, search.placePoll()));
          return new Sample(id, at, Result.FOUND, elapsed, slowest, errors, "");
        }
        if (last) {
          return new Sample(id, at, Result.MISSING, timeout, poll, errors, "");
        }
      } catch (SearchException e) {
        errors++;
        if (last) {
          return failed(id, Result.SEARCH_FAILED, errors, e);
        }
      }
      poll = finder.poll().multipliedBy(1 + laterProbes.getAsLong());
      long pause = Math.min(poll.toNanos(), left.toNanos());
      TimeUnit.NANOSECONDS.sleep(askedNanos + pause - System.nanoTime());
    }
  }

  private Sample failed(String id, Result result, int errors, IOException cause) {
    return new Sample(
        id,
        Instant.now(),
        result,
        Duration.ZERO,
        finder.poll(),
        errors,
        String.valueOf(cause.getMessage()));
  }

  private static Duration atLeastMinimum(Duration patience) {
    return patience.compareTo(MIN_PATIENCE) < 0 ? MIN_PATIENCE : patience;
  }
}
