package io.loadctl.observer.file;

import io.loadctl.observer.file.FileListing.Listed;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Decides what a file is that was not known before. Under a rotated name it may be a copy of a
 * known log ({@code copytruncate}, or compression), which must not be read twice; or a log that was
 * written and rotated between two listings, which must be read whole.
 */
final class NewFiles {
  /** A name is known before its rotations, which are longer. */
  private static final Comparator<Listed> ORIGINALS_FIRST =
      Comparator.comparingInt(listed -> listed.path().toString().length());

  /** Within one tick of the file system's clock, the higher number is the older file. */
  private static final Comparator<FollowedFile> OLDEST_FIRST =
      Comparator.<FollowedFile, Boolean>comparing(file -> file.listed.path().equals(file.log.name))
          .thenComparing(file -> file.listed.modified())
          .thenComparing(file -> file.listed.path(), Comparator.reverseOrder());

  private final LogHistory history;
  private final FileReads reads;
  private final ReadablePaths readable;
  private final Supplier<LogText> texts;
  private long nextNumber;
  private String problem = "";

  NewFiles(LogHistory history, FileReads reads, ReadablePaths readable, Supplier<LogText> texts) {
    this.history = history;
    this.reads = reads;
    this.readable = readable;
    this.texts = texts;
  }

  /** Takes the files that are there at the start, of which only new text is wanted. */
  List<FollowedFile> skipExisting(Collection<Listed> existing) {
    List<FollowedFile> added = new ArrayList<>();
    for (Listed listed : existing.stream().sorted(ORIGINALS_FIRST).toList()) {
      FollowedFile file = newLog(listed, originalName(listed));
      file.skipListedText();
      readHead(file);
      if (!listed.isNamed()) {
        // An old rotation is only remembered, so that a copy of it is not taken for a new log.
        file.log.file = null;
        reads.remove(file);
      }
      added.add(file);
    }
    return numbered(added);
  }

  /** Returns those that it could decide on. The others are to be offered again. */
  List<FollowedFile> add(List<Listed> unknown) {
    problem = "";
    List<FollowedFile> added = new ArrayList<>();
    for (Listed listed : unknown.stream().sorted(ORIGINALS_FIRST).toList()) {
      Path name = originalName(listed);
      if (name.equals(listed.path())) {
        history.noteRotation(name);
        FollowedFile file = newLog(listed, name);
        if (history.wasRotated(name)) {
          readHead(file); // It may be rotated again while it waits for the older logs.
        }
        added.add(file);
      } else if (listed.size() > 0 && (listed.isNamed() || history.wasRotated(name))) {
        copyOrNewLog(listed, name).ifPresent(added::add);
      }
    }
    added.stream().filter(file -> !file.copy && file.log.file == file).forEach(reads::markBehind);
    return numbered(added);
  }

  private Path originalName(Listed listed) {
    Path original = listed.rotationOf();
    return original != null
        ? original
        : RotatedNames.originals(String.valueOf(listed.path().getFileName())).stream()
            .map(listed.path()::resolveSibling)
            .filter(name -> !history.of(name).isEmpty())
            .findFirst()
            .orElse(listed.path());
  }

  private Optional<FollowedFile> copyOrNewLog(Listed listed, Path name) {
    FileHead head;
    try (FileChannel channel = FollowedFile.open(listed, readable)) {
      head = FileHead.read(channel);
    } catch (IOException e) {
      problem =
          e instanceof NoSuchFileException ? problem : FileListing.cannotRead(listed.path(), e);
      return Optional.empty();
    }
    if (!head.isReadable()) {
      // If it holds lines that were not read, the log that they belong to is in doubt.
      FollowedFile unread = newLog(listed, name);
      unread.log.file = null;
      return Optional.of(unread);
    }
    if (head.isEmpty()) {
      return Optional.empty();
    }
    for (FollowedLog log : List.copyOf(history.of(name))) {
      // After the copy's head, so that the original has at least as much, or was truncated.
      if (log.file != null && !log.head.isFull()) {
        readHead(log.file);
      }
      if (!log.head.isEmpty() && head.continues(log.head)) {
        return Optional.of(new FollowedFile(listed, log, head));
      }
      if (log.head.continues(head)) {
        return Optional.empty(); // The copy has only begun.
      }
    }
    FollowedFile file = newLog(listed, name);
    file.log.head = head;
    return Optional.of(file);
  }

  private FollowedFile newLog(Listed listed, Path name) {
    List<FollowedLog> earlier = history.of(name);
    FollowedLog log = new FollowedLog(name, earlier.isEmpty() ? texts.get() : earlier.get(0).text);
    FollowedFile file = new FollowedFile(listed, log, null);
    log.file = file;
    history.add(log);
    return file;
  }

  private void readHead(FollowedFile file) {
    try {
      reads.readHead(file);
    } catch (IOException e) {
      // It matters only if the file grows, and then the read reports it.
    }
  }

  private List<FollowedFile> numbered(List<FollowedFile> added) {
    added.stream()
        .filter(file -> !file.copy)
        .sorted(OLDEST_FIRST)
        .forEach(file -> file.log.number = nextNumber++);
    return added;
  }

  /** Why a file of the last listing could not be decided on; empty if there was none. */
  String problem() {
    return problem;
  }
}
