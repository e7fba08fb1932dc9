package io.loadctl.traffic.message;

import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Remembers what was costly to make while memory allows, so that the agents of one process share
 * one copy. Those who ask for the same key at once wait for the first; nobody else waits.
 */
final class SoftCache<K, V> {
  private static final int KEPT = 16;

  private final Map<K, Entry<V>> entries = new LinkedHashMap<>(KEPT, 0.75f, true);

  V get(K key, Supplier<V> maker) {
    return entry(key).get(maker);
  }

  synchronized void clear() {
    entries.clear();
  }

  private synchronized Entry<V> entry(K key) {
    Entry<V> entry = entries.computeIfAbsent(key, ignored -> new Entry<>());
    if (entries.size() > KEPT) {
      entries.remove(entries.keySet().iterator().next());
    }
    return entry;
  }

  private static final class Entry<V> {
    private SoftReference<V> kept = new SoftReference<>(null);

    synchronized V get(Supplier<V> maker) {
      V value = kept.get();
      if (value == null) {
        value = maker.get();
        kept = new SoftReference<>(value);
      }
      return value;
    }
  }
}
