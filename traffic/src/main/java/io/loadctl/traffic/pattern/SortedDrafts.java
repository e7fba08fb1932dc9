package io.loadctl.traffic.pattern;

import java.util.Arrays;

/** Some drafts in the order of a small key, such as the option that each has drawn. */
final class SortedDrafts {
  private final int keyCount;
  private final Drafts sorted = new Drafts();

  /** After a sort, the place after each key's last draft. */
  private int[] keyEnds = {};

  /** By a draft's own place, its place among the sorted. */
  private long[] places = {};

  SortedDrafts(int keyCount) {
    this.keyCount = keyCount;
  }

  /** Takes each draft's key by its place, and uses that array until {@link #copyEndsTo}. */
  void sort(Drafts drafts, long[] keys) {
    keyEnds = keyEnds.length == 0 ? new int[keyCount] : keyEnds;
    int[] next = keyEnds;
    Arrays.fill(next, 0);
    for (int i = drafts.from; i < drafts.until; i++) {
      next[(int) keys[i]]++;
    }
    for (int key = 0, place = 0; key < next.length; key++) {
      int count = next[key];
      next[key] = place;
      place += count;
    }
    sorted.resize(drafts.count());
    for (int i = drafts.from; i < drafts.until; i++) {
      int place = next[(int) keys[i]]++;
      sorted.set(place, drafts.moments[i], drafts.turns[i], drafts.ends[i]);
      keys[i] = place;
    }
    places = keys;
  }

  /** The drafts whose keys are from {@code least} to {@code most}, which may be none. */
  Drafts select(int least, int most) {
    sorted.from = least == 0 ? 0 : keyEnds[least - 1];
    sorted.until = keyEnds[most];
    return sorted;
  }

  /** Tells the drafts that were sorted how far they are written now. */
  void copyEndsTo(Drafts drafts) {
    for (int i = drafts.from; i < drafts.until; i++) {
      drafts.ends[i] = sorted.ends[(int) places[i]];
    }
  }
}
