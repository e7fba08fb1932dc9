package io.loadctl.protocols.kafka;

import static org.apache.kafka.clients.consumer.ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.AUTO_OFFSET_RESET_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.FETCH_MAX_BYTES_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.GROUP_PROTOCOL_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ISOLATION_LEVEL_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.MAX_POLL_RECORDS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.METADATA_MAX_AGE_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.RECEIVE_BUFFER_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG;

import java.io.IOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.network.Selectable;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** A Kafka consumer that joins no group, and whose sockets obey the allow-list. */
final class TopicConsumer implements AutoCloseable {
  private final KafkaConsumer<byte[], byte[]> client;
  private final BrokerSockets sockets;

  TopicConsumer(Brokers brokers, IsolationLevel isolation) throws IOException {
    Map<String, Object> settings = brokers.settings();
    settings.put(KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    settings.put(VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    // This consumer has no thread of its own, and connects only once it is asked something.
    settings.put(GROUP_PROTOCOL_CONFIG, "classic");
    settings.put(ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    settings.put(AUTO_OFFSET_RESET_CONFIG, "none");
    settings.put(ISOLATION_LEVEL_CONFIG, isolation.toString());
    settings.put(METADATA_MAX_AGE_CONFIG, 1_000);
    // A question about offsets waits behind an open fetch.
    settings.put(FETCH_MAX_WAIT_MS_CONFIG, 100);
    settings.put(FETCH_MAX_BYTES_CONFIG, 8 << 20);
    settings.put(MAX_POLL_RECORDS_CONFIG, 2_000);
    settings.put(RECEIVE_BUFFER_CONFIG, -1);
    client = new KafkaConsumer<>(settings);
    sockets = new BrokerSockets(brokers, new ConsumerConfig(settings));
    try {
      replaceSockets();
    } catch (ReflectiveOperationException e) {
      close();
      throw new IOException("cannot start Kafka's client: " + e, e);
    }
  }

  KafkaConsumer<byte[], byte[]> client() {
    return client;
  }

  BrokerSockets sockets() {
    return sockets;
  }

  @Override
  public void close() {
    client.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** The consumer takes no sockets from outside, and its own would not obey the allow-list. */
  private void replaceSockets() throws ReflectiveOperationException {
    Object owner = client;
    for (String name : List.of("delegate", "client", "client")) {
      owner = field(owner, name).get(owner);
    }
    Field selector = field(owner, "selector");
    ((Selectable) selector.get(owner)).close();
    selector.set(owner, sockets);
  }

  private static Field field(Object owner, String name) throws NoSuchFieldException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }
}
