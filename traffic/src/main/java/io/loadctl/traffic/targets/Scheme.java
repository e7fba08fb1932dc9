package io.loadctl.traffic.targets;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.Arrays;
import java.util.Optional;

/** The table of URL schemes. */
public enum Scheme {
  TCP("tcp", Protocol.TCP, 514),
  UDP("udp", Protocol.UDP, 514),
  TLS("tls", Protocol.TCP, 6514),
  RELP("relp", Protocol.RELP, 2514),
  RELP_TLS("relp+tls", Protocol.RELP, 2514),
  HTTP("http", Protocol.HTTP, 80),
  HTTPS("https", Protocol.HTTP, 443),
  UNIX("unix", Protocol.UNIX, 0),
  UNIXGRAM("unixgram", Protocol.UNIXGRAM, 0),
  JOURNALD("journald", Protocol.JOURNALD, 0),
  FILE("file", Protocol.FILE, 0),
  STDOUT("stdout", Protocol.STDOUT, 0),
  CRI("cri", Protocol.CRI, 0),
  OTLP("otlp", Protocol.OTLP_GRPC, 4317),
  OTLP_TLS("otlp+tls", Protocol.OTLP_GRPC, 4317),
  OTLP_HTTP("otlp+http", Protocol.OTLP_HTTP, 4318),
  OTLP_HTTPS("otlp+https", Protocol.OTLP_HTTP, 4318),
  HEC_HTTP("hec+http", Protocol.HEC, 8088),
  HEC_HTTPS("hec+https", Protocol.HEC, 8088),
  LOKI_HTTP("loki+http", Protocol.LOKI, 3100),
  LOKI_HTTPS("loki+https", Protocol.LOKI, 3100),
  FORWARD("forward", Protocol.FORWARD, 24224),
  FORWARD_TLS("forward+tls", Protocol.FORWARD, 24224),
  BEATS("beats", Protocol.BEATS, 5044),
  BEATS_TLS("beats+tls", Protocol.BEATS, 5044),
  KAFKA("kafka", Protocol.KAFKA, 9092),
  KAFKA_TLS("kafka+tls", Protocol.KAFKA, 9092),
  VICTORIALOGS_HTTP("victorialogs+http", Protocol.VICTORIALOGS, 9428),
  VICTORIALOGS_HTTPS("victorialogs+https", Protocol.VICTORIALOGS, 9428);

  private final String label;
  private final Protocol protocol;
  private final int defaultPort;

  Scheme(String label, Protocol protocol, int defaultPort) {
    this.label = label;
    this.protocol = protocol;
    this.defaultPort = defaultPort;
  }

  /** The scheme with this label, in any letter case. */
  public static Optional<Scheme> find(String label) {
    return Arrays.stream(values()).filter(each -> each.label.equalsIgnoreCase(label)).findFirst();
  }

  static Scheme parse(String label) {
    return find(label)
        .orElseThrow(
            () ->
                new BadInputException(
                    Suggestions.unknown(
                        "scheme", label, Arrays.stream(values()).map(Scheme::label).toList())));
  }

  /** As it is written in a URL. */
  public String label() {
    return label;
  }

  public Protocol protocol() {
    return protocol;
  }

  public int defaultPort() {
    return defaultPort;
  }

  /** Whether it has a host and a port, rather than a place on the agent's own machine. */
  public boolean isNetwork() {
    return defaultPort != 0;
  }

  public boolean usesTls() {
    return label.endsWith("tls") || label.endsWith("https");
  }
}
