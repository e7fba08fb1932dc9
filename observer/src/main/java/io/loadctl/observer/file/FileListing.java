package io.loadctl.observer.file;

import io.loadctl.observer.file.PathPattern.Name;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The regular files that a pattern names at one moment, and their rotations beside them. */
final class FileListing {
  static final int MAX_FILES = 50_000;

  /**
   * One file.
   *
   * @param key its device and inode
   * @param rotationOf null if the pattern names the file itself
   */
  record Listed(Path path, Object key, long size, FileTime modified, @Nullable Path rotationOf) {
    boolean isNamed() {
      return rotationOf == null;
    }
  }

  /** A file that has several names, through links, is here once. */
  final Map<Object, Listed> files = new LinkedHashMap<>();

  /** Why it may lack a file; empty if it is whole. */
  String problem = "";

  private final ReadablePaths readable;
  private final Map<Path, List<Path>> entriesByFolder = new HashMap<>();
  private final Set<Object> enteredFolders = new HashSet<>();

  FileListing(PathPattern pattern, ReadablePaths readable) {
    this.readable = readable;
    for (List<Name> names : pattern.paths()) {
      walk(pattern.start(), names);
    }
    entriesByFolder.clear();
  }

  boolean isFull() {
    return files.size() >= MAX_FILES;
  }

  private void walk(Path at, List<Name> names) {
    if (names.isEmpty()) {
      add(at, null);
      return;
    }
    Name name = names.get(0);
    List<Name> rest = names.subList(1, names.size());
    if (name.isLiteral()) {
      walk(at.resolve(name.parts().get(0)), rest);
      if (!rest.isEmpty()) {
        return;
      }
    }
    // A literal name can be followed without its rotations, in a folder that cannot be listed.
    for (Path entry : entries(at, !name.isLiteral())) {
      String text = String.valueOf(entry.getFileName());
      if (name.matches(text)) {
        if (!name.isLiteral()) {
          walk(entry, rest);
        }
      } else if (rest.isEmpty() && mayBeRotation(text, name)) {
        RotatedNames.originals(text).stream()
            .filter(name::matches)
            .findFirst()
            .ifPresent(original -> add(entry, at.resolve(original)));
      }
    }
  }

  /** A quick test, since a folder may hold many other files. */
  private static boolean mayBeRotation(String text, Name name) {
    String start = name.parts().get(0);
    int dot = start.lastIndexOf('.');
    return text.regionMatches(0, start, 0, dot < 0 ? start.length() : dot);
  }

  private void add(Path path, @Nullable Path rotationOf) {
    if (isFull()) {
      problem = String.format(Locale.ROOT, "it names %,d files or more; narrow it", MAX_FILES);
      return;
    }
    BasicFileAttributes attributes;
    try {
      attributes = Files.readAttributes(path, BasicFileAttributes.class);
    } catch (IOException e) {
      Path folder = path.getParent();
      if (rotationOf == null && !isAbsent(e) && folder != null && Files.isDirectory(folder)) {
        note(path, e);
      }
      return;
    }
    Object key = key(path, attributes);
    if (attributes.isRegularFile()) {
      Listed listed =
          new Listed(path, key, attributes.size(), attributes.lastModifiedTime(), rotationOf);
      files.merge(key, listed, (first, next) -> first.isNamed() ? first : next);
    } else if (attributes.isDirectory() && rotationOf == null && enteredFolders.add(key)) {
      entries(path, true).forEach(entry -> add(entry, null));
    }
  }

  private List<Path> entries(Path folder, boolean needed) {
    List<Path> entries = entriesByFolder.get(folder);
    if (entries != null) {
      return entries;
    }
    entries = new ArrayList<>();
    entriesByFolder.put(folder, entries);
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(readable.check(folder))) {
      for (Path entry : stream) {
        entries.add(folder.resolve(entry.getFileName()));
      }
    } catch (DirectoryIteratorException e) {
      note(folder, new IOException(e.getMessage(), e));
    } catch (IOException e) {
      if (needed && !isAbsent(e) && Files.isDirectory(folder)) {
        note(folder, e);
      }
    }
    return entries;
  }

  private static boolean isAbsent(IOException e) {
    return e instanceof NoSuchFileException || e instanceof NotDirectoryException;
  }

  private void note(Path path, IOException e) {
    problem = problem.isEmpty() ? cannotRead(path, e) : problem;
  }

  static String cannotRead(Object path, IOException e) {
    return "cannot read " + path + ": " + TextFiles.reason(e);
  }

  static Object key(Path file, BasicFileAttributes attributes) {
    return Objects.requireNonNullElseGet(
        attributes.fileKey(), () -> List.of(file, attributes.creationTime()));
  }
}
