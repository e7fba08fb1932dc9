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
                  "Measure what the load costs. pid:N, process:NAME and cgroup:PATH give CPU and memory on this host. disk:PATH gives the size of a folder. A Prometheus URL that ends in #NAME,NAME gives those series.")
              .needs(Needs.FLEET)
              .inForm(
                  "Record series from a Prometheus URL that ends in #NAME,NAME. A joined sink reads it."));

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
