package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation;
import java.util.List;

/** Reads the agents' ledgers of stamps. */
final class SenderLedgers {
  private SenderLedgers() {}

  /** How many stamped messages these holders have sent. */
  static long count(List<Observation.Sender> holders) {
    return holders.stream().mapToLong(holder -> holder.stamps().count()).sum();
  }
}
