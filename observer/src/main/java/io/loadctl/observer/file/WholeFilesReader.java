package io.loadctl.observer.file;

import io.loadctl.observer.ForwardingObservation;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.Tally;
import io.loadctl.observer.export.ExportReader;
import io.loadctl.observer.export.ReadBytes;
import io.loadctl.observer.file.FileListing.Listed;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.BadInputException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * The files that a path names, each read once from its start, on a thread that begins with the
 * order to close.
 */
public final class WholeFilesReader implements PlaceReader {
  private static final Path STANDARD_INPUT = Path.of("-");

  private final Tallies tallies;
  private final ReadBytes bytes;
  private final List<Path> files = new ArrayList<>();
  private final List<Path> rotations = new ArrayList<>();

  /** The reading thread's own, until it is done. */
  private final List<String> problems = new ArrayList<>();

  private volatile SightingTotals findings = SightingTotals.getDefaultInstance();
  private volatile boolean done;

  /**
   * Lists the files, and refuses a path that names none.
   *
   * @param path {@code -}, a pipe, or a file or folder with {@code *} and {@code {date}} in its
   *     names
   * @param since {@code {date}} is every date from then until now
   */
  public WholeFilesReader(Path path, Instant since, Tallies tallies, ReadBytes bytes) {
    this.tallies = tallies;
    this.bytes = bytes;
    if (path.equals(STANDARD_INPUT)
        || (Files.exists(path) && !Files.isDirectory(path) && !Files.isRegularFile(path))) {
      files.add(path);
      return;
    }
    FileListing listing = new FileListing(PathPattern.since(path, since), ReadablePaths.ALL);
    Path here = Path.of("").toAbsolutePath();
    for (Listed listed : listing.files.values()) {
      (listed.isNamed() ? files : rotations)
          .add(path.isAbsolute() ? listed.path() : here.relativize(listed.path()));
    }
    files.sort(null);
    bytes.expect(
        listing.files.values().stream().filter(Listed::isNamed).mapToLong(Listed::size).sum());
    if (!listing.problem.isEmpty()) {
      problems.add(listing.problem);
    }
    if (files.isEmpty()) {
      throw new BadInputException(
          problems.isEmpty() ? "there is no file at " + path : listing.problem);
    }
  }

  @Override
  public PlaceObservation observe(ObserveOrder order) {
    return new ForwardingObservation(
        tallies.observe(order.getRunId(), all -> all.mergeFrom(findings))) {
      private boolean started;

      @Override
      public void order(ObserveOrder newest) {
        if (newest.getClosing() && !started) {
          started = true;
          Runnable task = () -> finish(readAll(tally(), newest.getSent()));
          DaemonThreads.newThread(
                  "file-observer", DaemonThreads.guarded(task, WholeFilesReader.this::brokeDown))
              .start();
        }
      }

      @Override
      public boolean hasLookedLast() {
        return done;
      }
    };
  }

  private SightingTotals.Builder readAll(Tally tally, long sent) {
    ExportReader reader = new ExportReader(tallies.untimedIntake());
    int whole = 0;
    for (Path file : files) {
      boolean piped = file.equals(STANDARD_INPUT);
      try {
        reader.read(file.toString(), bytes.counting(piped ? System.in : open(file)));
        whole++;
      } catch (IOException e) {
        problems.add(FileListing.cannotRead(piped ? "standard input" : file, e));
      }
    }

    SightingTotals.Builder found = SightingTotals.newBuilder();
    if (!problems.isEmpty()) {
      String problem = problems.get(0) + andMore(problems);
      return whole == 0 && tally.stamps() == 0
          ? found.setFailure(problem)
          : found.setDoubt(problem);
    }
    // Unlike a followed log's, these may be copies, which would count as duplicates.
    if (!rotations.isEmpty() && tally.stamps() < sent) {
      found.addNotes(
          "not read: "
              + rotations.get(0)
              + andMore(rotations)
              + "; to read a log with its rotations, put a * in its name, in quotes");
    }
    return found;
  }

  /** A channel's stream asks for its position, which a pipe does not have. */
  private static InputStream open(Path file) throws IOException {
    return Files.isRegularFile(file)
        ? Files.newInputStream(file)
        : new FileInputStream(file.toFile());
  }

  private static String andMore(List<?> all) {
    return all.size() == 1 ? "" : " (and " + (all.size() - 1) + " more)";
  }

  private void brokeDown(Throwable cause) {
    finish(SightingTotals.newBuilder().setFailure("reading broke down: " + cause));
  }

  private void finish(SightingTotals.Builder found) {
    findings = found.build();
    done = true;
  }
}
