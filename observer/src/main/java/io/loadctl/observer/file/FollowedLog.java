package io.loadctl.observer.file;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What was written under one name between two rotations, and how far it has been read. It outlives
 * its file, since a copy or a compressed copy may hold the rest.
 */
final class FollowedLog {
  /** The name under which it was written. */
  final Path name;

  FileHead head = FileHead.NONE;
  long position;

  /** The text before the position. A file that no longer has it was truncated. */
  byte[] tail = {};

  /** Of two logs with one name, the one with the lower number is read first. */
  long number;

  /** The file that it is being read from. */
  @Nullable FollowedFile file;

  private final Supplier<LogText> texts;
  private @Nullable LogText text;

  FollowedLog(Path name, Supplier<LogText> texts) {
    this.name = name;
    this.texts = texts;
  }

  void accept(byte[] bytes, int from, int to) {
    if (text == null) {
      text = texts.get();
    }
    text.accept(bytes, from, to);
    position += to - from;
  }

  boolean hasGrown() {
    return text != null;
  }

  void flush() {
    if (text != null) {
      text.flush();
    }
  }
}
