package io.loadctl.traffic.message;

import java.util.Arrays;

/** Replaces bytes within one finished draft, and follows where its parts then are. */
final class DraftEditor {
  private static final byte[] NOTHING = {};

  byte[] bytes = NOTHING;
  int headStart;
  int textStart;
  int end;

  /** Where the text keeps room for its stamp, or {@link StampWriter#BESIDE}. */
  int stampAt;

  void open(DraftTable drafts, int row, int stampPlace) {
    bytes = drafts.bytes;
    headStart = drafts.headStart(row);
    textStart = drafts.textStarts[row];
    end = drafts.ends[row];
    stampAt = stampPlace;
  }

  void saveTo(DraftTable drafts, int row) {
    drafts.textStarts[row] = textStart;
    drafts.ends[row] = end;
  }

  void insert(int at, byte[] added) {
    replace(at, at, added);
  }

  void replace(int from, int to, byte[] with) {
    int growth = with.length - (to - from);
    System.arraycopy(bytes, to, bytes, to + growth, end - to);
    System.arraycopy(with, 0, bytes, from, with.length);
    textStart += from < textStart ? growth : 0;
    stampAt += stampAt >= to ? growth : 0;
    end += growth;
  }

  /** Where the word first ends within {@code [from, to)}, or -1. */
  int after(byte[] word, int from, int to) {
    for (int at = from + word.length; at <= to; at++) {
      if (Arrays.equals(bytes, at - word.length, at, word, 0, word.length)) {
        return at;
      }
    }
    return -1;
  }

  /** The first place from this one on that has the character, or else the end. */
  int next(char wanted, int from) {
    int at = from;
    while (at < end && bytes[at] != wanted) {
      at++;
    }
    return at;
  }
}
