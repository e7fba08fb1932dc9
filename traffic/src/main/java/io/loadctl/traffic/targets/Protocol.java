package io.loadctl.traffic.targets;

import java.util.Optional;

/** What is spoken at a URL. A protocol has one scheme, or two where it can run inside TLS. */
public enum Protocol {
  TCP(PathForm.NONE, ""),
  UDP(PathForm.NONE, ""),
  RELP(PathForm.NONE, ""),
  /** Lines in a request's body, {@code _bulk}, or GELF. */
  HTTP(PathForm.HTTP, "/"),
  UNIX(PathForm.LOCAL, ""),
  UNIXGRAM(PathForm.LOCAL, ""),
  JOURNALD(PathForm.LOCAL, "/run/systemd/journal/socket"),
  FILE(PathForm.LOCAL, ""),
  STDOUT(PathForm.LOCAL, ""),
  /** Container logs in a folder, as a kubelet's node has them. */
  CRI(PathForm.LOCAL, ""),
  OTLP_GRPC(PathForm.NONE, ""),
  OTLP_HTTP(PathForm.HTTP, "/v1/logs"),
  HEC(PathForm.HTTP, "/services/collector/event"),
  LOKI(PathForm.HTTP, "/loki/api/v1/push"),
  FORWARD(PathForm.NONE, ""),
  BEATS(PathForm.NONE, ""),
  KAFKA(PathForm.TOPIC, ""),
  /** Only a place to query: VictoriaLogs takes its input in other protocols. */
  VICTORIALOGS(PathForm.HTTP, "/");

  /** What follows the host and port in a URL. */
  enum PathForm {
    NONE,
    HTTP,
    TOPIC,
    LOCAL
  }

  private final PathForm pathForm;
  private final String defaultPath;

  Protocol(PathForm pathForm, String defaultPath) {
    this.pathForm = pathForm;
    this.defaultPath = defaultPath;
  }

  /** The path of a URL that gives none. */
  String defaultPath() {
    return defaultPath;
  }

  /** Whether a record has fields of the protocol's own for its time, level and host. */
  public boolean hasOwnFields() {
    return switch (this) {
      case OTLP_GRPC, OTLP_HTTP, HEC, LOKI, FORWARD, BEATS, KAFKA -> true;
      default -> false;
    };
  }

  /** Whether its requests have HTTP headers, or gRPC's metadata. */
  public boolean hasHeaders() {
    return pathForm == PathForm.HTTP || this == OTLP_GRPC;
  }

  /** How its usual shipper makes requests; empty for a protocol that has none. */
  public Optional<Batching> batching() {
    int any = Batching.MAX_MESSAGES;
    return Optional.ofNullable(
        switch (this) {
          case HTTP -> Batching.of(1000, 5 << 20, 0, 1, "none gzip zstd");
          // OpenTelemetry's SDKs, and below the 4 MiB that a gRPC server takes.
          case OTLP_GRPC, OTLP_HTTP -> Batching.of(512, 3 << 20, 1000, 1, "none gzip zstd");
          // Vector's Splunk sink.
          case HEC -> Batching.of(any, 1_000_000, 1000, 1, "none gzip");
          // Promtail and Alloy.
          case LOKI -> Batching.of(any, 1 << 20, 1000, 1, "snappy none gzip");
          // Fluent Bit.
          case FORWARD -> Batching.of(any, 2_000_000, 1000, 1, "none gzip");
          // Filebeat's output to Logstash, where gzip stands for the protocol's zlib.
          case BEATS -> Batching.of(2048, 8 << 20, 1000, 2, "gzip none");
          // The Java client.
          case KAFKA -> Batching.of(any, 16 << 10, 5, 5, "none gzip zstd snappy lz4");
          default -> null;
        });
  }

  PathForm pathForm() {
    return pathForm;
  }
}
