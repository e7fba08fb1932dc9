package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;

/** Bounds what a short pattern can cost, since repeats, names and pools multiply its work. */
final class CostLimit {
  private static final long MAX_STEPS = 200_000;
  private static final long MAX_TABLE_BYTES = 48 << 20;

  private long steps;
  private long tableBytes;
  private int slots;

  void countSlot() {
    slots++;
  }

  int slots() {
    return slots;
  }

  long stepsSpent() {
    return steps;
  }

  void spendSteps(long count) {
    steps += count;
    if (steps > MAX_STEPS) {
      throw new BadInputException(
          "with its repeats and names written out, the pattern passes the limit of 200,000 elements");
    }
  }

  void spendTable(long bytes) {
    tableBytes += bytes;
    if (tableBytes > MAX_TABLE_BYTES) {
      throw new BadInputException("the pools and Zipf tables need more than the limit of 48 MiB");
    }
  }
}
