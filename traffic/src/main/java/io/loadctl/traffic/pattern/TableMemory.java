package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Bounds the pools, Zipf tables and dictionaries of all streams and runs in this process. A table
 * counts until it is garbage, so nobody has to give it back. Any thread may call it.
 */
public final class TableMemory {
  private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory();
  private static final long LIMIT_BYTES = HEAP_BYTES / 5 * 2;

  /** While it is built, a table takes this many times its size, and may use most of the heap. */
  private static final int BUILDING_FACTOR = 3;

  private static final long BUILDING_LIMIT_BYTES =
      Math.max(HEAP_BYTES / 4, HEAP_BYTES - Math.max(HEAP_BYTES / 5, 36 << 20));

  /** The limit on a pattern's elements bounds the number of smaller ones. */
  private static final long LEAST_COUNTED_BYTES = 16 << 10;

  private static final List<Table> TABLES = new ArrayList<>();
  private static volatile Runnable dropCaches = () -> {};

  private record Table(WeakReference<Object> owner, long bytes) {}

  private TableMemory() {}

  /** Names what lets go of the tables that are kept only in case they are needed again. */
  public static void whenShort(Runnable action) {
    dropCaches = action;
  }

  /**
   * Builds a table and counts it.
   *
   * @throws BadInputException if the process has no room for it
   */
  static <T> T build(long bytes, Supplier<T> maker) {
    if (bytes < LEAST_COUNTED_BYTES) {
      return maker.get();
    }
    synchronized (TABLES) {
      requireRoom(bytes);
      T table = maker.get();
      TABLES.add(new Table(new WeakReference<>(table), bytes));
      return table;
    }
  }

  /** Refuses a table that is still growing, once it is too large. */
  static void requireRoom(long bytes) {
    synchronized (TABLES) {
      if (bytes < LEAST_COUNTED_BYTES || fits(bytes)) {
        return;
      }
      dropCaches.run();
      System.gc();
      if (!fits(bytes)) {
        throw new BadInputException(
            ("the pools, Zipf tables and dictionaries of all streams do not fit in this process,"
                    + " whose heap is %d MiB; make them smaller, or raise the heap, as with"
                    + " LOADCTL_JAVA_OPTS=-Xmx2g")
                .formatted(HEAP_BYTES >> 20));
      }
    }
  }

  private static boolean fits(long bytes) {
    long used = used();
    return used + bytes <= LIMIT_BYTES && used + BUILDING_FACTOR * bytes <= BUILDING_LIMIT_BYTES;
  }

  private static long used() {
    TABLES.removeIf(table -> table.owner.refersTo(null));
    return TABLES.stream().mapToLong(Table::bytes).sum();
  }
}
