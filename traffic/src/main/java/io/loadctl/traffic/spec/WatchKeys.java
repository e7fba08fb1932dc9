package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.SpecKey.Needs;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.List;
import java.util.Set;

/** The key that says whose cost is measured, and its check. */
final class WatchKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("watch", "WHAT", LIST, "watch")
              .withHelp(
                  "Sample CPU and memory of pid:N, process:NAME or cgroup:PATH on this host, the size of the folder disk:PATH, or series from a Prometheus URL with #series,series.")
              .needs(Needs.FLEET)
              .inForm("A Prometheus URL with #series,series, which a joined sink may read."));

  /** A run has room for 32 series, and a process takes two. */
  private static final int MOST = 12;

  private WatchKeys() {}

  static void check(RunSpec spec) {
    FieldChecks.atMost("--watch", spec.getWatchCount(), MOST);
    spec.getWatchList()
        .forEach(entry -> BadInputException.at("--watch", () -> WatchTarget.parse(entry)));
    BadInputException.require(
        Set.copyOf(spec.getWatchList()).size() == spec.getWatchCount(),
        "--watch",
        "an entry is given twice; keep one");
  }
}
