package io.loadctl.observer.file;

import io.loadctl.observer.ForwardingObservation;
import io.loadctl.observer.Intake;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.runtime.process.DaemonThreads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The files that a path names, followed from their present ends on a thread of its own. They need
 * not exist yet.
 */
public final class FilePlaceReader implements PlaceReader, AutoCloseable {
  private static final long POLL_NANOS = Duration.ofMillis(5).toNanos();
  private static final long MIN_LISTING_PAUSE_NANOS = Duration.ofMillis(20).toNanos();
  private static final long MAX_LISTING_PAUSE_NANOS = Duration.ofSeconds(1).toNanos();

  /** The pause is this many times as long as a listing, which bounds its share of a core. */
  private static final int LISTING_PAUSE_FACTOR = 4;

  private final Path path;
  private final Tallies tallies;
  private final FileFollower follower;
  private volatile String doubt;
  private volatile String failure = "";
  private volatile long pollNanos = POLL_NANOS;
  private volatile boolean lastLookWanted;
  private volatile boolean lookedLast;
  private volatile boolean closed;

  // The thread's own.
  private long listedNanos = System.nanoTime();
  private long listingPauseNanos;

  private FilePlaceReader(Path path, Tallies tallies, FileFollower follower) {
    this.path = path;
    this.tallies = tallies;
    this.follower = follower;
    this.doubt = follower.doubt();
  }

  /**
   * Notes where each file ends now.
   *
   * @param path a file or a folder, with {@code *} and {@code {date}} in any of its names
   * @throws ReadablePaths.NotListedException if the path's fixed part is not readable
   */
  public static FilePlaceReader open(Path path, Tallies tallies, ReadablePaths readable)
      throws IOException {
    PathPattern pattern = PathPattern.of(path, InstantSource.system());
    readable.check(pattern.fixedPart());
    Intake intake = tallies.intake();
    FileFollower follower;
    try {
      follower = new FileFollower(pattern, readable, () -> new StampedLogText(intake));
    } catch (IOException e) {
      throw new IOException(FileListing.cannotRead(path, e), e);
    }
    FilePlaceReader reader = new FilePlaceReader(path, tallies, follower);
    DaemonThreads.newThread(
            "file-observer", DaemonThreads.guarded(reader::follow, reader::brokeDown))
        .start();
    return reader;
  }

  private void follow() {
    try (follower) {
      while (!closed) {
        if (lastLookWanted && !lookedLast) {
          lookLast();
        }
        if (follower.isListingDue() || System.nanoTime() - listedNanos >= listingPauseNanos) {
          list();
        }
        if (!follower.read()) {
          LockSupport.parkNanos(POLL_NANOS);
        }
      }
    }
    lookedLast = true;
  }

  private void list() {
    long begunNanos = System.nanoTime();
    follower.list();
    doubt = follower.doubt();
    long endedNanos = System.nanoTime();
    if (follower.dependsOnListings()) {
      long millis = TimeUnit.NANOSECONDS.toMillis(endedNanos - listedNanos);
      pollNanos = Math.max(pollNanos, TimeUnit.MILLISECONDS.toNanos(millis));
    }
    listedNanos = endedNanos;
    long pause = LISTING_PAUSE_FACTOR * (endedNanos - begunNanos);
    listingPauseNanos = Math.max(MIN_LISTING_PAUSE_NANOS, Math.min(pause, MAX_LISTING_PAUSE_NANOS));
  }

  private void lookLast() {
    boolean more;
    do {
      more = follower.poll();
    } while (more && !closed);
    follower.flush();
    doubt = follower.doubt();
    lookedLast = true;
  }

  private void brokeDown(Throwable cause) {
    failure = "following " + path + " broke down: " + cause;
    lookedLast = true;
  }

  @Override
  public PlaceObservation observe(ObserveOrder order) {
    return new ForwardingObservation(tallies.observe(order.getRunId(), this::amend)) {
      @Override
      public void order(ObserveOrder newest) {
        lastLookWanted = newest.getClosing();
      }

      @Override
      public boolean hasLookedLast() {
        return lookedLast;
      }
    };
  }

  private void amend(SightingTotals.Builder totals) {
    totals.setPollNanos(pollNanos).setDoubt(doubt).setFailure(failure);
  }

  @Override
  public void close() {
    closed = true;
  }
}
