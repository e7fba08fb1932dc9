package io.loadctl.protocols.kafka;

import io.loadctl.protocols.transport.tunnel.Tunnel;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.ApiVersions;
import org.apache.kafka.clients.KafkaClient;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.internals.ProducerInterceptors;
import org.apache.kafka.clients.producer.internals.ProducerMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.internals.ClusterResourceListeners;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.LogContext;

/** Kafka's producer for one topic, over sockets that obey the allow-list. Its calls may block. */
final class TopicProducer implements ProducedBatch.RecordTaker, AutoCloseable {
  private final Brokers brokers;
  private final int bootstrapCount;
  private final BrokerSockets sockets;
  private final ProducerMetadata metadata;
  private final ProduceRequests requests;
  private final Producer<byte[], byte[]> producer;

  TopicProducer(Brokers brokers, ProducerConfig config) throws IOException {
    this.brokers = brokers;
    List<InetSocketAddress> bootstrap = brokers.bootstrap();
    bootstrapCount = bootstrap.size();
    metadata =
        new ProducerMetadata(
            config.getLong(ProducerConfig.RETRY_BACKOFF_MS_CONFIG),
            config.getLong(ProducerConfig.RETRY_BACKOFF_MAX_MS_CONFIG),
            config.getLong(ProducerConfig.METADATA_MAX_AGE_CONFIG),
            config.getLong(ProducerConfig.METADATA_MAX_IDLE_CONFIG),
            new LogContext(),
            new ClusterResourceListeners());
    metadata.bootstrap(bootstrap);
    ApiVersions versions = new ApiVersions();
    sockets = new BrokerSockets(brokers, config);
    requests = new ProduceRequests(config, sockets, metadata, versions);
    try {
      producer = newProducer(config, metadata, requests, versions);
    } catch (ReflectiveOperationException e) {
      requests.close();
      throw new IOException("cannot start Kafka's client: " + KafkaProblems.of(e), e);
    }
  }

  BrokerSockets sockets() {
    return sockets;
  }

  ProduceRequests requests() {
    return requests;
  }

  /**
   * Returns once every leader of the topic is connected, so that a wrong advertised address stops
   * the run before it starts.
   */
  void connect(BooleanSupplier stopped) throws IOException {
    long deadline = System.nanoTime() + Tunnel.HANDSHAKE_TIMEOUT.toNanos();
    BooleanSupplier late = () -> stopped.getAsBoolean() || System.nanoTime() - deadline > 0;
    List<PartitionInfo> partitions = partitions(late);
    for (Node broker : metadata.fetch().nodes()) {
      brokers.check(broker);
    }
    requests.connectTo(
        partitions.stream()
            .map(PartitionInfo::leader)
            .filter(Objects::nonNull)
            .distinct()
            .toList());
    for (List<Node> left = requests.unconnected(); !left.isEmpty(); left = requests.unconnected()) {
      if (late.getAsBoolean()) {
        throw new IOException(
            "the cluster advertises the broker %s:%d, which does not answer"
                .formatted(left.get(0).host(), left.get(0).port()));
      }
      LockSupport.parkNanos(2_000_000);
    }
  }

  // The callback has the outcome.
  @SuppressWarnings("FutureReturnValueIgnored")
  @Override
  public void send(ProducerRecord<byte[], byte[]> record, Callback callback) {
    producer.send(record, callback);
  }

  /** Ends the linger of all records, and waits for their answers or for an interrupt. */
  void flush() {
    try {
      producer.flush();
    } catch (InterruptException aborted) {
      // The caller looks at why.
    }
  }

  /** Sends nothing more. Every record has had its callback when this returns. */
  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }

  private List<PartitionInfo> partitions(BooleanSupplier late) throws IOException {
    String topic = brokers.target().topic();
    while (true) {
      try {
        return producer.partitionsFor(topic);
      } catch (TimeoutException notYet) {
        String problem = sockets.forbidden() != null ? sockets.forbidden() : sockets.problem();
        boolean answered = !metadata.fetch().isBootstrapConfigured();
        boolean hopeless =
            sockets.forbidden() != null || (!answered && sockets.failures() >= 2 * bootstrapCount);
        if (hopeless || late.getAsBoolean()) {
          throw new IOException(
              !hopeless && metadata.getError(topic) == Errors.UNKNOWN_TOPIC_OR_PARTITION
                  ? "it has no topic " + topic + ", and does not create it"
                  : Objects.requireNonNullElse(
                      problem, "no broker answered; is this Kafka's port?"),
              notYet);
        }
      } catch (KafkaException refused) {
        throw new IOException(KafkaProblems.of(refused), refused);
      }
    }
  }

  /** Only this constructor, which is not public, takes a network client. */
  @SuppressWarnings("unchecked")
  private static Producer<byte[], byte[]> newProducer(
      ProducerConfig config, ProducerMetadata metadata, KafkaClient client, ApiVersions versions)
      throws ReflectiveOperationException {
    Constructor<?> constructor =
        KafkaProducer.class.getDeclaredConstructor(
            ProducerConfig.class,
            Serializer.class,
            Serializer.class,
            ProducerMetadata.class,
            KafkaClient.class,
            ProducerInterceptors.class,
            ApiVersions.class,
            Time.class);
    constructor.setAccessible(true);
    return (Producer<byte[], byte[]>)
        constructor.newInstance(config, null, null, metadata, client, null, versions, Time.SYSTEM);
  }
}
