package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.BYTES;
import static io.loadctl.traffic.spec.SpecKey.Kind.COUNT;
import static io.loadctl.traffic.spec.SpecKey.Kind.DURATION;
import static io.loadctl.traffic.spec.SpecKey.Kind.FILE;
import static io.loadctl.traffic.spec.SpecKey.Kind.INTERVAL;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.SWITCH;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;
import static io.loadctl.traffic.spec.SpecKey.Kind.WORD;

import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.Protocol;
import java.util.List;

/** The keys that say where messages go, and over which connections. */
final class TargetKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("target", "URL", LIST, "wire.targets")
              .withHelp(
                  "Where to send: "
                      + Descriptors.either(Descriptors.of(Protocol.class).map(Protocol::usage))
                      + ". Several share the traffic. Default without a coordinator: a built-in sink.")
              .wide(1)
              .inForm(
                  "Where to send, like tcp://logs:514 or otlp://collector:4317. Several share the traffic."),
          new SpecKey("stderr", "", SWITCH, "wire.copy_to_stderr")
              .withHelp("Copy each message to the agent's standard error."),
          new SpecKey("connections", "N", COUNT, "wire.connections")
              .withHelp("Connections per agent and target. Default: 1."),
          new SpecKey("idle-connections", "N", COUNT, "wire.idle_connections")
              .withHelp("Further connections per agent and target, which stay silent."),
          new SpecKey("reconnect-every", "N|D", INTERVAL, "wire.reconnect_every_messages")
              .withHelp("Renew each connection after this many messages, or this long."),
          new SpecKey("target-wait", "D", DURATION, "wire.target_wait_s")
              .withHelp(
                  "How long a target may take nothing before what waits for it fails. Default: 60s."),
          new SpecKey("source-address", "IP", TEXT, "wire.source_address")
              .withHelp("The local address to send from."),
          new SpecKey("proxy-protocol", "V", WORD, "wire.proxy_protocol")
              .withHelp("Begin each connection with a PROXY header: v1 or v2."),
          new SpecKey("tls-ca", "FILE", FILE, "wire.tls.ca")
              .withHelp("Certificates that the target's must lead to. Default: the system's."),
          new SpecKey("tls-cert", "FILE", FILE, "wire.tls.cert")
              .withHelp("The client certificate to show the target."),
          new SpecKey("tls-key", "FILE", FILE, "wire.tls.key")
              .withHelp("That certificate's private key."),
          new SpecKey("tls-server-name", "NAME", TEXT, "wire.tls.server_name")
              .withHelp("The name to ask for and to check. Default: the target's host."),
          new SpecKey("tls-version", "V", TEXT, "wire.tls.version")
              .withHelp("Only 1.2, or only 1.3."),
          new SpecKey("relp-window", "N", COUNT, "wire.relp_window")
              .withHelp("Messages that RELP may have unacknowledged."),
          new SpecKey("batch", "N", COUNT, "wire.batch")
              .withHelp(
                  "Messages in one request, at most. Default: as the protocol's usual shipper."),
          new SpecKey("linger", "D", DURATION, "wire.linger_s")
              .withHelp(
                  "How long a request waits to be filled. Default: as the protocol's usual shipper."),
          new SpecKey("in-flight", "N", COUNT, "wire.in_flight")
              .withHelp("Open requests on a connection. Default: as the protocol's usual shipper."),
          new SpecKey("compression", "KIND", WORD, "wire.compression")
              .withHelp(
                  "Of requests: none, gzip, zstd, snappy or lz4, as far as the protocol has them."),
          new SpecKey("http-header", "NAME=VALUE", LIST, "wire.http_headers")
              .withHelp(
                  "An HTTP header, or gRPC metadata. Write a secret as NAME=env:LOADCTL_HTTP_NAME."),
          new SpecKey("acks", "N", WORD, "wire.acks")
              .withHelp("Kafka's acknowledgements: 0, 1 or all. For Forward, 0 asks for none."),
          new SpecKey("auth-env", "NAME", TEXT, "wire.auth_env")
              .withHelp(
                  "The agent's environment variable, LOADCTL_AUTH_* or LOADCTL_HTTP_*, that holds the protocol's credentials."),
          new SpecKey("gelf-compression", "KIND", WORD, "wire.gelf_compression")
              .withHelp("For GELF on UDP: none (default), gzip or zlib."),
          new SpecKey("gelf-chunk-size", "BYTES", BYTES, "wire.gelf_chunk_bytes")
              .withHelp("The largest GELF datagram. Default: 1420."),
          new SpecKey("rotate-size", "BYTES", BYTES, "wire.rotate_bytes")
              .withHelp("Rotate a file target at this size."),
          new SpecKey("rotate-keep", "N", COUNT, "wire.rotate_keep")
              .withHelp("Rotated files to keep."));

  private TargetKeys() {}
}
