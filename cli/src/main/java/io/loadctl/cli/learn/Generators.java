package io.loadctl.cli.learn;

import io.loadctl.cli.learn.SampleValue.Kind;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** Writes the element that generates values like those of a group. One is used for one pattern. */
final class Generators {
  /** Well within the pattern's limit, and quick to fill at the start of a run. */
  private static final long POOL_BYTES = 8 << 20;

  private static final int MAX_POOL = 100_000;
  private static final int LONGEST_VALUE = 100_000;
  private static final int MAX_WORDS = 10_000;
  private static final double MEAN_WORD_BYTES = 6.5;

  /** Networks by the mean length of their addresses. */
  private static final Map<Integer, Double> ADDRESS_LENGTHS =
      new TreeMap<>(Map.of(29, 9.0, 26, 9.8, 24, 10.6, 20, 11.0, 16, 12.1, 12, 12.5, 8, 13.7));

  private long poolBytes;

  /**
   * The generator of a group.
   *
   * @param distinct how many different values it is to have, or 0 for ever new ones
   * @param skewed a few of the values come far more often than the rest
   */
  String of(Kind kind, ValueGroup group, long distinct, boolean skewed) {
    double length = Math.min(LONGEST_VALUE, group.meanLength());
    double possible = Double.POSITIVE_INFINITY;
    String element;
    if (kind == Kind.UUID) {
      element = "uuid";
    } else if (kind == Kind.REST) {
      return words(length);
    } else if (kind == Kind.IPV4) {
      int prefix = network(length, distinct == 0 ? group.count : distinct);
      possible = Math.scalb(1.0, 32 - prefix);
      element = "ipv4(\"" + MadeUpValues.NETWORK + ".0.0.0/" + prefix + "\")";
    } else if (group.isNumber()) {
      long unit = (long) Math.pow(10, Math.max(0, group.lengthClass - 2));
      unit = group.lengthClass == 2 ? 5 : unit;
      long low = group.min / unit * unit;
      long high = Math.min((group.max / unit + 1) * unit - 1, MadeUpValues.ceiling(group.max));
      possible = (double) (high - low + 1);
      element = "int(" + low + ", " + high + ")";
    } else if ((group.characters & (SampleValue.PADDED | SampleValue.HUGE)) != 0) {
      long digits = Math.max(1, Math.round(length) - 1);
      possible = Math.pow(10, (double) digits);
      element =
          "(\"%c\", chars(%s, %2$s, \"0-9\"))"
              .formatted(MadeUpValues.firstDigit(group.characters), digits);
    } else {
      String alphabet = MadeUpValues.alphabet(group.characters);
      long shortest = (long) (length + 0.25);
      long longest = (long) (length + 0.75);
      possible =
          Math.pow(alphabet.length() == 3 && alphabet.contains("0") ? 10 : 16, (double) shortest);
      element =
          alphabet.equals("a-f0-9") && shortest == longest
              ? "hex(" + shortest + ")"
              : "chars("
                  + shortest
                  + ", "
                  + longest
                  + (alphabet.equals("a-z") ? ")" : ", \"" + alphabet + "\")");
    }
    long bytes = distinct * ((long) length + 16);
    if (distinct == 0
        || distinct > MAX_POOL
        || distinct > possible * 0.8
        || poolBytes + bytes > POOL_BYTES) {
      return element;
    }
    poolBytes += bytes;
    return "pool(" + distinct + ", " + element + (skewed ? ", 1)" : ")");
  }

  /** Made-up words of about this many bytes. */
  static String words(double bytes) {
    long words = Math.max(1, Math.min(MAX_WORDS, Math.round(bytes / MEAN_WORD_BYTES)));
    return "words(" + words + ")";
  }

  private static int network(double length, long distinct) {
    return ADDRESS_LENGTHS.entrySet().stream()
        .filter(network -> network.getKey() == 8 || 1L << (32 - network.getKey()) > distinct * 1.25)
        .min(Comparator.comparingDouble(network -> Math.abs(network.getValue() - length)))
        .orElseThrow()
        .getKey();
  }
}
