package io.loadctl.traffic.spec;

import static io.loadctl.traffic.input.BadInputException.require;
import static io.loadctl.traffic.spec.FieldChecks.atMost;
import static io.loadctl.traffic.spec.FieldChecks.oneOf;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.HeaderSetting;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Protocol.Trait;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.TargetCredentials;
import java.util.List;
import java.util.function.Predicate;

/** Checks the settings of the protocols that send requests. None is ignored in silence. */
final class RequestChecks {
  private static final int MAX_IN_FLIGHT = 1000;
  private static final int MAX_LINGER_SECONDS = 30;

  private RequestChecks() {}

  static void check(WireSpec wire, List<Target> targets) {
    Predicate<Protocol> batching = protocol -> protocol.batching().isPresent();
    requireTarget("--batch", wire.getBatch() != 0, targets, batching);
    requireTarget("--linger", wire.hasLingerS(), targets, batching);
    requireTarget("--in-flight", wire.getInFlight() != 0, targets, batching);
    requireTarget("--compression", !wire.getCompression().isEmpty(), targets, batching);
    requireTarget("--auth-env", !wire.getAuthEnv().isEmpty(), targets, batching);
    checkBatching(wire);
    targets.forEach(target -> checkCompression(wire.getCompression(), target));
    checkCredentials(wire, targets);
    oneOf("--acks", wire.getAcks(), "0", "1", "all");
    requireTarget("--acks", !wire.getAcks().isEmpty(), targets, with(Trait.ACKS));
    requireTarget("--rotate-size", wire.getRotateBytes() != 0, targets, with(Trait.ROTATION));
    require(
        !wire.getCopyToStderr() || !any(targets, with(Trait.OWN_FIELDS)),
        "--stderr",
        "it cannot show the records of this protocol; see the messages with loadctl preview");
  }

  private static void requireTarget(
      String flag, boolean given, List<Target> targets, Predicate<Protocol> takesIt) {
    require(!given || any(targets, takesIt), flag, "it needs " + Descriptors.anyTarget(takesIt));
  }

  private static Predicate<Protocol> with(Trait trait) {
    return protocol -> protocol.has(trait);
  }

  private static void checkBatching(WireSpec wire) {
    atMost("--batch", wire.getBatch(), Batching.MAX_MESSAGES);
    atMost("--in-flight", wire.getInFlight(), MAX_IN_FLIGHT);
    require(
        wire.getLingerS() >= 0 && wire.getLingerS() <= MAX_LINGER_SECONDS,
        "--linger",
        "it must be from 0s to " + MAX_LINGER_SECONDS + "s");
    require(
        !wire.hasTargetWaitS() || wire.getLingerS() < wire.getTargetWaitS(),
        "--linger",
        "it must be shorter than --target-wait");
  }

  private static void checkCompression(String compression, Target target) {
    List<String> known = target.protocol().batching().map(Batching::compressions).orElse(List.of());
    require(
        compression.isEmpty() || known.isEmpty() || known.contains(compression),
        "--compression",
        target.scheme().label() + ":// has only " + String.join(", ", known));
  }

  private static void checkCredentials(WireSpec wire, List<Target> targets) {
    boolean auth = !wire.getAuthEnv().isEmpty();
    require(
        !auth || TargetCredentials.isAuthVariable(wire.getAuthEnv()),
        "--auth-env",
        "give the name of a variable that begins with %s or %s"
            .formatted(TargetCredentials.AUTH_PREFIX, TargetCredentials.HTTP_PREFIX));
    require(
        !auth || any(targets, with(Trait.LOGIN)),
        "--auth-env",
        targets.get(0).protocol().facts().name() + " has no login; use a client certificate");
    HeaderSetting.parseAll(
        "--http-header", wire.getHttpHeadersList(), TargetCredentials.HTTP_PREFIX);
    requireTarget("--http-header", wire.getHttpHeadersCount() > 0, targets, with(Trait.HEADERS));
  }

  private static boolean any(List<Target> targets, Predicate<Protocol> kind) {
    return targets.stream().map(Target::protocol).anyMatch(kind);
  }
}
