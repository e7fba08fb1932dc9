package io.loadctl.traffic.stamp;

/**
 * Packs holder, sender and sequence into a stamp's 64 bits. Two codes of 2 bits say whether the
 * holder and the sender take 5, 9, 13 or 17 bits, and the sequence has the rest. Holder 40 (9 bits)
 * and sender 3 (5 bits) leave it 46.
 */
final class Identity {
  private static final int SHARED_BITS = 60;

  private Identity() {}

  static long pack(int holder, int sender, long sequence) {
    long codes = (long) widthCode(holder) << 62 | (long) widthCode(sender) << SHARED_BITS;
    int bits = sequenceBits(codes);
    return codes | ((long) holder << senderBits(codes) | sender) << bits | lowest(sequence, bits);
  }

  static int holder(long packed) {
    return (int) (lowest(packed, SHARED_BITS) >>> (SHARED_BITS - holderBits(packed)));
  }

  static int sender(long packed) {
    return (int) lowest(packed >>> sequenceBits(packed), senderBits(packed));
  }

  static long sequence(long packed) {
    return lowest(packed, sequenceBits(packed));
  }

  private static int widthCode(int number) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(number >>> 5) + 3) / 4;
  }

  private static int holderBits(long packed) {
    return 5 + 4 * (int) (packed >>> 62);
  }

  private static int senderBits(long packed) {
    return 5 + 4 * (int) (packed >>> SHARED_BITS & 3);
  }

  private static int sequenceBits(long packed) {
    return SHARED_BITS - holderBits(packed) - senderBits(packed);
  }

  private static long lowest(long value, int bits) {
    return value & ((1L << bits) - 1);
  }
}
