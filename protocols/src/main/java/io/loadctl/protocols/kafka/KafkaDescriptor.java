package io.loadctl.protocols.kafka;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.store.StreamedStore;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreFacts;
import io.loadctl.traffic.format.Attribute;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;

/** {@code kafka://}, as a target and as a store. */
public record KafkaDescriptor() implements SendingProtocol, StreamedStore {
  private static final int MAX_PRODUCERS = 256;

  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "Kafka",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.LOGIN,
              Trait.ACKS)
          .withPlainAndTls("kafka", "kafka+tls", 9092)
          .withPath(PathForm.TOPIC, "")
          // As the Java client.
          .withBatching(
              Batching.of(Batching.MAX_MESSAGES, 16 << 10, 5, 5, "none gzip zstd snappy lz4"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public void checkContent(Target target, Format format, ContentSpec content) {
    Attribute.requireKnownResources(content, "Kafka field", List.of("key"));
  }

  @Override
  public WireSpec resolve(WireSpec wire) {
    if (!wire.getProxyProtocol().isEmpty()) {
      throw new BadInputException("--proxy-protocol", "Kafka's client cannot send it");
    }
    if ((long) wire.getConnections() + wire.getIdleConnections() > MAX_PRODUCERS) {
      throw new BadInputException(
          "--connections",
          "for Kafka each is a producer with threads of its own, and the limit is "
              + MAX_PRODUCERS
              + ", idle ones included");
    }
    return wire;
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return KafkaTransport.open(context);
  }

  @Override
  public StoreFacts storeFacts() {
    return new StoreFacts(
        List.of("kafka", "kafka+tls"),
        "kafka://HOST:PORT/TOPIC",
        PlaceTraits.ofStream("kafka", "check that the pipeline writes to that topic"));
  }

  @Override
  public void checkEntry(String entry) {
    Target.parse(entry);
  }

  @Override
  public RecordStream open(String entry, SearchSpec spec, ReaderContext context)
      throws IOException {
    return TopicReader.open(Target.parse(entry), spec, context);
  }
}
