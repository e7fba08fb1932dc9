package io.loadctl.coordinator.delivery;

import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** How many messages there had been by any instant, from counts that each spread over a span. */
final class RunningTotal {
  private final long[] nanos;
  private final double[] totals;

  /** Collects the spans, which may overlap and come in any order. */
  static final class Builder {
    private final TreeMap<Long, Change> changes = new TreeMap<>();

    void add(long fromNanos, long untilNanos, long count) {
      long until = Math.max(untilNanos, fromNanos + 1);
      double rate = (double) count / (until - fromNanos);
      changes.merge(fromNanos, new Change(rate, 1), Change::plus);
      changes.merge(until, new Change(-rate, -1), Change::plus);
    }

    RunningTotal build() {
      return new RunningTotal(changes);
    }
  }

  /** By how much the rate and the number of open spans change at an instant. */
  private record Change(double rate, int spans) {
    Change plus(Change other) {
      return new Change(rate + other.rate, spans + other.spans);
    }
  }

  private RunningTotal(SortedMap<Long, Change> changes) {
    nanos = new long[changes.size()];
    totals = new double[nanos.length];
    double rate = 0;
    int open = 0;
    int i = 0;
    for (Map.Entry<Long, Change> change : changes.entrySet()) {
      nanos[i] = change.getKey();
      totals[i] = i == 0 ? 0 : totals[i - 1] + rate * (nanos[i] - nanos[i - 1]);
      open += change.getValue().spans();
      // What rounding has left of a burst's rate would add up over a long pause.
      rate = open == 0 ? 0 : rate + change.getValue().rate();
      i++;
    }
  }

  long by(long instantNanos) {
    int found = Arrays.binarySearch(nanos, instantNanos);
    int before = found >= 0 ? found : -found - 2;
    if (before < 0) {
      return 0;
    }
    if (before == nanos.length - 1) {
      return Math.round(totals[before]);
    }
    double part = (double) (instantNanos - nanos[before]) / (nanos[before + 1] - nanos[before]);
    return Math.round(totals[before] + part * (totals[before + 1] - totals[before]));
  }

  long between(long fromNanos, long untilNanos) {
    return by(untilNanos) - by(fromNanos);
  }
}
