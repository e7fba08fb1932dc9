package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.Step;

/**
 * A message's bytes with its header and without its framing.
 *
 * @param pads whether shorter messages are filled up, and not only longer ones cut
 * @param flag what set {@code min}
 */
record SizeRange(int min, int max, boolean pads, String flag) {
  private static final int UNLIMITED = Integer.MAX_VALUE / 2;

  static SizeRange of(ContentSpec spec) {
    long truncate = Integer.toUnsignedLong(spec.getTruncate());
    int cap = truncate == 0 ? UNLIMITED : (int) Math.min(truncate, UNLIMITED);
    if (spec.getSize().isEmpty()) {
      return new SizeRange(cap, cap, false, "--truncate");
    }
    String[] bounds = spec.getSize().split("\\.\\.", 2);
    int min = bound(bounds[0]);
    int max = bound(bounds[bounds.length - 1]);
    if (max < min) {
      throw new BadInputException("--size", "write the smaller size first: " + max + ".." + min);
    }
    String flag = cap < min ? "--truncate" : "--size";
    return new SizeRange(Math.min(min, cap), Math.min(max, cap), true, flag);
  }

  boolean isLimited() {
    return max != UNLIMITED;
  }

  int draw(long salt, long index) {
    return min == max ? min : min + (int) Dice.below(Dice.roll(salt, index), max - min + 1);
  }

  private static int bound(String text) {
    long bytes = BadInputException.at("--size", () -> Amounts.bytes(text));
    if (bytes < 1 || bytes > Step.MAX_BYTES) {
      throw new BadInputException("--size", "a message has from 1 byte to 1 MiB");
    }
    return (int) bytes;
  }
}
