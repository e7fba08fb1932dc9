package io.loadctl.traffic.stamp;

import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.syslog.Priority;
import org.jspecify.annotations.Nullable;

/**
 * Finds stamps, and holds the fields of the one that it found last. One thread at a time may call
 * it.
 */
public final class StampScanner {
  /** What {@link #priority} returns for a stamp that carries none. */
  public static final int NO_PRIORITY = -1;

  /** Wherever 32 digits lie, one of the words at this distance from each other is among them. */
  private static final int STRIDE = 24;

  /** A stamp's clock wraps every 76 hours; it may be this far ahead of the observer's. */
  private static final long MAX_AHEAD_MICROS = 4 * 3_600_000_000L;

  private static final long CLOCK_MASK = (1L << 38) - 1;

  /** A product with this has the high bits of a word's bytes in its top byte. */
  private static final long GATHERS_HIGH_BITS = 0x0002040810204081L;

  private final Checksums checksums = new Checksums();
  private final TextCheck textCheck = new TextCheck();
  private int at;
  private int scannedTo;
  private boolean marker;
  private long runKey;
  private long lastRunDigits = Stamps.digits(0);
  private long first;
  private long second;
  private long proof;
  private long last;
  private int fold;

  /** Finds the last stamp in {@code [from, to)}, if there is one. A damaged stamp is none. */
  public boolean scan(byte[] bytes, int from, int to) {
    scannedTo = to;
    int latest = to - Stamps.BYTES;
    if (latest < from) {
      return false;
    }
    return read(bytes, latest) || search(bytes, from, latest);
  }

  /** Looks at one word in 24 bytes, and closer only where that word could be a stamp's digits. */
  private boolean search(byte[] bytes, int from, int latest) {
    for (int highest = latest; highest >= from; highest -= STRIDE) {
      if (Stamps.mayBeDigits((long) Stamps.LONGS.get(bytes, highest + Stamps.FIELDS_AT))
          && searchEveryPlace(bytes, Math.max(from, highest - STRIDE + 1), highest)) {
        return true;
      }
    }
    return false;
  }

  /** Tries up to {@link #STRIDE} places, from the last. */
  private boolean searchEveryPlace(byte[] bytes, int from, int latest) {
    // The words may begin before the first place, but not before the array.
    int places = latest < STRIDE - 1 ? -1 : candidates(bytes, latest);
    for (places &= (1 << (latest - from + 1)) - 1; places != 0; places &= places - 1) {
      if (read(bytes, latest - Integer.numberOfTrailingZeros(places))) {
        return true;
      }
    }
    return false;
  }

  /** Has bit n set if a stamp may start n places before the latest. Branches would be random. */
  private static int candidates(byte[] bytes, int latest) {
    return eightCandidates(bytes, latest - 7)
        | eightCandidates(bytes, latest - 15) << 8
        | eightCandidates(bytes, latest - 23) << 16;
  }

  /** Tests eight places at once for the stamp's first letter and its dash. */
  private static int eightCandidates(byte[] bytes, int lowest) {
    long differences =
        ((long) Stamps.LONGS.get(bytes, lowest) ^ ('l' * Stamps.ONES))
            | ((long) Stamps.LONGS.get(bytes, lowest + Stamps.DASH_AT) ^ ('-' * Stamps.ONES));
    long zeros = (differences - Stamps.ONES) & ~differences & Stamps.HIGH_BITS;
    return (int) ((zeros * GATHERS_HIGH_BITS) >>> 56);
  }

  /** Reads the stamp that starts there. If none does, the fields stay as they were. */
  boolean read(byte[] bytes, int start) {
    return bytes[start + Stamps.DASH_AT] == '-'
        && bytes[start] == 'l'
        && bytes[start + 1] == 'c'
        && readFields(bytes, start);
  }

