package io.loadctl.observer;

/** The stamps of some messages of one run, gathered so that its tally is locked once for all. */
final class StampBatch {
  static final int CAPACITY = 512;

  // The flags. An arrival that has neither of the first two is intact.
  static final byte CORRUPT = 1;
  static final byte NOT_JUDGED = 2;
  static final byte FORBIDDEN = 4;
  static final byte UNMATCHED = 8;

  /** The holder in the upper half and its sender in the lower. */
  final long[] senders = new long[CAPACITY];

  final long[] sequences = new long[CAPACITY];
  final long[] dueNanos = new long[CAPACITY];

  /** The PRI value that the stamp carries, or -1. */
  final short[] priorities = new short[CAPACITY];

  final byte[] flags = new byte[CAPACITY];
  int count;

  /** The log that they come from. Order is judged only within one. */
  int source;
}
