package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.FieldChecks.atMost;
import static io.loadctl.traffic.spec.FieldChecks.oneOf;
import static io.loadctl.traffic.spec.FieldChecks.require;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.HeaderSetting;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Secrets;
import io.loadctl.traffic.targets.Target;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Checks the settings of the protocols that send requests. None is ignored in silence. */
final class RequestChecks {
  private static final int MAX_IN_FLIGHT = 1000;
  private static final int MAX_LINGER_SECONDS = 30;
  private static final int MAX_KAFKA_PRODUCERS = 256;

  private RequestChecks() {}

  static void check(WireSpec wire, List<Target> targets) {
    boolean batches = any(targets, protocol -> protocol.batching().isPresent());
    Map.of(
            "--batch", wire.getBatch() != 0,
            "--linger", wire.hasLingerS(),
            "--in-flight", wire.getInFlight() != 0,
            "--compression", !wire.getCompression().isEmpty(),
            "--auth-env", !wire.getAuthEnv().isEmpty())
        .forEach(
            (flag, given) ->
                require(
                    !given || batches,
                    flag,
                    "it needs an HTTP, OTLP, Loki, HEC, Kafka, Forward or Beats target"));
    checkBatching(wire);
    targets.forEach(target -> checkCompression(wire.getCompression(), target));
    checkCredentials(wire, targets);
    oneOf("--acks", wire.getAcks(), "0", "1", "all");
    require(
        wire.getAcks().isEmpty() || any(targets, p -> p == Protocol.KAFKA || p == Protocol.FORWARD),
        "--acks",
        "it needs a Kafka or Forward target");
    require(
        !wire.getCopyToStderr() || !any(targets, Protocol::hasOwnFields),
        "--stderr",
        "it cannot show the records of this protocol; see the messages with loadctl preview");
    if (any(targets, Protocol.KAFKA::equals)) {
      checkKafka(wire);
    }
  }

  private static void checkKafka(WireSpec wire) {
    require(wire.getProxyProtocol().isEmpty(), "--proxy-protocol", "Kafka's client cannot send it");
    require(
        (long) wire.getConnections() + wire.getIdleConnections() <= MAX_KAFKA_PRODUCERS,
        "--connections",
        "for Kafka each is a producer with threads of its own, and the limit is "
            + MAX_KAFKA_PRODUCERS
            + ", idle ones included");
  }

  private static void checkBatching(WireSpec wire) {
    atMost("--http-batch", wire.getHttpBatch(), Batching.MAX_MESSAGES);
    atMost("--batch", wire.getBatch(), Batching.MAX_MESSAGES);
    require(
        wire.getBatch() == 0 || wire.getHttpBatch() == 0,
        "--batch",
        "give only one of --batch and --http-batch");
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
    require(
        wire.getHttpAuthEnv().matches("|" + Secrets.HTTP_PREFIX + "\\w+"),
        "--http-auth-env",
        "give the name of a variable that begins with " + Secrets.HTTP_PREFIX);
    boolean auth = !wire.getAuthEnv().isEmpty();
    require(
        !auth || Secrets.isAuthVariable(wire.getAuthEnv()),
        "--auth-env",
        "give the name of a variable that begins with %s or %s"
            .formatted(Secrets.AUTH_PREFIX, Secrets.HTTP_PREFIX));
    require(
        !auth || wire.getHttpAuthEnv().isEmpty(),
        "--auth-env",
        "give only one of --auth-env and --http-auth-env");
    require(
        !auth || any(targets, p -> p != Protocol.BEATS && p.batching().isPresent()),
        "--auth-env",
        "Beats has no login; use a client certificate");
    HeaderSetting.parseAll("--http-header", wire.getHttpHeadersList(), Secrets.HTTP_PREFIX);
    require(
        wire.getHttpHeadersCount() == 0 || any(targets, Protocol::hasHeaders),
        "--http-header",
        "it needs an HTTP, OTLP, Loki or HEC target");
  }

  private static boolean any(List<Target> targets, Predicate<Protocol> kind) {
    return targets.stream().map(Target::protocol).anyMatch(kind);
  }
}
