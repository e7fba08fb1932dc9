package io.loadctl.coordinator.series;

import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.watch.WatchTarget;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Keeps a run open after its drain while watched folders change, since stores write late. */
final class DiskWait {
  private static final Duration LONGEST = Duration.ofSeconds(45);

  private final long watched;
  private OptionalLong sinceNanos = OptionalLong.empty();

  DiskWait(List<String> entries) {
    watched = entries.stream().filter(WatchTarget::isDisk).count();
  }

  /** The first call is at the end of the drain. */
  boolean isOver(List<Watched> folders, long nowNanos) {
    sinceNanos = OptionalLong.of(sinceNanos.orElse(nowNanos));
    long waited = nowNanos - sinceNanos.getAsLong();
    // A size that did not change under load says nothing: the store may not have written yet.
    return watched == 0
        || waited >= LONGEST.toNanos()
        || (waited >= WatchTarget.Disk.QUIET_TIME.toNanos()
            && folders.stream().filter(Watched::getDiskSettled).count() >= watched);
  }
}
