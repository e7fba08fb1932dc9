package io.loadctl.protocols.beats;

import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.RequestSettings;
import io.loadctl.protocols.transport.request.RequestTransport;
import java.io.IOException;

/** The Beats protocol, plain or inside TLS. It has no login but a client certificate. */
final class BeatsTransport {
  private BeatsTransport() {}

  /** Looks the target up and reads certificates, which may block. */
  static Transport open(TransportContext context) throws IOException {
    RequestSettings settings =
        RequestSettings.of(context.stream().getWire(), context.target().protocol());
    Compression compression =
        settings.compression().equals("none") ? Compression.NONE : Compression.ZLIB;
    return new RequestTransport(
        context,
        settings,
        (fields, format, plain) -> new BeatsEvents(fields, plain),
        (tunnel, number, listener) ->
            new BeatsSocket(tunnel, listener, compression, settings.inFlight() > 1));
  }
}
