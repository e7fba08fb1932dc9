package io.loadctl.cli.learn;

/**
 * Values that punctuation such as dots and slashes holds together: a path, a host's name, or just
 * one word. The tokenizer reuses it.
 */
final class SampleField {
  int start;
  int end;

  /** Its values are the record's from {@code first} up to {@code until}. */
  int first;

  int until;

  /** It names what follows, as in {@code key=} or {@code "key":}, or it is the syslog tag. */
  boolean key;

  /** The hash of its text if that is only words, by which templates are compared, or else 0. */
  long wordsHash;
}
