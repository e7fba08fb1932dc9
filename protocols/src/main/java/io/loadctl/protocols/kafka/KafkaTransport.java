package io.loadctl.protocols.kafka;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.targets.TargetCredentials;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerConfig;

/** A Kafka topic. A message is a record's value; its level, host and tag are headers. */
final class KafkaTransport implements Transport {
  private final Brokers brokers;
  private final ProducerConfig config;

  private KafkaTransport(Brokers brokers, ProducerConfig config) {
    this.brokers = brokers;
    this.config = config;
  }

  /** Looks the brokers up and reads certificates, which may block. */
  static Transport open(TransportContext context) throws IOException {
    WireSpec wire = context.stream().getWire();
    String source = wire.getSourceAddress();
    Optional<String> login = TargetCredentials.credentials(wire, System::getenv);
    Brokers brokers =
        new Brokers(
            context.target(),
            context.allowed(),
            context.target().scheme().usesTls()
                ? ClientTls.of(wire.getTls(), context.files()).withJdk()
                : null,
            login.isEmpty() ? null : SaslLogin.parse(wire.getAuthEnv(), login.get()),
            source.isEmpty() ? null : new InetSocketAddress(InetAddress.getByName(source), 0));
    brokers.bootstrap();
    return new KafkaTransport(brokers, ProducerSettings.of(brokers, wire));
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    return new KafkaConnection(brokers, config, loop, listener).open();
  }

  @Override
  public Envelope.Factory envelope() {
    return KafkaRecords.FACTORY;
  }
}
