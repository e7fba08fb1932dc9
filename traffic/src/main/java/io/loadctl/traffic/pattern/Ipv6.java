package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** {@code ipv6(CIDR)}: any address of a network, in the form of RFC 5952. */
record Ipv6(long high, long low, int prefix) implements Element {
  /** RFC 3849. */
  static final String DOCUMENTATION = "2001:db8::/32";

  private static final int GROUPS = 8;
  private static final String SOME_GROUPS = "(\\p{XDigit}{1,4}(:\\p{XDigit}{1,4}){0,7})?";

  static Ipv6 parse(String cidr) {
    if (!cidr.matches(SOME_GROUPS + "(::" + SOME_GROUPS + ")?/\\d{1,3}")) {
      throw malformed(cidr);
    }
    int slash = cidr.indexOf('/');
    String[] sides = cidr.substring(0, slash).split("::", -1);
    List<String> groups = new ArrayList<>(groups(sides[0]));
    if (sides.length == 2) {
      List<String> last = groups(sides[1]);
      groups.addAll(Collections.nCopies(Math.max(1, GROUPS - groups.size() - last.size()), "0"));
      groups.addAll(last);
    }
    int prefix = Integer.parseInt(cidr.substring(slash + 1));
    if (groups.size() != GROUPS || prefix > 128) {
      throw malformed(cidr);
    }
    long[] halves = new long[2];
    for (int i = 0; i < GROUPS; i++) {
      halves[i / 4] = halves[i / 4] << 16 | Long.parseLong(groups.get(i), 16);
    }
    return new Ipv6(halves[0], halves[1], prefix);
  }

  @Override
  public Step compile(CompileContext context) {
    long salt = context.salt();
    long highMask = hostMask(prefix);
    long lowMask = hostMask(prefix - Long.SIZE);
    return new Step(39, true) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        long upper = (high & ~highMask) | (Dice.roll(salt, turn) & highMask);
        long lower = (low & ~lowMask) | (Dice.roll(~salt, turn) & lowMask);
        return put(out, at, upper, lower);
      }
    };
  }

  private static int put(byte[] out, int at, long upper, long lower) {
    // The first of the longest runs of two or more zero groups becomes "::".
    int gapEnd = -1;
    int gapLength = 1;
    int run = 0;
    for (int i = 0; i < GROUPS; i++) {
      run = group(upper, lower, i) == 0 ? run + 1 : 0;
      if (run > gapLength) {
        gapLength = run;
        gapEnd = i + 1;
      }
    }
    int end = at;
    for (int i = 0; i < GROUPS; i++) {
      if (i < gapEnd - gapLength || i >= gapEnd) {
        int group = group(upper, lower, i);
        int unused = Integer.numberOfLeadingZeros(group | 1) >>> 2;
        Bytes.putLong(out, end, Bytes.hex(group) >>> (unused << 3));
        end += 8 - unused;
        out[end++] = ':';
      } else if (i == 0 || i == gapEnd - 1) {
        out[end++] = ':';
      }
    }
    return gapEnd == GROUPS ? end : end - 1;
  }

  private static int group(long upper, long lower, int place) {
    return (int) ((place < 4 ? upper : lower) >>> (48 - 16 * (place & 3))) & 0xffff;
  }

  private static long hostMask(int prefixBits) {
    return prefixBits >= Long.SIZE ? 0 : -1L >>> Math.max(0, prefixBits);
  }

  private static List<String> groups(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split(":", -1));
  }

  private static BadInputException malformed(String cidr) {
    return new BadInputException("\"" + cidr + "\" is not a network like " + DOCUMENTATION);
  }
}
