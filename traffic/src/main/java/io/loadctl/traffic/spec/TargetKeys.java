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
                  "Send to this address: "
                      + Descriptors.either(Descriptors.of(Protocol.class).map(Protocol::usage))
                      + ". Several targets share the traffic. Default without a fleet: a built-in sink.")
              .wide(1)
              .inForm(
                  "Send to this address, such as tcp://logs:514 or otlp://collector:4317. Several targets share the traffic."),
          new SpecKey("stderr", "", SWITCH, "wire.copy_to_stderr")
              .withHelp("Copy each message to the agent's standard error."),
          new SpecKey("connections", "N", COUNT, "wire.connections")
              .withHelp("Open this many connections from each agent to each target. Default: 1."),
          new SpecKey("idle-connections", "N", COUNT, "wire.idle_connections")
              .withHelp(
                  "Also open this many connections that send nothing, from each agent to each target."),
          new SpecKey("reconnect-every", "N|D", INTERVAL, "wire.reconnect_every_messages")
              .withHelp("Replace each connection after this many messages, or after this long."),
          new SpecKey("target-wait", "D", DURATION, "wire.target_wait_s")
              .withHelp(
                  "Count waiting messages as failed when the target has accepted nothing for this long. Default: 60s."),
          new SpecKey("source-address", "IP", TEXT, "wire.source_address")
              .withHelp("Send from this local address."),
          new SpecKey("proxy-protocol", "V", WORD, "wire.proxy_protocol")
              .withHelp("Begin each connection with a PROXY header: v1 or v2."),
          new SpecKey("tls-ca", "FILE", FILE, "wire.tls.ca")
              .withHelp("Trust this CA for the target's certificate. Default: the system's CAs."),
          new SpecKey("tls-cert", "FILE", FILE, "wire.tls.cert")
              .withHelp("Show this client certificate to the target."),
          new SpecKey("tls-key", "FILE", FILE, "wire.tls.key")
              .withHelp("Read the private key of --tls-cert from this file."),
          new SpecKey("tls-server-name", "NAME", TEXT, "wire.tls.server_name")
              .withHelp(
                  "Ask for this server name (SNI), and check the certificate against it. Default: the target's host."),
          new SpecKey("tls-version", "V", TEXT, "wire.tls.version")
              .withHelp("Use only this version of TLS: 1.2 or 1.3."),
          new SpecKey("relp-window", "N", COUNT, "wire.relp_window")
              .withHelp("Let this many RELP messages wait for their acknowledgement."),
          new SpecKey("batch", "N", COUNT, "wire.batch")
              .withHelp(
                  "Put at most this many messages in one request. Default: what the protocol's usual shipper does."),
          new SpecKey("linger", "D", DURATION, "wire.linger_s")
              .withHelp(
                  "Wait this long for more messages before sending a request. Default: what the protocol's usual shipper does."),
          new SpecKey("in-flight", "N", COUNT, "wire.in_flight")
              .withHelp(
                  "Let this many requests on a connection wait for their answer. Default: what the protocol's usual shipper does."),
          new SpecKey("compression", "KIND", WORD, "wire.compression")
              .withHelp(
                  "Compress requests with gzip, zstd, snappy or lz4, if the protocol has it. none turns compression off."),
          new SpecKey("http-header", "NAME=VALUE", LIST, "wire.http_headers")
              .withHelp(
                  "Add this HTTP header, or gRPC metadata, to each request. Write a secret as NAME=env:LOADCTL_HTTP_NAME."),
          new SpecKey("acks", "N", WORD, "wire.acks")
              .withHelp(
                  "Ask Kafka for 0, 1 or all acknowledgements. With Forward, 0 asks for none."),
          new SpecKey("auth-env", "NAME", TEXT, "wire.auth_env")
              .withHelp(
                  "Read the target's credentials from this environment variable of the agent. Its name begins with LOADCTL_AUTH_ or LOADCTL_HTTP_."),
          new SpecKey("gelf-compression", "KIND", WORD, "wire.gelf_compression")
              .withHelp("Compress GELF over UDP with gzip or zlib. Default: none."),
          new SpecKey("gelf-chunk-size", "BYTES", BYTES, "wire.gelf_chunk_bytes")
              .withHelp("Split a GELF message into datagrams of at most this size. Default: 1420."),
          new SpecKey("rotate-size", "BYTES", BYTES, "wire.rotate_bytes")
              .withHelp("Rotate a file target at this size."),
          new SpecKey("rotate-keep", "N", COUNT, "wire.rotate_keep")
              .withHelp("Keep this many rotated files."));

  private TargetKeys() {}
}
