package io.loadctl.traffic.stamp;

/**
 * Finds the last stamp in a message, and holds its fields until the next scan. One thread at a time
 * may call it.
 */
public final class StampScanner {

  private final TextCheck textCheck = new TextCheck();
  private int at;
  private boolean marker;
  private long runKey;
  private long who;
  private long sequence;
  private long when;
  private long check;

  /** Whether the message in {@code [from, to)} has a stamp. A damaged stamp is none. */
  public boolean scan(byte[] bytes, int from, int to) {
    for (int start = to - Stamps.BYTES; start >= from; start--) {
      if (bytes[start + Stamps.DASH_AT] == '-'
          && bytes[start] == 'l'
          && bytes[start + 1] == 'c'
          && read(bytes, start)) {
        return true;
      }
    }
    return false;
  }

  private boolean read(byte[] bytes, int start) {
    byte kind = bytes[start + 2];
    at = start;
    marker = kind == Stamps.MARKER;
    runKey = word(bytes, start + Stamps.RUN_AT);
    who = word(bytes, start + Stamps.FIELDS_AT);
    sequence = word(bytes, start + Stamps.FIELDS_AT + 8);
    when = word(bytes, start + Stamps.FIELDS_AT + 16);
    check = word(bytes, start + Stamps.FIELDS_AT + 24);
    return (marker || kind == Stamps.LOAD)
        && (runKey | who | sequence | when | check) >= 0
        && Stamps.fold(runKey ^ kind ^ who ^ sequence ^ when ^ check) == 0;
  }

  private static long word(byte[] bytes, int at) {
    return Stamps.value((long) Stamps.LONGS.get(bytes, at));
  }

  /** Whether the text before the stamp is what was sent, in the message that was last scanned. */
  public boolean intact(byte[] bytes, int from) {
    int length = (int) ((who & 0x3f) << 10 | check >>> 30);
    return textCheck.matches(bytes, from, at, length, (int) (check >>> 10) & Stamps.CHECKSUM_MASK);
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
    return (int) (who >>> 23);
  }

  public int sender() {
    return (int) (who >>> 6) & (Stamps.MAX_SENDERS - 1);
  }

  public long sequence() {
    return sequence;
  }

  /** When it was due. The stamp's clock wraps every 12 days, so this is the reading nearest now. */
  public long dueMicros(long nowMicros) {
    return nowMicros - ((nowMicros - when) << 24 >> 24);
  }
}
