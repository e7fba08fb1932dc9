package io.loadctl.observer.watch;

import java.io.IOException;
import java.util.Optional;

/** Something whose CPU time and memory can be read. One thread at a time may call it. */
interface UsageSource {
  /** The CPU time is that since the reading before, and 0 in the first. */
  record Usage(double cpuSeconds, long memoryBytes) {}

  /**
   * Empty while it does not exist.
   *
   * @throws IOException if it cannot be read now, as when this process has too many open files. The
   *     next reading then counts from the last one that succeeded.
   */
  Optional<Usage> read() throws IOException;
}
