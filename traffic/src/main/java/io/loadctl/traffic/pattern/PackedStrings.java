package io.loadctl.traffic.pattern;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Texts packed into one array, to be copied by number. Any thread may read it. */
final class PackedStrings {
  private static final int SHORT = 16;

  /** Up to here, copying too much costs less than branching on an entry's length. */
  private static final int MEDIUM = 192;

  private final byte[] bytes;
  private final int[] starts;
  private final int longest;

  /** The least that a copy moves. */
  private final int copied;

  private final boolean plain;
  private final Map<Escape, PackedStrings> escaped = new ConcurrentHashMap<>();

  private PackedStrings(Builder builder) {
    this.copied = builder.longest <= MEDIUM ? builder.longest : 0;
    this.bytes = Arrays.copyOf(builder.bytes, builder.length() + Math.max(SHORT, copied));
    this.starts = Arrays.copyOf(builder.starts, builder.size + 1);
    this.longest = builder.longest;
    this.plain = Escape.isPlain(bytes, builder.length());
  }

  int size() {
    return starts.length - 1;
  }

  int longest() {
    return longest;
  }

  boolean isPlain() {
    return plain;
  }

  /** There must be room for the longest entry, and for {@link Step#SLACK}. */
  int copy(int entry, byte[] out, int at) {
    int from = starts[entry];
    int length = starts[entry + 1] - from;
    // Asking of the table and not of the entry keeps this branch predictable.
    if (longest <= SHORT) {
      Bytes.putLong(out, at, Bytes.getLong(bytes, from));
      Bytes.putLong(out, at + 8, Bytes.getLong(bytes, from + 8));
    } else {
      System.arraycopy(bytes, from, out, at, Math.max(length, copied));
    }
    return at + length;
  }

  /** Appends to each draft the entry that is named at its place. */
  void copyAll(long[] entries, byte[] out, Drafts drafts) {
    if (longest > SHORT) {
      copyLonger(entries, out, drafts);
      return;
    }
    int[] ends = drafts.ends;
    for (int i = drafts.from, until = drafts.until; i < until; i++) {
      int from = starts[(int) entries[i]];
      int at = ends[i];
      ends[i] = at + starts[(int) entries[i] + 1] - from;
      Bytes.putLong(out, at, Bytes.getLong(bytes, from));
      Bytes.putLong(out, at + 8, Bytes.getLong(bytes, from + 8));
    }
  }

  /** A loop of its own, since the call in it costs the other one its registers. */
  private void copyLonger(long[] entries, byte[] out, Drafts drafts) {
    int[] ends = drafts.ends;
    for (int i = drafts.from, until = drafts.until; i < until; i++) {
      ends[i] = copy((int) entries[i], out, ends[i]);
    }
  }

  /** The same entries, escaped. All senders share the result. */
  PackedStrings escaped(Escape escape) {
    boolean same =
        escape == Escape.NONE || escape == Escape.UTF8 || (plain && isHarmlessToPlainText(escape));
    return same ? this : escaped.computeIfAbsent(escape, this::escape);
  }

  private static boolean isHarmlessToPlainText(Escape escape) {
    return escape != Escape.TOKEN && escape != Escape.PARAMETER;
  }

  private PackedStrings escape(Escape escape) {
    Builder builder = new Builder();
    byte[] text = new byte[longest * Escape.MAX_GROWTH];
    for (int i = 0; i < size(); i++) {
      builder.add(text, escape.apply(bytes, starts[i], starts[i + 1], text, 0));
    }
    return builder.build();
  }

  static final class Builder {
    private byte[] bytes = new byte[64];
    private int[] starts = new int[16];
    private int size;
    private int longest;

    void add(byte[] text) {
      add(text, text.length);
    }

    void add(byte[] text, int length) {
      int end = length() + length;
      if (end > bytes.length) {
        TableMemory.requireRoom(end);
        bytes = Arrays.copyOf(bytes, end + end / 2);
      }
      if (size + 2 > starts.length) {
        starts = Arrays.copyOf(starts, starts.length * 2);
      }
      System.arraycopy(text, 0, bytes, length(), length);
      starts[++size] = end;
      longest = Math.max(longest, length);
    }

    int size() {
      return size;
    }

    int length() {
      return starts[size];
    }

    PackedStrings build() {
      return TableMemory.build(
          length() + (long) size * Integer.BYTES, () -> new PackedStrings(this));
    }
  }
}
