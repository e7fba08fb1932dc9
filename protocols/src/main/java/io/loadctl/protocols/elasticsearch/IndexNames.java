package io.loadctl.protocols.elasticsearch;

import io.loadctl.traffic.delivery.DatedNames;
import java.time.Instant;

/** Turns an index's name, as the user wrote it, into the names to search. */
final class IndexNames {
  /** A server refuses a request line of more than 4 KiB. */
  private static final int MAX_CHARS = 2000;

  private IndexNames() {}

  /** Every index that can hold what was logged between the two instants. */
  static String between(String index, Instant from, Instant until) {
    if (!DatedNames.hasDate(index)) {
      return index.isEmpty() ? "_all" : index;
    }
    String all = String.join(",", DatedNames.between(index, from, until));
    return all.length() <= MAX_CHARS ? all : DatedNames.replaceDates(index, "*");
  }
}
