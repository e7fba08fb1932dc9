package io.loadctl.agent.transport.beats;

import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.request.Compression;
import io.loadctl.agent.transport.request.RequestSettings;
import io.loadctl.agent.transport.request.RequestTransport;
import io.loadctl.traffic.targets.Protocol;
import java.io.IOException;

/** The Beats protocol, plain or inside TLS. It has no login but a client certificate. */
public final class BeatsTransport {
  private BeatsTransport() {}

  /** Looks the target up and reads certificates, which may block. */
  public static Transport open(Route route) throws IOException {
    RequestSettings settings = RequestSettings.of(route.stream().getWire(), Protocol.BEATS);
    Compression compression =
        settings.compression().equals("none") ? Compression.NONE : Compression.ZLIB;
    return new RequestTransport(
        route,
        settings,
        (fields, format, plain) -> new BeatsEvents(fields, plain),
        (tunnel, number, listener) -> new BeatsSocket(tunnel, listener, compression));
  }
}
