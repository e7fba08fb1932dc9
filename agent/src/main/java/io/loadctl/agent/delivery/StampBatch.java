package io.loadctl.agent.delivery;

/** The stamps of some messages of one run, gathered so that its tally is locked once for all. */
final class StampBatch {
  static final int CAPACITY = 512;

  /** The holder in the upper half and its sender in the lower. */
  final long[] senders = new long[CAPACITY];

  final long[] sequences = new long[CAPACITY];
  final long[] dueNanos = new long[CAPACITY];
  final boolean[] intact = new boolean[CAPACITY];
  int count;
}
