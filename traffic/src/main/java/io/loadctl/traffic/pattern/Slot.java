package io.loadctl.traffic.pattern;

import io.loadctl.traffic.stamp.Stamps;

/**
 * {@code stamp} and {@code padding}. The step writes nothing: it notes its place in the {@link
 * Moment}, and whoever finishes the message inserts what belongs there, if anything does.
 */
public final class Slot extends Step {
  private final boolean forStamp;
  private final Literal before;
  private final Literal beforeInQuery;
  private final Literal after;
  private final byte separator;

  private Slot(
      boolean forStamp, CompileContext context, String before, String after, char separator) {
    this(
        forStamp,
        context.literal(before),
        context.literal(before.startsWith("?") ? "&" + before.substring(1) : before),
        context.literal(after),
        (byte) separator);
  }

  private Slot(
      boolean forStamp, Literal before, Literal beforeInQuery, Literal after, byte separator) {
    super(
        forStamp ? before.maxBytes() + Stamps.BYTES + after.maxBytes() : 0,
        before.isPlain() && after.isPlain());
    this.forStamp = forStamp;
    this.before = before;
    this.beforeInQuery = beforeInQuery;
    this.after = after;
    this.separator = separator;
  }

  /** The place of the stamp, with the text that comes only with it. */
  public static Element stamp(String before, String after) {
    return context -> new Slot(true, context, before, after, ' ');
  }

  /** The place of padding. Its text must need no escaping, since any part of it may be cut off. */
  static Element padding(String before, char separator) {
    return context -> new Slot(false, context, before, "", separator);
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    if (forStamp) {
      moment.placeStamp(this, at);
    } else {
      moment.placePadding(this, at);
    }
    return at;
  }

  @Override
  public void writeAll(byte[] out, Drafts drafts, Literal following) {
    int[] ends = drafts.ends;
    for (int i = drafts.from, until = drafts.until; i < until; i++) {
      ends[i] = following.write(out, write(out, ends[i], 0, drafts.moments[i]));
    }
  }

  /**
   * What comes before the stamp or the padding at {@code at}. A question mark at its start becomes
   * an ampersand in a word that has one already, so that a URL stays valid.
   */
  public Literal before(byte[] text, int start, int at) {
    for (int i = at - 1; i >= start && text[i] != ' '; i--) {
      if (text[i] == '?') {
        return beforeInQuery;
      }
    }
    return before;
  }

  public Literal after() {
    return after;
  }

  /** What stands between the words of padding. */
  public byte separator() {
    return separator;
  }
}
