package io.loadctl.traffic.delivery;

import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;

/**
 * When some of one sender's sequences were due, from which the times of missing ones are judged. It
 * forgets every second one when it is full.
 */
public final class DueTimes {
  private static final int CAPACITY = 512;
  private static final int ENTRY_BYTES = 88;

  private final TreeMap<Long, Long> nanosBySequence = new TreeMap<>();

  public void put(long sequence, long dueNanos) {
    nanosBySequence.put(sequence, dueNanos);
    if (nanosBySequence.size() > CAPACITY) {
      Iterator<Long> sequences = nanosBySequence.keySet().iterator();
      for (int i = 0; sequences.hasNext(); i++) {
        sequences.next();
        if (i % 2 == 1) {
          sequences.remove();
        }
      }
    }
  }

  public Map<Long, Long> known() {
    return Collections.unmodifiableMap(nanosBySequence);
  }

  public long bytes() {
    return (long) nanosBySequence.size() * ENTRY_BYTES;
  }
}
