package io.loadctl.agent.transport.forward;

import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.request.Compression;
import io.loadctl.agent.transport.request.RequestSettings;
import io.loadctl.agent.transport.request.RequestTransport;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.targets.Protocol;
import java.io.IOException;

/** Fluent Forward, plain or inside TLS. */
public final class ForwardTransport {
  private ForwardTransport() {}

  /** Looks the target up and reads certificates, which may block. */
  public static Transport open(Route route) throws IOException {
    WireSpec wire = route.stream().getWire();
    RequestSettings settings = RequestSettings.of(wire, Protocol.FORWARD);
    Compression compression = Compression.load(settings.compression());
    SharedKey key = SharedKey.of(wire, System::getenv);
    boolean acks = !wire.getAcks().equals("0");
    return new RequestTransport(
        route,
        settings,
        (fields, format, plain) -> new ForwardEntries(fields),
        (tunnel, number, listener) -> new ForwardSocket(tunnel, listener, key, compression, acks));
  }
}
