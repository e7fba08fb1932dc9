package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;

/** A compiled element. It belongs to one thread, and writes text that is already escaped. */
public abstract class Step {
  /** The longest text of a message, after escaping. */
  public static final int MAX_BYTES = 1 << 20;

  /** Steps store whole words, so a buffer needs this much room past their text. */
  public static final int SLACK = 64;

  private final int maxBytes;
  private final boolean plain;

  protected Step(long maxBytes, boolean plain) {
    this.maxBytes = checked(maxBytes);
    this.plain = plain;
  }

  /**
   * Writes the step's text at {@code at}, and returns where it ends.
   *
   * @param turn the message's index or, within a choice, how often this option has come up
   */
  public abstract int write(byte[] out, int at, long turn, Moment moment);

  /**
   * Appends its text, and then {@code after}, to each of the drafts. Common steps have a loop of
   * their own, because only there can the compiler inline their writing.
   */
  public void writeAll(byte[] out, Drafts drafts, Literal after) {
    int[] ends = drafts.ends;
    for (int i = drafts.from; i < drafts.until; i++) {
      ends[i] = after.write(out, write(out, ends[i], drafts.turns[i], drafts.moments[i]));
    }
  }

  public final int maxBytes() {
    return maxBytes;
  }

  /** Whether its text never holds a control character, a double quote or a backslash. */
  public final boolean isPlain() {
    return plain;
  }

  private static int checked(long bytes) {
    if (bytes > MAX_BYTES) {
      throw new BadInputException("a message's text could be longer than the limit of 1 MiB");
    }
    return (int) bytes;
  }
}
