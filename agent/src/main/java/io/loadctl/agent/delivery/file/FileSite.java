package io.loadctl.agent.delivery.file;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.Tally;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A file that is followed from its present end, on a thread of its own. It need not exist yet. */
public final class FileSite implements Site, AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(5);

  private final Path path;
  private final Tallies tallies;
  private final FileFollower follower;
  private volatile String problem = "";
  private volatile boolean lastLookWanted;
  private volatile boolean lookedLast;
  private volatile boolean closed;

  private FileSite(Path path, Tallies tallies) throws IOException {
    this.path = path;
    this.tallies = tallies;
    this.follower = new FileFollower(path, tallies.intake());
  }

  public static FileSite open(Path path, Tallies tallies) throws IOException {
    FileSite site;
    try {
      site = new FileSite(path, tallies);
    } catch (IOException e) {
      throw new IOException(cannotRead(path, e), e);
    }
    Thread thread = DaemonThreads.newThread("file-observer", site::follow);
    thread.start();
    return site;
  }

  private void follow() {
    try (follower) {
      while (!closed) {
        if (!poll()) {
          LockSupport.parkNanos(POLL.toNanos());
        }
      }
    } catch (IOException e) {
      problem = cannotRead(path, e);
    } finally {
      lookedLast = true;
    }
  }

  private boolean poll() {
    boolean last = lastLookWanted && !lookedLast;
    boolean more = false;
    try {
      more = follower.poll();
      problem = "";
    } catch (IOException e) {
      // A new file may get its owner and mode only just after it was made.
      problem = cannotRead(path, e);
    }
    if (last && !more) {
      follower.flush();
      lookedLast = true;
    }
    return more;
  }

  private static String cannotRead(Path path, IOException e) {
    return "cannot read " + path + ": " + TextFiles.reason(e);
  }

  @Override
  public Watch watch(Lookout lookout) {
    Watch counted = tallies.watch(lookout.getRunId(), this::amend);
    return new Watch() {
      @Override
      public Tally tally() {
        return counted.tally();
      }

      @Override
      public void order(Lookout newest) {
        lastLookWanted = newest.getClosing();
      }

      @Override
      public boolean hasLookedLast() {
        return lookedLast;
      }

      @Override
      public void amend(SightingTotals.Builder totals) {
        counted.amend(totals);
      }

      @Override
      public void close() {
        counted.close();
      }
    };
  }

  private void amend(SightingTotals.Builder totals) {
    totals.setPollNanos(POLL.toNanos());
    if (!problem.isEmpty()) {
      totals.setDoubt(problem);
    } else if (!follower.found()) {
      totals.setDoubt(path + " does not exist");
    } else if (follower.blindTruncations() > 0) {
      totals.setDoubt(
          path + " was truncated, so lines written just before that may not have been read");
    }
  }

  @Override
  public void close() {
    closed = true;
  }
}
