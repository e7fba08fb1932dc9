package io.loadctl.protocols.kafka;

import static org.apache.kafka.clients.producer.ProducerConfig.ACKS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.BATCH_SIZE_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.BUFFER_MEMORY_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.COMPRESSION_TYPE_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.LINGER_MS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.MAX_BLOCK_MS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION;
import static org.apache.kafka.clients.producer.ProducerConfig.MAX_REQUEST_SIZE_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.TargetWait;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Turns a stream's flags into a producer's settings. What no flag sets is Kafka's own default. */
final class ProducerSettings {
  /** Kafka counts a batch in bytes; {@code --batch} gives it this much for each message. */
  private static final int BYTES_PER_MESSAGE = 320;

  /** Just under what a broker takes by default. */
  private static final int MAX_BATCH_BYTES = 1_000_000;

  /** Kafka's default, which a stream's connections share. */
  private static final long BUFFER_BYTES = 32 << 20;

  private static final int MIN_BUFFER_BYTES = 4 << 20;
  private static final int MAX_IDEMPOTENT_IN_FLIGHT = 5;

  /** How soon the feeding thread notices that it should stop. It then tries again. */
  private static final long BLOCK_MILLIS = 100;

  private ProducerSettings() {}

  static ProducerConfig of(Brokers brokers, WireSpec wire) {
    String acks = wire.getAcks().isEmpty() ? "all" : wire.getAcks();
    int inFlight = wire.getInFlight() == 0 ? MAX_IDEMPOTENT_IN_FLIGHT : wire.getInFlight();
    Map<String, Object> settings = brokers.settings();
    settings.put(KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    settings.put(VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    settings.put(ACKS_CONFIG, acks);
    settings.put(MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, inFlight);
    settings.put(
        ENABLE_IDEMPOTENCE_CONFIG, acks.equals("all") && inFlight <= MAX_IDEMPOTENT_IN_FLIGHT);
    settings.put(
        BUFFER_MEMORY_CONFIG,
        Math.max(MIN_BUFFER_BYTES, BUFFER_BYTES / Math.max(1, wire.getConnections())));
    // Whether a message is too large is for the broker to say.
    settings.put(MAX_REQUEST_SIZE_CONFIG, MIN_BUFFER_BYTES);
    settings.put(MAX_BLOCK_MS_CONFIG, BLOCK_MILLIS);
    // The sender gives up by --target-wait, counted from the last answer and not for each record.
    settings.put(DELIVERY_TIMEOUT_MS_CONFIG, Integer.MAX_VALUE);
    if (wire.hasTargetWaitS()) {
      long half = TargetWait.of(wire).toMillis() / 2;
      settings.put(REQUEST_TIMEOUT_MS_CONFIG, (int) Math.min(Math.max(half, 1_000), 1 << 30));
    }
    if (wire.getBatch() > 0) {
      settings.put(
          BATCH_SIZE_CONFIG,
          (int) Math.min(MAX_BATCH_BYTES, (long) wire.getBatch() * BYTES_PER_MESSAGE));
    }
    if (wire.hasLingerS()) {
      settings.put(LINGER_MS_CONFIG, Math.round(wire.getLingerS() * 1000));
    }
    if (!wire.getCompression().isEmpty()) {
      settings.put(COMPRESSION_TYPE_CONFIG, wire.getCompression());
    }
    return new ProducerConfig(settings);
  }
}
