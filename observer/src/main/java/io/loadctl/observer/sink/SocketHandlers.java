package io.loadctl.observer.sink;

import io.loadctl.protocols.receiver.DatagramDecoder;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.tls.ServerTls;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Protocol;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts together the handlers that read a sink's sockets. */
final class SocketHandlers {
  private SocketHandlers() {}

  /** Returns what gives each socket of this place its handlers. */
  static Consumer<Channel> handlers(Place.Listener place, SinkContext sink) {
    Reception reception =
        ((ReceivingProtocol) place.address().protocol()).receiver(place.address(), sink.budget);
    if (reception instanceof Reception.Datagrams each) {
      return channel -> datagrams(channel, sink, each.decoder().get());
    }
    if (reception instanceof Reception.Bytes bytes) {
      return connection(place, sink, false, decoding(sink, bytes.decoder()));
    }
    if (reception instanceof Reception.RefusableBytes bytes) {
      return connection(
          place, sink, true, decoding(sink, () -> bytes.decoder().apply(sink.fault::status)));
    }
    if (reception instanceof Reception.GrpcCalls method) {
      return connection(
          place, sink, true, channel -> GrpcRequestReader.addTo(channel, method, sink));
    }
    IngestApi api = ((Reception.HttpRequests) reception).api();
    return connection(place, sink, true, channel -> HttpRequestReader.addTo(channel, api, sink));
  }

  private static void datagrams(Channel channel, SinkContext sink, DatagramDecoder decoder) {
    channel
        .pipeline()
        .addLast(new ConnectionGate(sink.fault, false, sink.budget))
        .addLast(new DatagramReader(sink, sink.readBuffer(channel), decoder));
  }

  private static Consumer<Channel> decoding(SinkContext sink, Supplier<Decoder> decoder) {
    return channel ->
        channel.pipeline().addLast(new StreamReader(sink, sink.readBuffer(channel), decoder.get()));
  }

  private static Consumer<Channel> connection(
      Place.Listener place, SinkContext sink, boolean answersWithStatus, Consumer<Channel> reader) {
    ServerTls tls = place.address().scheme().usesTls() ? tls(place) : null;
    return channel -> {
      channel.pipeline().addLast(new ConnectionGate(sink.fault, answersWithStatus, sink.budget));
      channel.pipeline().addLast(new ProxyHeaderDetector());
      if (tls != null) {
        SslHandler handler = tls.newHandler(channel.alloc());
        SinkFault.Kind fault = sink.fault.kind();
        if (fault == SinkFault.Outage.STALL || fault instanceof SinkFault.Slow) {
          handler.setHandshakeTimeoutMillis(0);
        }
        channel.pipeline().addLast(handler);
      }
      reader.accept(channel);
    };
  }

  private static ServerTls tls(Place.Listener place) {
    Path cert = file(place, "cert");
    if (cert == null) {
      throw new BadInputException(
          place.address() + " needs a certificate to show: add ?cert=FILE&key=FILE to it");
    }
    return place.address().protocol().has(Protocol.Trait.HTTP2)
        ? ServerTls.forHttp2(cert, file(place, "key"), file(place, "ca"))
        : ServerTls.of(cert, file(place, "key"), file(place, "ca"));
  }

  private static @Nullable Path file(Place.Listener place, String name) {
    String path = place.tlsFiles().get(name);
    return path == null ? null : Path.of(path);
  }
}
