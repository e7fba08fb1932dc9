package io.loadctl.observer.file;

import io.loadctl.observer.file.FileListing.Listed;
import io.loadctl.observer.file.FollowedFile.Outcome;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Reads the files that have grown, with a bounded number of them open and one buffer for all. */
final class FileReads {
  /** Well below the usual limit of 1,024 descriptors for a process. */
  static final int MAX_OPEN = 256;

  /** It holds the longest message, also after escapes have doubled it. */
  private static final int BUFFER_BYTES = 5 << 19;

  private final ReadablePaths readable;
  private final Consumer<FollowedFile> onTruncated;
  private final Consumer<FollowedFile> onReadOut;
  private final byte[] buffer = new byte[BUFFER_BYTES];

  /** The one that has been idle for longest comes first. */
  private final Set<FollowedFile> open = new LinkedHashSet<>();

  private final Set<FollowedFile> behind = new HashSet<>();
  private boolean closedActiveFile;

  /**
   * Makes one with no file.
   *
   * @param onReadOut told of a file that has no listed name any more, and was read to its end
   */
  FileReads(
      ReadablePaths readable,
      Consumer<FollowedFile> onTruncated,
      Consumer<FollowedFile> onReadOut) {
    this.readable = readable;
    this.onTruncated = onTruncated;
    this.onReadOut = onReadOut;
  }

  void markBehind(FollowedFile file) {
    file.behind = true;
    behind.add(file);
  }

  /** Opens the file and learns how it begins. A truncation shows at its next read. */
  void readHead(FollowedFile file) throws IOException {
    open(file);
    if (!file.readHead()) {
      markBehind(file);
    }
  }

  /** Whether a file that is now listed under another name still begins as its log does. */
  boolean stillHoldsItsLog(FollowedFile file, Listed now) {
    if (file.isOpen()) {
      return true;
    }
    try (FileChannel channel = FollowedFile.open(now, readable)) {
      return !file.log.head.isEmpty() && FileHead.read(channel).continues(file.log.head);
    } catch (IOException e) {
      return true; // The next read finds out.
    }
  }

  /** Reads a buffer from each file that may have grown. Returns whether there is more to read. */
  boolean readSome() {
    List<FollowedFile> files = new ArrayList<>(behind);
    open.stream().filter(file -> !file.behind).forEach(files::add);
    files.sort(Comparator.comparingLong(file -> file.log.number));
    Set<Path> unfinishedNames = new HashSet<>();
    for (FollowedFile file : files) {
      // Older logs come first, or their lines would count as reordered.
      if ((file.behind || file.isOpen())
          && !unfinishedNames.contains(file.log.name)
          && read(file, false) != Outcome.AT_END) {
        unfinishedNames.add(file.log.name);
      }
    }
    return !unfinishedNames.isEmpty();
  }

  /** Reads all that is left, also a last line that has no end. Returns false if truncated. */
  boolean readRest(FollowedFile file) {
    Outcome outcome;
    do {
      outcome = read(file, true);
    } while (outcome == Outcome.HAS_MORE);
    return outcome == Outcome.AT_END;
  }

  private Outcome read(FollowedFile file, boolean last) {
    Outcome outcome = Outcome.AT_END;
    long before = file.log.position;
    behind.remove(file);
    try {
      open(file);
      outcome = file.read(buffer, last);
      file.behind = false;
      file.problem = "";
    } catch (NoSuchFileException movedOn) {
      // It stays behind, and the next listing shows where it is.
    } catch (IOException e) {
      // A new file may get its owner and mode only just after it was made, so it is tried again.
      file.problem = FileListing.cannotRead(file.listed.path(), e);
      file.behind = true;
      close(file);
    }
    if (file.log.position != before && open.remove(file)) {
      open.add(file);
    }
    if (outcome == Outcome.HAS_MORE) {
      markBehind(file);
    } else if (outcome == Outcome.TRUNCATED) {
      onTruncated.accept(file);
    }
    return outcome;
  }

  private void open(FollowedFile file) throws IOException {
    if (file.isOpen()) {
      return;
    }
    if (open.size() == MAX_OPEN) {
      FollowedFile idle = open.iterator().next();
      if (idle.missed > 0) {
        readOut(idle);
      }
      closedActiveFile |= idle.log.hasGrown() && idle.listed.path().equals(idle.log.name);
      close(idle);
    }
    file.open(readable);
    open.add(file);
  }

  /** For an open file that has no listed name, and so cannot be opened again. */
  void readOut(FollowedFile file) {
    if (readRest(file) && !file.behind) {
      onReadOut.accept(file);
    }
  }

  private void close(FollowedFile file) {
    file.close();
    open.remove(file);
  }

  void remove(FollowedFile file) {
    close(file);
    behind.remove(file);
    file.behind = false;
  }

  /** Whether so many files have grown that only a listing finds them all. */
  boolean dependsOnListings() {
    return closedActiveFile;
  }

  void closeAll() {
    List.copyOf(open).forEach(this::close);
  }
}
