package io.loadctl.cli.learn;

/** The values of one place that have the same kind of characters and about the same length. */
final class ValueGroup {
  private static final int EXACT_LENGTHS = 20;

  final DistinctCount distinct = new DistinctCount();
  final int characters;
  final int lengthClass;
  long count;
  long bytes;
  long min = Long.MAX_VALUE;
  long max;

  ValueGroup(int characters, int lengthClass) {
    this.characters = characters;
    this.lengthClass = lengthClass;
  }

  /** Longer values share a class with those up to twice as long. */
  static int lengthClass(int length) {
    return length <= EXACT_LENGTHS ? length : Integer.highestOneBit(length) * 2;
  }

  /** Takes a value that came this many times. Only a number has a {@code number}. */
  void add(long hash, int length, long number, long times) {
    distinct.add(hash);
    count += times;
    bytes += length * times;
    if (number >= 0) {
      min = Math.min(min, number);
      max = Math.max(max, number);
    }
  }

  boolean isNumber() {
    return characters == SampleValue.DIGIT;
  }

  double meanLength() {
    return (double) bytes / count;
  }
}
