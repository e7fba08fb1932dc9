package io.loadctl.traffic.stamp;

import java.util.zip.CRC32C;

/**
 * Writes one holder's first stamps, allocating nothing. One thread at a time may call it.
 *
 * <p>A stamp ends the text, after a space; in a JSON object it is the value of a last member. The
 * caller writes what stands around it, and stamps a text before escaping it for a format.
 */
public final class StampWriter {
  private final CRC32C crc = new CRC32C();
  private final long runKey;
  private final long runDigits;
  private final long holderBits;
  private final boolean headerless;
  private final boolean multiline;

  /**
   * Makes a writer for one kind of text.
   *
   * @param headerless the text is the whole message, so relays may take its start for a header
   * @param multiline the text may hold a line feed or NUL, where relays may split it
   */
  public StampWriter(String runId, int holder, boolean headerless, boolean multiline) {
    if (holder < 0 || holder >= Stamps.MAX_SENDERS) {
      throw new IllegalArgumentException("a stamp cannot name holder " + holder);
    }
    this.runKey = Stamps.runKey(runId);
    this.runDigits = Stamps.digits(runKey);
    this.holderBits = (long) holder << 23;
    this.headerless = headerless;
    this.multiline = multiline;
  }

  /**
   * Writes a stamp at {@code at} for the text in {@code [textStart, at)}, and returns its end.
   *
   * @param dueNanos since 1970, on the fleet's clock
   */
  public int write(byte[] out, int textStart, int at, long dueNanos, int sender, long sequence) {
    return put(out, Stamps.LOAD, textStart, at, dueNanos, sender, sequence);
  }

  /** As {@link #write}, for a message that observers count apart from the load. */
  public int writeMarker(
      byte[] out, int textStart, int at, long nowNanos, int sender, long sequence) {
    return put(out, Stamps.MARKER, textStart, at, nowNanos, sender, sequence);
  }

  private int put(
      byte[] out, byte kind, int textStart, int at, long dueNanos, int sender, long sequence) {
    int length = Math.min(at - coveredFrom(out, textStart, at), Stamps.MAX_COVERED);
    crc.reset();
    crc.update(out, at - length, length);

    long who = holderBits | (long) (sender & (Stamps.MAX_SENDERS - 1)) << 6 | length >>> 10;
    long which = sequence & Stamps.WORD_MASK;
    long when = (dueNanos / 1_000) & Stamps.WORD_MASK;
    long check = (length & 0x3ffL) << 30 | (crc.getValue() & Stamps.CHECKSUM_MASK) << 10;
    check |= Stamps.fold(runKey ^ kind ^ who ^ which ^ when ^ check);

    Stamps.spell(out, at, kind, runDigits, who, which, when, check);
    return at + Stamps.BYTES;
  }

  private int coveredFrom(byte[] text, int start, int end) {
    int from = multiline ? Coverage.lastLine(text, start, end) : start;
    if (headerless) {
      from = Coverage.afterHeader(text, from, end);
    }
    return Coverage.afterBlanks(text, from, end);
  }
}
