package io.loadctl.agent.transport;

import io.loadctl.agent.transport.beats.BeatsTransport;
import io.loadctl.agent.transport.cri.CriTransport;
import io.loadctl.agent.transport.forward.ForwardTransport;
import io.loadctl.agent.transport.gelf.GelfPacker;
import io.loadctl.agent.transport.hec.Hec;
import io.loadctl.agent.transport.http.HttpTransport;
import io.loadctl.agent.transport.kafka.KafkaTransport;
import io.loadctl.agent.transport.local.OutputTransport;
import io.loadctl.agent.transport.local.UnixTransport;
import io.loadctl.agent.transport.loki.LokiPush;
import io.loadctl.agent.transport.otlp.OtlpOverGrpc;
import io.loadctl.agent.transport.otlp.OtlpOverHttp;
import io.loadctl.agent.transport.relp.RelpTransport;
import io.loadctl.agent.transport.tunnel.Tunnel;
import java.io.IOException;

/** The table from a target's scheme to its transport. */
public final class Transports {
  private Transports() {}

  /** May block. A failure's message is in plain words and leaves out the target. */
  public static Transport open(Route route) throws IOException {
    if (route.stream().getWire().getCopyToStderr()) {
      route.allowed().checkOutput();
    }
    return switch (route.target().scheme()) {
      case TCP -> tcp(route);
      case TLS -> new Tunnel(route).stream();
      case UDP -> udp(route);
      case RELP, RELP_TLS -> new RelpTransport(route);
      case HTTP, HTTPS -> new HttpTransport(route);
      case OTLP, OTLP_TLS -> OtlpOverGrpc.open(route);
      case OTLP_HTTP, OTLP_HTTPS -> OtlpOverHttp.open(route);
      case HEC_HTTP, HEC_HTTPS -> Hec.open(route);
      case LOKI_HTTP, LOKI_HTTPS -> LokiPush.open(route);
      case KAFKA, KAFKA_TLS -> KafkaTransport.open(route);
      case FORWARD, FORWARD_TLS -> ForwardTransport.open(route);
      case BEATS, BEATS_TLS -> BeatsTransport.open(route);
      case UNIX -> new UnixTransport(route, false);
      case UNIXGRAM, JOURNALD -> new UnixTransport(route, true);
      case FILE -> OutputTransport.file(route);
      case CRI -> new CriTransport(route);
      case STDOUT -> OutputTransport.stdout(route);
      case VICTORIALOGS_HTTP, VICTORIALOGS_HTTPS ->
          throw new IOException("this scheme is only for --verify");
    };
  }

  /** Without a PROXY header it needs no tunnel, and so loads none of TLS's classes. */
  private static Transport tcp(Route route) throws IOException {
    if (!route.stream().getWire().getProxyProtocol().isEmpty()) {
      return new Tunnel(route).stream();
    }
    Addresses addresses = new Addresses(route);
    return (loop, number, listener) ->
        new StreamConnection(listener).dial(addresses.tcp(loop, number));
  }

  private static Transport udp(Route route) throws IOException {
    Addresses addresses = new Addresses(route);
    boolean gelf = route.stream().getContent().getFormat().equals("gelf");
    return (loop, number, listener) ->
        new DatagramConnection(
                listener, gelf ? new GelfPacker(route.stream().getWire(), route.holder()) : null)
            .dial(addresses.udp(loop, number));
  }
}
