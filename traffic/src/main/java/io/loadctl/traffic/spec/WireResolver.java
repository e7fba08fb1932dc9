package io.loadctl.traffic.spec;

import static io.loadctl.traffic.input.BadInputException.require;
import static io.loadctl.traffic.spec.FieldChecks.atMost;
import static io.loadctl.traffic.spec.FieldChecks.oneOf;

import io.loadctl.proto.v1.TlsSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.delivery.StoreKind;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.util.List;

/** Resolves a stream's targets and connections. */
final class WireResolver {
  private static final int MAX_TARGETS = 256;
  private static final int MAX_CONNECTIONS = 60_000;

  private WireResolver() {}

  static List<Target> targets(WireSpec wire) {
    return BadInputException.at(
        "--target", () -> wire.getTargetsList().stream().map(Target::parse).toList());
  }

  static WireSpec resolve(WireSpec wire) {
    require(
        wire.getTargetsCount() > 0, "--target", "a run on a fleet needs one, like tcp://logs:514");
    atMost("--target", wire.getTargetsCount(), MAX_TARGETS);
    wire.getTargetsList().forEach(WireResolver::refuseStore);
    List<Target> targets = targets(wire);
    BadInputException.check("--target", () -> targets.forEach(UrlSecrets::check));

    atMost("--connections", wire.getConnections(), MAX_CONNECTIONS / targets.size());
    atMost("--idle-connections", wire.getIdleConnections(), MAX_CONNECTIONS);
    atMost("--relp-window", wire.getRelpWindow(), 1_000_000);
    atMost("--rotate-keep", wire.getRotateKeep(), 1000);
    require(wire.getRotateBytes() >= 0, "--rotate-size", "it cannot be negative");
    int chunk = wire.getGelfChunkBytes();
    require(
        chunk == 0 || (chunk >= 64 && chunk <= 65_507),
        "--gelf-chunk-size",
        "it must be from 64 to 65,507");
    require(
        !wire.hasReconnectEveryMessages() || wire.getReconnectEveryMessages() > 0,
        "--reconnect-every",
        "it must be at least 1");
    if (wire.hasReconnectEveryS()) {
      FieldChecks.seconds("--reconnect-every", wire.getReconnectEveryS(), 0.001);
    }
    if (wire.hasTargetWaitS()) {
      FieldChecks.seconds("--target-wait", wire.getTargetWaitS(), 0.001);
    }
    require(
        wire.getSourceAddress().matches("|(\\d{1,3}\\.){3}\\d{1,3}|[0-9A-Fa-f]*:[0-9A-Fa-f:.]+"),
        "--source-address",
        "\"" + wire.getSourceAddress() + "\" is not an IP address");
    RequestChecks.check(wire, targets);
    oneOf("--proxy-protocol", wire.getProxyProtocol(), "v1", "v2");
    oneOf("--gelf-compression", wire.getGelfCompression(), "none", "gzip", "zlib");
    checkTls(wire.getTls());
    // Someone who gives a certificate believes that the traffic is encrypted.
    require(
        !wire.hasTls() || targets.stream().anyMatch(target -> target.scheme().usesTls()),
        "--target",
        "the TLS settings need a tls://, relp+tls:// or https:// target, or another with +tls or +https");
    WireSpec resolved = wire;
    for (Protocol protocol : targets.stream().map(Target::protocol).distinct().toList()) {
      resolved = protocol.resolve(resolved);
    }
    return resolved.toBuilder().setConnections(Math.max(1, resolved.getConnections())).build();
  }

  private static void refuseStore(String url) {
    StoreKind.of(url)
        .flatMap(StoreKind::howToSend)
        .ifPresent(
            how -> {
              throw new BadInputException(
                  "--target",
                  url.strip().replaceFirst("(?s)//.*", "//")
                      + " is only for --verify; send to it like "
                      + how);
            });
  }

  private static void checkTls(TlsSpec tls) {
    oneOf("--tls-version", tls.getVersion(), "1.2", "1.3");
    require(tls.hasCert() || !tls.hasKey(), "--tls-key", "it needs --tls-cert");
    // A key hidden in the certificate's file would be treated as public.
    require(tls.hasKey() || !tls.hasCert(), "--tls-cert", "it needs --tls-key");
  }
}
