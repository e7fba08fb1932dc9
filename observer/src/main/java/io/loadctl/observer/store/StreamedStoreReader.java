package io.loadctl.observer.store;

import io.loadctl.observer.ForwardingObservation;
import io.loadctl.observer.Intake;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store's records from where its opener leaves it, on a thread of its own. It connects at
 * its first order.
 */
public final class StreamedStoreReader implements PlaceReader {

  private static final long RETRY_NANOS = 200_000_000;

  private final String address;
  private final Opener opener;
  private final Tallies tallies;

  /** The observations that are ordered to close, and have not seen the store's end since. */
  private final Queue<StreamObservation> closing = new ConcurrentLinkedQueue<>();

  private volatile boolean started;
  private volatile boolean opening = true;
  private volatile boolean closed;
  private volatile String failure = "";
  private volatile String problem = "";
  private volatile long pollNanos;
  private final AtomicInteger gaps = new AtomicInteger();

  /** Connects with one run's settings. It may block. */
  public interface Opener {
    RecordStream open(SearchSpec spec) throws IOException;
  }

  public StreamedStoreReader(String address, Opener opener, Tallies tallies) {
    this.address = address;
    this.opener = opener;
    this.tallies = tallies;
  }

  /** A reader that has failed tries again for the next observation, as a repeated probe needs. */
  @Override
  public synchronized PlaceObservation observe(ObserveOrder order) {
    // Made first, so that it has every gap that the thread finds.
    PlaceObservation observation =
        new StreamObservation(
            tallies.observe(order.getRunId(), SightingTotals.Builder::clearReordered));
    if (!started) {
      started = true;
      opening = true;
      failure = "";
      Runnable task =
          DaemonThreads.guarded(() -> run(order.getSearch()), thrown -> fail(thrown.toString()));
      DaemonThreads.newThread("stream-observer", task).start();
    }
    return observation;
  }

  @Override
  public void close() {
    closed = true;
  }

  private void run(SearchSpec spec) {
    try (RecordStream records = opener.open(spec)) {
      opening = false;
      Intake intake = tallies.intake();
      while (!closed) {
        read(records, intake);
      }
    } catch (IOException | BadInputException e) {
      fail(String.valueOf(e.getMessage()));
    }
  }

  private void read(RecordStream records, Intake intake) throws IOException {
    try {
      RecordStream.Fetched fetched = records.poll();
      intake.begin();
      intake.end(fetched.giveTo(intake));
      gaps.addAndGet(records.takeGaps());
      problem = records.absence();
      pollNanos = records.longestPollNanos();
      for (StreamObservation observation : List.copyOf(closing)) {
        if (observation.looksLast(records)) {
          closing.remove(observation);
        }
      }
    } catch (RecordStream.Unavailable e) {
      problem = cannotRead(String.valueOf(e.getMessage()));
      for (StreamObservation observation = closing.poll();
          observation != null;
          observation = closing.poll()) {
        observation.unfinished = problem;
        observation.lookedLast = true;
      }
      LockSupport.parkNanos(RETRY_NANOS);
    }
  }

  private synchronized void fail(String why) {
    failure = cannotRead(why);
    opening = false;
    started = false;
  }

  private String cannotRead(String why) {
    return "cannot read " + address + ": " + why;
  }

  private final class StreamObservation extends ForwardingObservation {
    private final int gapsBefore = gaps.get();
    private boolean ordered;
    private volatile boolean lookedLast;
    private volatile String unfinished = "";

    /** Where the store ended after the order to close. The reading thread owns it. */
    private RecordStream.@Nullable End end;

    StreamObservation(PlaceObservation counted) {
      super(counted);
    }

    @Override
    public void order(ObserveOrder order) {
      if (order.getClosing() && !ordered) {
        ordered = true;
        closing.add(this);
      }
    }

    @Override
    public boolean hasLookedLast() {
      return lookedLast || !failure.isEmpty();
    }

    @Override
    public void amend(SightingTotals.Builder totals) {
      super.amend(totals);
      totals.setOpening(opening).setFailure(failure).setDoubt(doubt());
      if (pollNanos > 0) {
        totals.setPollNanos(pollNanos / 1_000 * 1_000);
      }
    }

    @Override
    public void close() {
      closing.remove(this);
      super.close();
    }

    /** On the reading thread. Returns true once all that was stored by the order is read. */
    boolean looksLast(RecordStream records) throws IOException {
      end = end == null ? records.end() : end;
      lookedLast = end.isReached();
      return lookedLast;
    }

    private String doubt() {
      if (!failure.isEmpty() || !unfinished.isEmpty()) {
        return failure.isEmpty() ? unfinished : ""; // A failure is a doubt already.
      }
      if (gaps.get() > gapsBefore) {
        return "records of " + address + " were deleted before they were read";
      }
      return problem.isEmpty() && ordered && !lookedLast
          ? address + " was not read to its end"
          : problem;
    }
  }
}
