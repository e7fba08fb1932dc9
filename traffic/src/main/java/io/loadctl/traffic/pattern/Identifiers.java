package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/** The elements that write random hexadecimal digits. */
final class Identifiers {
  private Identifiers() {}

  static Element hex(int digits) {
    return scope ->
        new Step(digits, true) {
          private final long salt = scope.salt();

          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            return put(out, at, Dice.roll(salt, turn));
          }

          @Override
          public void writeAll(byte[] out, Drafts drafts, Literal after) {
            long[] bits = drafts.roll(salt);
            int[] ends = drafts.ends;
            for (int i = drafts.from, until = drafts.until; i < until; i++) {
              ends[i] = after.write(out, put(out, ends[i], bits[i]));
            }
          }

          private int put(byte[] out, int at, long roll) {
            long bits = roll;
            for (int done = 0; done < digits; done += 16) {
              Bytes.putLong(out, at + done, Bytes.hex(bits >>> 32));
              Bytes.putLong(out, at + done + 8, Bytes.hex(bits));
              bits = Dice.roll(bits, 0);
            }
            return at + digits;
          }
        };
  }

  /** Version 4 of RFC 9562. */
  static Element uuid() {
    return scope ->
        new Step(36, true) {
          private final long salt = scope.salt();

          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            long high = (Dice.roll(salt, turn) & ~0xf000L) | 0x4000L;
            long low = Dice.roll(~salt, turn) >>> 2 | Long.MIN_VALUE;
            Bytes.putLong(out, at, Bytes.hex(high >>> 32));
            twoGroups(out, at + 8, Bytes.hex(high));
            twoGroups(out, at + 18, Bytes.hex(low >>> 32));
            Bytes.putLong(out, at + 28, Bytes.hex(low));
            return at + 36;
          }
        };
  }

  private static void twoGroups(byte[] out, int at, long digits) {
    Bytes.putLong(out, at, digits << 8 | '-');
    Bytes.putLong(out, at + 5, digits >>> 32 << 8 | '-');
  }
}
