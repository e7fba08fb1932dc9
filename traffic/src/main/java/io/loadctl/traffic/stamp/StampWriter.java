package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Writes one holder's stamps, allocating nothing: first {@link #cover} a text, then {@link #write}.
 * One thread at a time may call it.
 */
public final class StampWriter {
  /** The stamp's place when it stands in a field beside the text. */
  public static final int BESIDE = -1;

  /** What tells a syslog server that JSON follows. */
  private static final byte[] CEE = "@cee:".getBytes(US_ASCII);

  private final CRC32C crc = new CRC32C();
  private final JsonDigest digest = new JsonDigest();
  private final long runKey;
  private final long runDigits;
  private final int holder;
  private final boolean headerless;
  private final boolean mayHaveLines;
  private byte[] tidied = {};
  private long proof;
  private int fold;

  /**
   * Makes a writer for one kind of text.
   *
   * @param headerless the text is the whole message, so relays may take its start for a header
   * @param mayHaveLines the text may hold a line feed
   */
  public StampWriter(String runId, int holder, boolean headerless, boolean mayHaveLines) {
    if (holder < 0 || holder >= Stamps.MAX_SENDERS) {
      throw new IllegalArgumentException("a stamp cannot name holder " + holder);
    }
    this.runKey = Stamps.runKey(runId);
    this.runDigits = Stamps.digits(runKey);
    this.holder = holder;
    this.headerless = headerless;
    this.mayHaveLines = mayHaveLines;
  }

  /** Where a text begins after the syslog header that its author wrote, if it has one. */
  public static int afterHeader(byte[] text, int start, int end) {
    return start < end && text[start] == '<' ? Coverage.afterHeader(text, start, end) : start;
  }

  /** Where a text's JSON would begin: after its author's header, blanks and {@code @cee:}. */
  public static int jsonStart(byte[] text, int start, int end) {
    int at = Coverage.afterBlanks(text, afterHeader(text, start, end), end);
    boolean cookie =
        end - at >= CEE.length
            && text[at] == '@'
            && Arrays.equals(text, at, at + CEE.length, CEE, 0, CEE.length);
    return cookie ? Coverage.afterBlanks(text, at + CEE.length, end) : at;
  }

  /**
   * Takes the text in {@code [start, end)}, without escapes, for the next stamp.
   *
   * @param stampAt where the text keeps room for the stamp, or {@link #BESIDE}
   */
  public void cover(byte[] text, int start, int stampAt, int end) {
    if (stampAt > start && coverObject(text, start, stampAt, end)) {
      return;
    }
    boolean beside = stampAt == BESIDE;
    int beforeEnd = beside ? Coverage.beforeBlanks(text, start, end) : stampAt;
    int from = headerless ? Coverage.afterHeader(text, start, beforeEnd) : start;
    from = Coverage.afterBlanks(text, from, beforeEnd);
    int afterStart = beside ? end : stampAt + Stamps.BYTES;
    int to = Coverage.beforeBlanks(text, afterStart, end);

    boolean multiline =
        mayHaveLines
            && (Coverage.lastLine(text, from, beforeEnd) > from
                || Coverage.lastLine(text, afterStart, to) > afterStart);
    crc.reset();
    long before = add(text, from, beforeEnd, multiline, !beside);
    long after = afterStart == to ? 0 : add(text, afterStart, to, multiline, false);
    Extent extent = beside ? Extent.ELSEWHERE : extent(before, after);
    long lengths =
        before == 0 || after == 0
            ? before + after
            : (before & Extent.SIDE_MASK) << Extent.SIDE_BITS | (after & Extent.SIDE_MASK);
    proof = lengths << Extent.CHECKSUM_BITS | (crc.getValue() & Stamps.CHECKSUM_MASK);
    fold = extent.fold(multiline);
  }

  private static Extent extent(long before, long after) {
    if (before == 0 || after == 0) {
      return after == 0 ? Extent.BEFORE : Extent.AFTER;
    }
    return (before | after) <= Extent.SIDE_MASK ? Extent.AROUND : Extent.AROUND_LONG;
  }

  /**
   * Adds one side to the checksum, and returns how many bytes that took.
   *
   * @param keepsEnd a side that is too long for the proof loses its start, and otherwise its end
   */
  private int add(byte[] text, int from, int to, boolean multiline, boolean keepsEnd) {
    if (multiline) {
      if (tidied.length < text.length) {
        tidied = new byte[text.length];
      }
      return add(tidied, 0, Escapes.tidyLineEnds(text, from, to, tidied, 0), false, keepsEnd);
    }
    int length = Math.min(to - from, Extent.MAX_LENGTH);
    crc.update(text, keepsEnd ? to - length : from, length);
    return length;
  }

  private boolean coverObject(byte[] text, int textStart, int stampAt, int textEnd) {
    int start = jsonStart(text, textStart, stampAt);
    if (start == stampAt || text[start] != '{') {
      return false;
    }
    int end = Coverage.beforeBlanks(text, stampAt + Stamps.BYTES, textEnd);
    if (digest.read(text, start, stampAt, end, JsonDigest.NOTHING_WANTED) != end) {
      return false;
    }
    crc.reset();
    crc.update(text, start, stampAt - start);
    crc.update(text, stampAt + Stamps.BYTES, end - stampAt - Stamps.BYTES);
    proof = digest.outermost() << Extent.DIGEST_BITS | (crc.getValue() & Extent.DIGEST_MASK);
    fold = Extent.OBJECT.fold(false);
    return true;
  }

  /**
   * Writes the stamp of the text that was last covered, starting at {@code at}.
   *
   * @param dueNanos since 1970, on the fleet's clock
   * @param priority the message's PRI value, or -1
   */
  public void write(
      byte[] out, int at, boolean marker, long dueNanos, int sender, long sequence, int priority) {
    byte kind = marker ? Stamps.MARKER : Stamps.LOAD;
    long identity = Identity.pack(holder, sender & (Stamps.MAX_SENDERS - 1), sequence);
    long micros = dueNanos / 1_000;
    long first = identity >>> 24;
    long second = (identity & 0xffffff) << 16 | (priority & 0xffL) << 8 | (micros >>> 30 & 0xff);
    long last = (micros & 0x3fffffff) << 10;
    last |= Stamps.fold(runKey ^ kind ^ first ^ second ^ proof ^ last) ^ fold;
    Stamps.spell(out, at, kind, runDigits, first, second, proof, last);
  }
}
