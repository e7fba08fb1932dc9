package io.loadctl.agent.delivery.file;

import io.loadctl.agent.delivery.Intake;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what is appended to a path from now on. It has no thread: someone polls it. */
final class FileFollower implements AutoCloseable {
  /** A writer goes on writing to a renamed file until it is told to reopen the path. */
  private static final int ROTATED_KEPT = 16;

  private final Path path;
  private final Pattern rotatedName;
  private final Intake intake;
  private final byte[] buffer = new byte[1 << 18];
  private final Deque<OpenFile> rotated = new ArrayDeque<>();

  /** The files beside the path that were there at the start or have been read, as last seen. */
  private Map<Object, FileTime> known = new HashMap<>();

  private final Deque<Object> openKeys = new ArrayDeque<>();
  private @Nullable OpenFile current;
  private @Nullable Object currentKey;
  private final AtomicInteger blindTruncations = new AtomicInteger();
  private volatile boolean found;

  private record Sibling(Path path, Object key, FileTime modified) {}

  FileFollower(Path path, Intake intake) throws IOException {
    this.path = path.toAbsolutePath();
    this.rotatedName = rotatedName(String.valueOf(this.path.getFileName()));
    this.intake = intake;
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new IOException("it is not a regular file");
    }
    siblings().forEach(sibling -> known.put(sibling.key(), sibling.modified()));
    reopen();
    if (current != null) {
      current.skipToEnd();
    }
  }

  /** As {@code app.log.1}, {@code app.log-20260101}, {@code app.1.log} or {@code app.log.old}. */
  private static Pattern rotatedName(String name) {
    int dot = name.lastIndexOf('.') > 0 ? name.lastIndexOf('.') : name.length();
    String mark = "[-._](?:\\d[-\\d._T:]*|old|bak)";
    return Pattern.compile(
        Pattern.quote(name)
            + mark
            + "|"
            + Pattern.quote(name.substring(0, dot))
            + mark
            + Pattern.quote(name.substring(dot)));
  }

  /** Reads a little, and says whether there may be more. */
  boolean poll() throws IOException {
    boolean more = false;
    for (OpenFile openFile : rotated) {
      more |= openFile.read(buffer, intake) > 0;
    }
    OpenFile openFile = current;
    // Older files come first, or their lines would count as reordered.
    if (more) {
      return true;
    }
    int size = openFile == null ? 0 : openFile.read(buffer, intake);
    if (openFile != null && size < 0) {
      readCopies(openFile);
      openFile.rewind();
    }
    return reopen() || size != 0;
  }

  /** Moves on if the path names another file now. */
  private boolean reopen() throws IOException {
    try {
      Object key = key(path, Files.readAttributes(path, BasicFileAttributes.class));
      if (key.equals(currentKey)) {
        return false;
      }
      OpenFile next = new OpenFile(path);
      if (!key.equals(key(path, Files.readAttributes(path, BasicFileAttributes.class)))) {
        next.close();
        return true;
      }
      OpenFile last = current;
      Object lastKey = currentKey;
      current = next;
      currentKey = key;
      found = true;
      if (last != null && lastKey != null) {
        retainFile(last, lastKey);
        // It may have been rotated more than once since the last look.
        for (Sibling skipped : fresh()) {
          retainFile(new OpenFile(skipped.path()), skipped.key());
        }
      }
      return true;
    } catch (NoSuchFileException notYet) {
      return false;
    }
  }

  /** Before it truncates, logrotate makes a copy, which has the lines that were not read yet. */
  private void readCopies(OpenFile truncated) throws IOException {
    boolean resumed = false;
    for (Sibling sibling : fresh()) {
      try (OpenFile copy = new OpenFile(sibling.path())) {
        // Copies after the one that matches are of later truncations.
        if (resumed || copy.resume(truncated)) {
          resumed = true;
          readToEnd(copy);
          copy.flush(intake);
        }
      } catch (NoSuchFileException movedOn) {
        // Then the lines in it cannot be vouched for.
      }
    }
    if (!resumed) {
      blindTruncations.incrementAndGet();
    }
  }

  private void retainFile(OpenFile openFile, Object key) throws IOException {
    readToEnd(openFile);
    rotated.add(openFile);
    openKeys.add(key);
    if (rotated.size() > ROTATED_KEPT) {
      try (OpenFile oldest = rotated.remove()) {
        openKeys.remove();
        readToEnd(oldest);
        oldest.flush(intake);
      }
    }
  }

  private void readToEnd(OpenFile openFile) throws IOException {
    int size;
    do {
      size = openFile.read(buffer, intake);
    } while (size > 0);
  }

  /** The rotated files that have appeared since the last look, oldest first. */
  private List<Sibling> fresh() throws IOException {
    Map<Object, FileTime> before = known;
    known = new HashMap<>();
    List<Sibling> fresh = new ArrayList<>();
    for (Sibling sibling : siblings()) {
      known.put(sibling.key(), sibling.modified());
      // The system gives a deleted file's key to a new one, so the time must match too.
      if (!sibling.modified().equals(before.get(sibling.key()))
          && !openKeys.contains(sibling.key())
          && !sibling.key().equals(currentKey)) {
        fresh.add(sibling);
      }
    }
    // Within one tick of the file system's clock, the higher number is the older file.
    fresh.sort(
        Comparator.comparing(Sibling::modified)
            .thenComparing(Sibling::path, Comparator.reverseOrder()));
    return fresh;
  }

  private List<Sibling> siblings() {
    List<Sibling> siblings = new ArrayList<>();
    try (DirectoryStream<Path> folder =
        Files.newDirectoryStream(
            Objects.requireNonNullElse(path.getParent(), path),
            file -> rotatedName.matcher(String.valueOf(file.getFileName())).matches())) {
      for (Path file : folder) {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        if (attributes.isRegularFile()) {
          siblings.add(new Sibling(file, key(file, attributes), attributes.lastModifiedTime()));
        }
      }
    } catch (IOException unlisted) {
      // The file itself can be followed without them.
    }
    return siblings;
  }

  private static Object key(Path file, BasicFileAttributes attributes) {
    return Objects.requireNonNullElse(
        attributes.fileKey(), List.of(file, attributes.creationTime()));
  }

  /** Takes the last lines, though they have no end. */
  void flush() {
    rotated.forEach(openFile -> openFile.flush(intake));
    if (current != null) {
      current.flush(intake);
    }
  }

  /** Whether the path has ever named a file. Any thread may ask. */
  boolean found() {
    return found;
  }

  /** How often it was truncated with no copy to be found. Any thread may ask. */
  int blindTruncations() {
    return blindTruncations.get();
  }

  @Override
  public void close() throws IOException {
    for (OpenFile openFile : rotated) {
      openFile.close();
    }
    if (current != null) {
      current.close();
    }
  }
}
