package io.loadctl.cli.policy;

import io.loadctl.coordinator.fleet.Selection;
import io.loadctl.coordinator.guard.RunGuard;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.TargetCheck;
import io.loadctl.traffic.input.BadInputException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** All the policy files that apply to this process, together. */
public final class Policy implements RunGuard {
  private final List<PolicyFile> files;

  private Policy(List<PolicyFile> files) {
    this.files = files;
  }

  /**
   * Reads them.
   *
   * @throws BadInputException if one is there and cannot be read, so that nothing is sent
   */
  public static Policy read() {
    return read(System.getenv(), Path.of("/etc"));
  }

  static Policy read(Map<String, String> environment, Path systemConfig) {
    List<Path> paths = PolicyPaths.find(environment, systemConfig);
    return new Policy(
        BadInputException.at(
            "nothing is sent without the policy",
            () -> paths.stream().map(PolicyFile::read).toList()));
  }

  /** What both the list and the policy allow. */
  public AllowList narrow(AllowList list) {
    return narrow(list, address -> false);
  }

  /** The same, but the policy does not apply to exempt addresses. */
  public AllowList narrow(AllowList list, Predicate<InetSocketAddress> exempt) {
    return list.under(files.stream().flatMap(file -> file.targets().stream()).toList(), exempt);
  }

  /** In messages a second; infinite for no limit. */
  public double maxRate() {
    return lowestLimit().map(PolicyFile.RateLimit::perSecond).orElse(Double.POSITIVE_INFINITY);
  }

  /** The file and line of {@link #maxRate}, or nothing. */
  public String maxRateSource() {
    return lowestLimit().map(PolicyFile.RateLimit::where).orElse("");
  }

  @Override
  public boolean isEmpty() {
    return files.isEmpty();
  }

  @Override
  public Optional<String> refusal(RunSpec spec, double rate) {
    if (rate > maxRate() * Selection.SLACK) {
      return Optional.of(
          "%s: max-rate is %s, and the run %s"
              .formatted(
                  maxRateSource(),
                  Selection.perSecond(maxRate()),
                  Double.isInfinite(rate)
                      ? "has the rate max; give a number"
                      : "needs " + Selection.perSecond(rate)));
    }
    boolean limitsTargets = files.stream().anyMatch(file -> file.targets().isPresent());
    return limitsTargets
        ? TargetCheck.refusal(spec, narrow(AllowList.EVERYTHING))
        : Optional.empty();
  }

  private Optional<PolicyFile.RateLimit> lowestLimit() {
    return files.stream()
        .flatMap(file -> file.maxRate().stream())
        .min(Comparator.comparingDouble(PolicyFile.RateLimit::perSecond));
  }
}
