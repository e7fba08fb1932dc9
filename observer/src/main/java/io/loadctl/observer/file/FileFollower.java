package io.loadctl.observer.file;

import io.loadctl.observer.file.FileListing.Listed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Reads what is appended from now on to the files that a pattern names, and to those that it comes
 * to name. It has no thread: one thread polls it.
 */
final class FileFollower implements AutoCloseable {
  /** A writer goes on writing to a renamed or deleted file until it is told to reopen the path. */
  private static final int MAX_UNLISTED_OPEN = 16;

  /** A listing can miss a file that is renamed meanwhile. */
  private static final int MISSES_UNTIL_GONE = 2;

  private final PathPattern pattern;
  private final ReadablePaths readable;
  private final Map<Object, FollowedFile> files = new LinkedHashMap<>();
  private final LogHistory history = new LogHistory();
  private final FileReads reads;
  private final NewFiles newFiles;
  private String listingProblem = "";
  private boolean found;
  private boolean listingDue;

  FileFollower(PathPattern pattern, ReadablePaths readable, Supplier<LogText> texts)
      throws IOException {
    this.pattern = pattern;
    this.readable = readable;
    this.reads = new FileReads(readable, this::truncated, file -> remove(file, ""));
    this.newFiles = new NewFiles(history, reads, readable, texts);
    Path fixed = pattern.fixedPart();
    if (pattern.isLiteral() && Files.exists(fixed) && !Files.isDirectory(fixed)) {
      if (!Files.isRegularFile(fixed)) {
        throw new IOException("it is not a regular file");
      }
      Files.newByteChannel(fixed).close();
    }
    FileListing listing = new FileListing(pattern, readable);
    if (listing.isFull()) {
      throw new IOException(listing.problem);
    }
    note(listing);
    newFiles.skipExisting(listing.files.values()).forEach(this::put);
  }

  /** Lists the files and reads a little. Returns whether there is more to do at once. */
  boolean poll() {
    list();
    return read();
  }

  /** Reads a little from the files that are open or known to have grown. */
  boolean read() {
    return reads.readSome() || listingDue;
  }

  /** Whether a file was truncated, so that reading goes on only after the next listing. */
  boolean isListingDue() {
    return listingDue;
  }

  /** Learns which files have grown, been renamed, gone or come. */
  void list() {
    listingDue = false;
    FileListing listing = new FileListing(pattern, readable);
    note(listing);
    List<FollowedFile> unlistedOpen = new ArrayList<>();
    for (FollowedFile file : List.copyOf(files.values())) {
      Listed now = listing.files.get(file.listed.key());
      if (now != null) {
        update(file, now);
        continue;
      }
      history.noteRotation(file.log.name);
      file.missed++;
      if (file.isOpen()) {
        unlistedOpen.add(file);
      } else if (file.missed >= MISSES_UNTIL_GONE) {
        remove(file, doubtIfGone(file));
      } else {
        listingDue = true;
      }
    }
    unlistedOpen.sort((a, b) -> Integer.compare(a.missed, b.missed));
    unlistedOpen.stream()
        .skip(MAX_UNLISTED_OPEN)
        .filter(file -> file.missed >= MISSES_UNTIL_GONE)
        .forEach(reads::readOut);
    List<Listed> unknown =
        listing.files.values().stream().filter(each -> !files.containsKey(each.key())).toList();
    newFiles.add(unknown).forEach(this::put);
    for (FollowedFile file : files.values()) {
      if (file.copy && file.missed == 0 && history.resume(file.log)) {
        file.log.file = file;
        reads.markBehind(file);
      }
    }
  }

  private void note(FileListing listing) {
    listingProblem = listing.problem;
    found = found || listing.files.values().stream().anyMatch(Listed::isNamed);
  }

  private void put(FollowedFile file) {
    files.put(file.listed.key(), file);
  }

  private void update(FollowedFile file, Listed now) {
    Listed before = file.listed;
    boolean moved = !now.path().equals(before.path());
    boolean changed = now.size() != before.size() || !now.modified().equals(before.modified());
    // The system gives a deleted file's inode to a new one, which looks like a rename.
    if (changed && (file.log.file != file || (moved && !reads.stillHoldsItsLog(file, now)))) {
      remove(file, doubtIfGone(file));
      return;
    }
    file.listed = now;
    file.missed = 0;
    if (moved) {
      history.noteRotation(file.log.name);
    }
    if (changed || file.behind) {
      reads.markBehind(file);
    }
  }

  /** A closed file may have grown just before it went, unless it had been rotated and read. */
  private static String doubtIfGone(FollowedFile file) {
    Path path = file.listed.path();
    boolean mayHaveGrown = file.log.hasGrown() && path.equals(file.log.name);
    return file.behind || file.hasUnfinishedLine() || mayHaveGrown
        ? path + " was removed, so lines written just before that may not have been read"
        : "";
  }

  private void truncated(FollowedFile file) {
    if (file.copy) {
      file.log.head = FileHead.NONE; // The two only began alike.
    }
    history.noteRotation(file.log.name);
    remove(
        file,
        file.listed.path()
            + " was truncated, so lines written just before that may not have been read");
    listingDue = true;
  }

  private void remove(FollowedFile file, String doubt) {
    files.remove(file.listed.key(), file);
    reads.remove(file);
    if (file.log.file == file) {
      history.end(file.log, doubt);
    } else if (!file.copy) {
      history.end(file.log, "");
    }
  }

  /** Takes the last lines, though they have no end. */
  void flush() {
    for (FollowedFile file : List.copyOf(files.values())) {
      if (file.log.file == file && file.hasUnfinishedLine()) {
        reads.readRest(file);
      }
      file.log.flush();
    }
    history.flushInterrupted();
  }

  /** How many logs lost their file, with no copy to be found. */
  int interruptedLogs() {
    return history.interruptions();
  }

  /** Why a file cannot be listed or read now; empty if all can. */
  String problem() {
    return files.values().stream()
        .map(file -> file.problem)
        .filter(problem -> !problem.isEmpty())
        .findFirst()
        .orElse(listingProblem.isEmpty() ? newFiles.problem() : listingProblem);
  }

  /** Why lines may have been written and not read; empty if all were read. */
  String doubt() {
    String problem = problem();
    if (!problem.isEmpty()) {
      return problem;
    }
    if (!found) {
      return pattern.isLiteral() && !Files.isDirectory(pattern.fixedPart())
          ? pattern + " does not exist"
          : "there is no file in " + pattern;
    }
    int others = interruptedLogs() - 1;
    return history.doubt() + (others > 0 ? " (and " + others + " more like it)" : "");
  }

  boolean dependsOnListings() {
    return reads.dependsOnListings();
  }

  @Override
  public void close() {
    reads.closeAll();
    files.values().forEach(file -> file.log.flush());
    history.flushInterrupted();
  }
}
