package io.loadctl.observer.file;

import java.nio.file.Path;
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

  /** All logs of a name share it, since a rotation may fall between two parts of a message. */
  final LogText text;

  private boolean grown;

  FollowedLog(Path name, LogText text) {
    this.name = name;
    this.text = text;
  }

  void accept(byte[] bytes, int from, int to) {
    grown = true;
    text.accept(bytes, from, to);
    position += to - from;
  }

  boolean hasGrown() {
    return grown;
  }

  void flush() {
    text.flush();
  }
}
