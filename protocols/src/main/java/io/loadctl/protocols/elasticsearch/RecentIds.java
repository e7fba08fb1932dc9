package io.loadctl.protocols.elasticsearch;

import java.util.Arrays;

/**
 * The hashes of the newest documents that had an {@code _id}. Any thread may call it.
 *
 * <p>There are two hash tables. When the newer is half full, the older is emptied and takes its
 * place. So at least one table's worth is remembered, and memory never grows past the two.
 */
final class RecentIds {
  /** Two tables of this size take 32 MiB, and remember at least the last 1,048,576 ids. */
  static final int SLOTS = 1 << 21;

  private static final long FREE = 0;

  /** A search must go on past a removed hash, so its slot is not free. */
  private static final long REMOVED = 1;

  private final int slots;
  private long[] newer = new long[1];
  private long[] older = new long[1];
  private int room;

  /** Takes no memory until the first id comes. {@code slots} is a power of two. */
  RecentIds(int slots) {
    this.slots = slots;
  }

  /** Returns false if the hash is already there. */
  synchronized boolean add(long hash) {
    long key = key(hash);
    if (newer[find(newer, key)] == key || older[find(older, key)] == key) {
      return false;
    }
    if (room == 0) {
      long[] next = older.length == slots ? older : new long[slots];
      Arrays.fill(next, FREE);
      older = newer;
      newer = next;
      room = slots / 2;
    }
    room--;
    newer[find(newer, key)] = key;
    return true;
  }

  synchronized void remove(long hash) {
    remove(newer, key(hash));
    remove(older, key(hash));
  }

  private static void remove(long[] table, long key) {
    int at = find(table, key);
    if (table[at] == key) {
      table[at] = REMOVED;
    }
  }

  private static long key(long hash) {
    return hash == FREE || hash == REMOVED ? ~hash : hash;
  }

  /** The slot that has the key, or else the free one where it belongs. */
  private static int find(long[] table, long key) {
    int mask = table.length - 1;
    int at = (int) key & mask;
    while (table[at] != key && table[at] != FREE) {
      at = (at + 1) & mask;
    }
    return at;
  }
}
