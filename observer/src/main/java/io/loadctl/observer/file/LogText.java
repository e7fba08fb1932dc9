package io.loadctl.observer.file;

/** Takes the text that is written under one name, in its order. */
interface LogText {
  /** Whole lines, unless a line is longer than a read or is the last one. */
  void accept(byte[] bytes, int from, int to);

  /** No more text is expected. */
  default void flush() {}
}
