package io.loadctl.protocols.forward;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.RequestSettings;
import io.loadctl.protocols.transport.request.RequestTransport;
import java.io.IOException;

/** Fluent Forward, plain or inside TLS. */
final class ForwardTransport {
  private ForwardTransport() {}

  /** Looks the target up and reads certificates, which may block. */
  static Transport open(TransportContext context) throws IOException {
    WireSpec wire = context.stream().getWire();
    RequestSettings settings = RequestSettings.of(wire, context.target().protocol());
    Compression compression = Compression.load(settings.compression());
    SharedKey key = SharedKey.of(wire, System::getenv);
    boolean acks = !wire.getAcks().equals("0");
    return new RequestTransport(
        context,
        settings,
        (fields, format, plain) -> new ForwardEntries(fields),
        (tunnel, number, listener) -> new ForwardSocket(tunnel, listener, key, compression, acks));
  }
}
