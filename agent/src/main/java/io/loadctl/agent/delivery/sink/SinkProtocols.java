package io.loadctl.agent.delivery.sink;

import io.loadctl.agent.tls.ServerTls;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The table of the protocols that a sink speaks. A protocol's classes load when it is used. */
final class SinkProtocols {
  private SinkProtocols() {}

  /** Returns what gives each socket of this place its handlers. */
  static Consumer<Channel> handlers(Place.Listener place, SinkContext sink) {
    Target address = place.address();
    return switch (address.scheme().protocol()) {
      case UDP -> channel -> datagrams(channel, sink);
      case TCP -> connection(place, sink, false, decoding(sink, () -> new FrameDecoder()));
      case RELP ->
          connection(place, sink, true, decoding(sink, () -> new RelpDecoder(sink.fault::status)));
      case FORWARD ->
          connection(place, sink, false, decoding(sink, () -> new ForwardDecoder(sink.budget)));
      case BEATS ->
          connection(place, sink, false, decoding(sink, () -> new BeatsDecoder(sink.budget)));
      case OTLP_GRPC ->
          connection(place, sink, true, channel -> GrpcRequestReader.addTo(channel, sink));
      case HTTP, OTLP_HTTP, HEC, LOKI ->
          connection(place, sink, true, channel -> HttpRequestReader.addTo(channel, address, sink));
      default ->
          throw new BadInputException("a sink cannot listen for " + address.scheme().label());
    };
  }

  private static void datagrams(Channel channel, SinkContext sink) {
    channel
        .pipeline()
        .addLast(new ConnectionGate(sink.fault, false, sink.budget))
        .addLast(new DatagramReader(sink, sink.readBuffer(channel)));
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
    return place.address().scheme().protocol() == Protocol.OTLP_GRPC
        ? ServerTls.forHttp2(cert, file(place, "key"), file(place, "ca"))
        : ServerTls.of(cert, file(place, "key"), file(place, "ca"));
  }

  private static @Nullable Path file(Place.Listener place, String name) {
    String path = place.tlsFiles().get(name);
    return path == null ? null : Path.of(path);
  }
}
