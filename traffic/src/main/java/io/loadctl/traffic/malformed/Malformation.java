package io.loadctl.traffic.malformed;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of bad message. Stamps and run records hold a kind's position in this list, so a new
 * kind goes at the end.
 */
public enum Malformation {
  INVALID_UTF8,
  CONTROL,
  EMPTY,
  OVERSIZE,
  BROKEN_JSON,
  TYPE_CHANGE,
  BAD_HEADER,
  OLD,
  FUTURE;

  public static final List<Malformation> ALL = List.of(values());

  /** Below every PRI value, and below the -1 of a message without one. */
  private static final int FIRST_CODE = -2;

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** What a message of this kind has in place of its PRI value, in a batch and in its stamp. */
  public int code() {
    return FIRST_CODE - ALL.indexOf(this);
  }

  /** The kind that has this {@link #code}, or null for the priority of a good message. */
  public static @Nullable Malformation ofCode(int priority) {
    int position = FIRST_CODE - priority;
    return position >= 0 && position < ALL.size() ? ALL.get(position) : null;
  }

  /** Its bit in a number that stands for a set of kinds. */
  public int bit() {
    return 1 << ALL.indexOf(this);
  }

  /** The kinds whose {@link #bit bits} are set. */
  public static List<Malformation> ofBits(int bits) {
    return ALL.stream().filter(kind -> (bits & kind.bit()) != 0).toList();
  }
}
