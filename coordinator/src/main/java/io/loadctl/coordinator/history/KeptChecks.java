package io.loadctl.coordinator.history;

import io.loadctl.proto.v1.Check;
import io.loadctl.proto.v1.RunReport;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** The checks that a finished run keeps: each once, oldest first, and only so many. */
public final class KeptChecks {
  private static final int MOST = 100;
  private static final int MAX_BYTES = 16 << 20;

  private KeptChecks() {}

  /** The report with these checks beside its own. */
  public static RunReport with(RunReport report, List<Check> more) {
    List<Check> newestFirst =
        Stream.concat(report.getChecksList().stream(), more.stream())
            .distinct()
            .sorted(
                Comparator.comparing((Check check) -> Instant.parse(check.getCheckedAt()))
                    .reversed())
            .limit(MOST)
            .toList();
    Deque<Check> kept = new ArrayDeque<>();
    long bytes = 0;
    for (Check check : newestFirst) {
      bytes += check.getSerializedSize();
      if (bytes <= MAX_BYTES || kept.isEmpty()) {
        kept.addFirst(check);
      }
    }
    return report.toBuilder().clearChecks().addAllChecks(kept).build();
  }

  /** What lists show of a check. */
  static Check summary(Check check) {
    return check.toBuilder().clearDelivery().clearThresholds().build();
  }
}
