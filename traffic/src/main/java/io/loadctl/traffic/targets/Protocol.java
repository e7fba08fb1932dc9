package io.loadctl.traffic.targets;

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
  public String defaultPath() {
    return defaultPath;
  }

  /** Whether a record has fields of the protocol's own for its time, level and host. */
  public boolean hasOwnFields() {
    return switch (this) {
      case OTLP_GRPC, OTLP_HTTP, HEC, LOKI, FORWARD, BEATS, KAFKA -> true;
      default -> false;
    };
  }

  PathForm pathForm() {
    return pathForm;
  }
}
