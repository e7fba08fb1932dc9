package io.loadctl.traffic.pattern;

import io.loadctl.traffic.stamp.Stamps;
import org.jspecify.annotations.Nullable;

/** What steps may know of the message that is being written. Its writer reuses one for all. */
public final class Moment {
  private long index;
  private long dueNanos;
  private int priority;
  private final byte[] stamp = new byte[Stamps.BYTES];
  private int fieldAt;
  private @Nullable Slot stampSlot;
  private int stampAt;
  private @Nullable Slot paddingSlot;
  private int paddingAt;
  private boolean paddingFirst;

  public void set(long index, long dueNanos, int priority) {
    this.index = index;
    this.dueNanos = dueNanos;
    this.priority = priority;
    fieldAt = -1;
  }

  public long index() {
    return index;
  }

  public long dueNanos() {
    return dueNanos;
  }

  public int priority() {
    return priority;
  }

  /** The stamp for a field beside the text, once that text is finished. */
  public byte[] stamp() {
    return stamp;
  }

  /** Where the header keeps room for the stamp, or -1. */
  public int fieldAt() {
    return fieldAt;
  }

  void placeField(int at) {
    fieldAt = at;
  }

  /** The text begins: the slots that were written before it do not count. */
  public void forgetSlots() {
    stampSlot = null;
    paddingSlot = null;
  }

  /** Of several slots of a kind, the first counts. */
  void placeStamp(Slot slot, int at) {
    if (stampSlot == null) {
      stampSlot = slot;
      stampAt = at;
      paddingFirst = paddingSlot != null;
    }
  }

  void placePadding(Slot slot, int at) {
    if (paddingSlot == null) {
      paddingSlot = slot;
      paddingAt = at;
    }
  }

  public @Nullable Slot stampSlot() {
    return stampSlot;
  }

  public int stampAt() {
    return stampAt;
  }

  public @Nullable Slot paddingSlot() {
    return paddingSlot;
  }

  public int paddingAt() {
    return paddingAt;
  }

  /** Whether the slot for padding came before the stamp's, which may be at the same place. */
  public boolean isPaddingFirst() {
    return paddingFirst;
  }
}
