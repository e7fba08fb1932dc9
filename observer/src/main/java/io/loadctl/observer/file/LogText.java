package io.loadctl.observer.file;

/** Takes the text of one log, in its order. */
interface LogText {
  /** Whole lines, unless a line is longer than a read or is the last one. */
  void accept(byte[] bytes, int from, int to);

  /** No more text is expected. */
  default void flush() {}
}