  private boolean readFields(byte[] bytes, int start) {
    byte kind = bytes[start + 2];
    long runDigits = (long) Stamps.LONGS.get(bytes, start + Stamps.RUN_AT);
    long run = runDigits == lastRunDigits ? runKey : Stamps.value(runDigits);
    long a = word(bytes, start + Stamps.FIELDS_AT);
    long b = word(bytes, start + Stamps.FIELDS_AT + 8);
    long c = word(bytes, start + Stamps.FIELDS_AT + 16);
    long d = word(bytes, start + Stamps.FIELDS_AT + 24);
    int folded = (int) Stamps.fold(run ^ kind ^ a ^ b ^ c ^ d);
    if ((kind != Stamps.LOAD && kind != Stamps.MARKER)
        || (run | a | b | c | d) < 0
        || !Extent.isFoldOfStamp(folded)) {
      return false;
    }
    at = start;
    marker = kind == Stamps.MARKER;
    runKey = run;
    lastRunDigits = runDigits;
    first = a;
    second = b;
    proof = c;
    last = d;
    fold = folded;
    return true;
  }

  private static long word(byte[] bytes, int at) {
    return Stamps.value((long) Stamps.LONGS.get(bytes, at));
  }

  /** Whether the stamp's text is what was sent, in the message that was last scanned. */
  public boolean intact(byte[] bytes, int from) {
    return matches(bytes, from, scannedTo);
  }

  /**
   * The quick answer for the usual message: its text stands as it was sent, and no stamp comes
   * before the one that was found. After false, the fields may be another stamp's.
   */
  public boolean isIntactAndAlone(byte[] bytes, int from) {
    return checksums.match(bytes, from, at, scannedTo, extent(), proof())
        && !search(bytes, from, Math.min(at, checksums.coveredFrom) - Stamps.BYTES);
  }

  boolean matches(byte[] bytes, int from, int to) {
    return textCheck.matches(bytes, from, at, to, extent(), proof(), isMultiline());
  }

  /** Whether the text was sent with line feeds, which a pipeline may have split it at. */
  public boolean isMultiline() {
    return Extent.isMultiline(fold);
  }

  /** The name of the JSON member whose string holds the stamp; empty if there is none. */
  public String memberName(byte[] bytes, int from) {
    return Surroundings.memberName(bytes, from, at);
  }

  /** Whether none of the text comes after the stamp. */
  public boolean endsText() {
    return extent() == Extent.BEFORE;
  }

  /** How many lines of an {@link #intact} text with several came before the stamp's own. */
  public int linesBefore() {
    return textCheck.linesBefore();
  }

  /** How many lines of an {@link #intact} text with several came after the stamp's own. */
  public int linesAfter() {
    return textCheck.linesAfter();
  }

  int membersAsItCame() {
    return textCheck.membersAsItCame();
  }

  Extent extent() {
    return Extent.ofFold(fold);
  }

  long proof() {
    return proof;
  }

  /** Where the stamp starts. */
  public int start() {
    return at;
  }

  public boolean marker() {
    return marker;
  }

  public long runKey() {
    return runKey;
  }

  public int holder() {
    return Identity.holder(identity());
  }

  public int sender() {
    return Identity.sender(identity());
  }

  public long sequence() {
    return Identity.sequence(identity());
  }

  private long identity() {
    return first << 24 | second >>> 16;
  }

  /** The PRI value that the message was sent with, or {@link #NO_PRIORITY}. */
  public int priority() {
    int value = (int) (second >>> 8) & 0xff;
    return value >= Priority.COUNT ? NO_PRIORITY : value;
  }

  /** The kind of a message that was malformed on purpose, or null for a good one. */
  public @Nullable Malformation malformation() {
    int value = (int) (second >>> 8) & 0xff;
    return value < Priority.COUNT ? null : Malformation.ofCode((byte) value);
  }

  /** When it was due. A stamp's clock wraps, so this is the reading that fits the present best. */
  public long dueMicros(long nowMicros) {
    long latest = nowMicros + MAX_AHEAD_MICROS;
    return latest - ((latest - ((second & 0xff) << 30 | last >>> 10)) & CLOCK_MASK);
  }
}
