package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.BadInputException;
import java.math.BigInteger;
import java.util.Collections;
import java.util.List;

/** {@code ipv4(CIDR)}: any address of a network. */
record Ipv4(int network, int hostMask) implements Element {
  /** Each octet's digits and a dot, with their length in the top byte. */
  private static final long[] OCTETS = new long[256];

  static {
    byte[] text = new byte[Long.BYTES];
    for (int octet = 0; octet < OCTETS.length; octet++) {
      int digits = Bytes.decimal(text, 0, octet);
      text[digits] = '.';
      text[Long.BYTES - 1] = (byte) (digits + 1);
      OCTETS[octet] = Bytes.getLong(text, 0);
    }
  }

  /** The three networks that RFC 5737 keeps for documentation. */
  static Element documentation() {
    List<Element> hundreds =
        List.of(new Text("192.0.2."), new Text("198.51.100."), new Text("203.0.113."));
    Element network = new Choice(hundreds, Collections.nCopies(3, BigInteger.ONE), true);
    return new Sequence(List.of(network, Numbers.uniform(1, 254, 0)));
  }

  static Ipv4 parse(String cidr) {
    if (!cidr.matches("\\d{1,3}(\\.\\d{1,3}){3}/\\d{1,2}")) {
      throw malformed(cidr);
    }
    String[] parts = cidr.split("[./]", -1);
    int address = 0;
    for (int i = 0; i < 4; i++) {
      int octet = Integer.parseInt(parts[i]);
      if (octet > 255) {
        throw malformed(cidr);
      }
      address = address << 8 | octet;
    }
    int prefix = Integer.parseInt(parts[4]);
    if (prefix > 32) {
      throw malformed(cidr);
    }
    int hostMask = (int) (0xffffffffL >>> prefix);
    return new Ipv4(address & ~hostMask, hostMask);
  }

  @Override
  public Step compile(CompileContext context) {
    long salt = context.salt();
    return new Step(15, true) {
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

      private int put(byte[] out, int at, long bits) {
        int address = network | ((int) bits & hostMask);
        int end = at;
        for (int shift = 24; shift >= 0; shift -= 8) {
          long octet = OCTETS[(address >>> shift) & 0xff];
          Bytes.putLong(out, end, octet);
          end += (int) (octet >>> 56);
        }
        return end - 1;
      }
    };
  }

  private static BadInputException malformed(String cidr) {
    return new BadInputException("\"" + cidr + "\" is not a network like 192.0.2.0/24");
  }
}
