package io.loadctl.traffic.replay;

import io.loadctl.traffic.logfile.LogRecord;
import java.io.IOException;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * Puts records in the order of their times, within a window that bounds its memory. Records of the
 * same time keep the file's order.
 */
final class TimeSorter {
  /** Takes the records, with times that never go back. */
  interface SortedConsumer {
    void accept(LogRecord record, long nanos) throws IOException;
  }

  private record Held(LogRecord record, long nanos, long place) {}

  private static final int WINDOW_RECORDS = 50_000;
  private static final int WINDOW_BYTES = 16 << 20;

  private final PriorityQueue<Held> window =
      new PriorityQueue<>(Comparator.comparingLong(Held::nanos).thenComparingLong(Held::place));
  private final SortedConsumer consumer;
  private long places;
  private long bytes;
  private long latest = Long.MIN_VALUE;
  private long late;

  TimeSorter(SortedConsumer consumer) {
    this.consumer = consumer;
  }

  void add(LogRecord record, long nanos) throws IOException {
    window.add(new Held(record, nanos, places++));
    bytes += record.bytes().length;
    while (window.size() > WINDOW_RECORDS || bytes > WINDOW_BYTES) {
      release();
    }
  }

  void finish() throws IOException {
    while (!window.isEmpty()) {
      release();
    }
  }

  /** How many records came too late for the window, and got a later time than their own. */
  long late() {
    return late;
  }

  private void release() throws IOException {
    Held first = window.remove();
    bytes -= first.record.bytes().length;
    late += first.nanos < latest ? 1 : 0;
    latest = Math.max(latest, first.nanos);
    consumer.accept(first.record, latest);
  }
}
