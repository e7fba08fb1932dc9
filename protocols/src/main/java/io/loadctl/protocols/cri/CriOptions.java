package io.loadctl.protocols.cri;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.targets.Target;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The settings of {@code cri:DIR?pods=N&churn=D&cleanup=true}.
 *
 * @param pods on each agent
 * @param churn how long a pod lives, or zero for the whole run
 * @param fileBytes the size at which a log is rotated
 * @param rotatedFiles how many rotated logs a pod keeps beside its current one
 */
record CriOptions(
    String folder, int pods, Duration churn, boolean cleanup, long fileBytes, int rotatedFiles) {
  /** A kubelet collects its garbage, the logs of deleted pods among it, once a minute. */
  static final Duration ENDED_POD_KEPT = Duration.ofMinutes(1);

  /** containerd splits a longer line into parts. */
  static final int PART_BYTES = 16 << 10;

  private static final long KUBELET_FILE_BYTES = 10 << 20;
  private static final int KUBELET_ROTATED_FILES = 4;
  private static final int MAX_PODS = 5000;
  private static final int MAX_NEW_PODS_A_SECOND = 500;
  private static final List<String> OPTIONS = List.of("pods", "churn", "cleanup");

  /** The settings of a stream's {@code cri:} target, if it has one. */
  static Optional<CriOptions> of(WireSpec wire) {
    return wire.getTargetsList().stream()
        .map(Target::parse)
        .filter(target -> target.protocol() instanceof CriDescriptor)
        .findFirst()
        .map(target -> BadInputException.at("--target", () -> parse(target, wire)));
  }

  /** Each pod is one of the stream's connections, so that its log has its own sequence. */
  static WireSpec resolve(WireSpec wire) {
    Optional<CriOptions> options = of(wire);
    if (options.isEmpty()) {
      return wire;
    }
    int pods = options.get().pods;
    if (wire.getTargetsCount() > 1) {
      throw new BadInputException(
          "--target",
          "cri: cannot share a stream with another target; give it a stream of its own");
    }
    if ((wire.getConnections() != 0 && wire.getConnections() != pods)
        || wire.getIdleConnections() > 0
        || wire.hasReconnectEveryS()
        || wire.hasReconnectEveryMessages()) {
      throw new BadInputException(
          "--target", "cri: has pods in place of connections; use ?pods=N and &churn=D");
    }
    return wire.toBuilder().setConnections(pods).build();
  }

  private static CriOptions parse(Target target, WireSpec wire) {
    Map<String, String> query = target.query();
    for (String name : query.keySet()) {
      require(OPTIONS.contains(name), Suggestions.unknown("option", name, OPTIONS));
    }
    require(
        !target.pathWithoutQuery().isEmpty(), "cri: needs a folder, like cri:/data/pods?pods=10");
    long pods =
        BadInputException.at(
            "pods",
            () ->
                query.containsKey("pods")
                    ? Amounts.count(query.get("pods"))
                    : Math.max(1, wire.getConnections()));
    require(pods >= 1 && pods <= MAX_PODS, "pods must be from 1 to 5,000");
    Duration churn =
        BadInputException.at("churn", () -> Durations.parse(query.getOrDefault("churn", "0")));
    require(
        churn.isZero() || pods <= MAX_NEW_PODS_A_SECOND * Durations.seconds(churn),
        "churn is each pod's lifetime, and the limit is 500 new pods a second; make it longer");
    String cleanup = query.getOrDefault("cleanup", "false").toLowerCase(Locale.ROOT);
    require(cleanup.matches("true|false"), "write cleanup=true or cleanup=false");
    return new CriOptions(
        target.pathWithoutQuery(),
        (int) pods,
        churn,
        cleanup.equals("true"),
        wire.getRotateBytes() == 0 ? KUBELET_FILE_BYTES : wire.getRotateBytes(),
        wire.getRotateKeep() == 0 ? KUBELET_ROTATED_FILES : wire.getRotateKeep());
  }

  /**
   * How often the pod at this place has been replaced by this time of the run. Pods go in turn: of
   * four that live for 8 s, one is replaced every 2 s.
   */
  long generation(int place, long elapsedNanos) {
    long life = churn.toNanos();
    return life == 0 ? 0 : (elapsedNanos + life / pods * (pods - 1 - place)) / life;
  }

  /**
   * The most that one agent's logs can take, if nothing compresses. Each pod has its current and
   * its rotated files, and one more file exists while it is packed.
   *
   * @param longestRecord a file is larger than its limit only if one record is
   */
  double greatestBytes(long longestRecord) {
    double ended =
        churn.isZero() ? 0 : Math.ceil(ENDED_POD_KEPT.toNanos() / (double) churn.toNanos());
    return (pods * (1 + ended) * (rotatedFiles + 1) + 1)
        * (double) Math.max(fileBytes, longestRecord);
  }
}
